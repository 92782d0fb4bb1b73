//! Edits of a large referential, which do not store it all again.

use std::time::Duration;

use super::*;

const AGENCIES: usize = 600;

fn table(count: usize) -> String {
    let rows: String = (0..count).map(|number| format!("A{number},Agency {number},\n")).collect();
    format!("Identifier,Name,Description\n{rows}")
}

/// Returns the number of records that the edit stored.
async fn edit(archive: &TestArchive, method: &str, identifier: &str, name: &str) -> usize {
    let agency = json!({"Identifier": identifier, "Name": name});
    let answer = archive.call(method, "/chartrier/v1/referentials/agencies/records", agency).await;
    assert_eq!(answer.status, 200, "{answer:?}");
    let folder = archive.path("store/tenants/0/operations").join(answer.operation());
    let line = std::fs::read(folder.join("referentials-000000.jsonl")).unwrap();
    serde_json::from_slice::<Value>(&line).unwrap()["records"].as_array().unwrap().len()
}

async fn name(archive: &TestArchive, identifier: &str) -> Value {
    record(archive, &format!("agencies/{identifier}")).await["Name"].take()
}

async fn assert_audited(archive: &TestArchive) {
    let audit = archive
        .call("POST", &route("audits/referential"), json!({"collectionName": "AGENCIES"}))
        .await;
    assert!(audit.status < 300, "{audit:?}");
    let verification = archive.call("POST", "/chartrier/v1/verifications", json!({})).await;
    assert_eq!(archive.logbook(&verification.operation()).await["#outcome"], "OK");
}

#[tokio::test]
async fn an_edit_stores_what_differs_and_outlives_a_rebuild_but_not_an_import() {
    let archive = TestArchive::new().await;
    imported(&archive, "agencies", table(AGENCIES)).await;
    assert_eq!(edit(&archive, "PUT", "A7", "Harbour office").await, 1);
    assert_eq!(edit(&archive, "POST", "NEW", "Town hall").await, 2);
    assert_eq!(edit(&archive, "PUT", "A7", "Port office").await, 2);
    let edited = exported(&archive, "agencies").await;
    assert!(edited.find("Agency 6") < edited.find("Port office") && edited.contains("Town hall"));
    assert_audited(&archive).await;

    archive.archive.rebuild(Default::default(), Duration::MAX).await.unwrap();
    let archive = archive.reopen().await;
    assert_eq!(exported(&archive, "agencies").await, edited);

    let report = imported(&archive, "agencies", table(AGENCIES)).await;
    assert_eq!((&report["changed"], &report["removed"]), (&json!(["A7"]), &json!(["NEW"])));
    assert_eq!(name(&archive, "A7").await, "Agency 7");
    assert_audited(&archive).await;
    assert_eq!(edit(&archive, "PUT", "A8", "Finance").await, 1);
    assert_eq!(name(&archive, "A7").await, "Agency 7");
}

#[tokio::test]
async fn after_many_edits_it_is_stored_whole_again() {
    let archive = TestArchive::new().await;
    imported(&archive, "agencies", table(AGENCIES)).await;
    for number in 1..100 {
        assert_eq!(edit(&archive, "PUT", "A1", &format!("Name {number}")).await, 1);
    }
    assert_audited(&archive).await;
    assert!(edit(&archive, "PUT", "A2", "Finance").await >= AGENCIES);
    assert_eq!(edit(&archive, "PUT", "A3", "Works").await, 1);
    let names =
        [name(&archive, "A1").await, name(&archive, "A2").await, name(&archive, "A3").await];
    assert_eq!(names, ["Name 99", "Finance", "Works"]);
}
