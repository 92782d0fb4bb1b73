//! SIPs that are imported into a transaction.

use serde_json::json;

use super::{Deposit, ok};
use crate::support::{Ingested, Sip, TestArchive, unit, unit_with};

async fn import(deposit: &Deposit<'_>, sip: &Sip) -> Ingested {
    let answer = ok(deposit.archive.post_file(&deposit.path("uploadSip"), sip.zip()).await);
    let operation = answer.results()[0]["requestId"].as_str().unwrap().to_owned();
    Ingested { logbook: deposit.archive.logbook(&operation).await, operation, reply: String::new() }
}

fn letter() -> Sip {
    let cites = "<Title>Reply</Title><RelatedObjectReference><References>\
        <ArchiveUnitRefId>letter</ArchiveUnitRefId></References></RelatedObjectReference>";
    let children = unit("letter", "Letter", &Sip::uses("g")) + &unit_with("reply", "", cites, "");
    Sip::of_units(&unit("file", "File", &children))
        .with_group("g", &[("o", "BinaryMaster_1", b"Dear Sir,\n")])
}

#[tokio::test]
async fn a_sip_gets_the_checks_of_an_ingest_and_enters_the_archive_only_when_sent() {
    let archive = TestArchive::new().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    let refused = import(&deposit, &letter().with_agency("NOBODY")).await;
    assert_eq!(refused.event("CHECK_HEADER.CHECK_AGENT")["outcome"], "KO");
    assert!(deposit.units().await.is_empty());
    let imported = import(&deposit, &letter()).await.accepted();
    assert_eq!(imported.event("OBJ_STORAGE_COLLECT")["outcome"], "OK");
    assert_eq!(deposit.titles().await, ["File", "Letter", "Reply"]);
    assert!(archive.units().await.is_empty());

    deposit.send().await.accepted();
    let letter = archive.unit_id("Letter").await;
    assert_eq!(
        archive.unit("Reply").await["RelatedObjectReference"]["References"][0]["ArchiveUnitRefId"],
        letter
    );
    let file = archive.download(&format!("/access-external/v1/units/{letter}/objects")).await;
    assert_eq!(file.text(), "Dear Sir,\n");
}

#[tokio::test]
async fn an_imported_sip_keeps_its_links_to_the_archive() {
    let archive = TestArchive::new().await;
    archive.ingest(&letter()).await.accepted();
    let standing_for = async |title: &str, after: &str| {
        let target = format!(
            "<UpdateOperation><SystemId>{}</SystemId></UpdateOperation>",
            archive.unit_id(title).await
        );
        unit_with(title, &target, "<Title>Stand-in</Title>", after)
    };
    let units = standing_for("File", &unit("note", "Note", "")).await
        + &standing_for("Letter", &Sip::uses("g")).await;
    let sip = Sip::of_units(&units).with_group("g", &[("copy", "Dissemination_1", b"A copy.\n")]);
    let deposit = Deposit::new(&archive, json!({})).await;
    import(&deposit, &sip).await.accepted();
    deposit.send().await.accepted();
    assert_eq!(archive.unit("Note").await["#unitups"], json!([archive.unit_id("File").await]));
    assert_eq!(
        (archive.units().await.len(), &archive.groups().await[0]["#nbobjects"]),
        (4, &json!(2))
    );
}
