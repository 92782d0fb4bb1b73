//! Deleting versions.

use super::*;

pub(super) const DELETE: &str = "/access-external/v1/deleteGotVersions";

pub(super) fn deletion(usage: &str, ranks: Value) -> Value {
    json!({"DslQuery": everything(), "UsageName": usage, "SpecificVersions": ranks})
}

async fn delete(archive: &TestArchive, usage: &str, ranks: Value) -> Ended {
    ended(archive, archive.call("POST", DELETE, deletion(usage, ranks)).await).await
}

/// A letter with three copies.
async fn copied() -> Bench {
    let bench = Bench::new("", &["GENERATE"], &[("letter", b"Dear Sir.\n")]).await;
    for _ in 0..3 {
        bench.run("each copy").await.is("OK", &[]);
    }
    bench
}

#[tokio::test]
async fn a_deleted_version_leaves_the_group_the_store_and_the_register() {
    let archive = &copied().await.archive;
    let done = delete(archive, "Dissemination", json!([1, 3, 9]))
        .await
        .is("WARNING", &["VERSION_IS_LATEST", "VERSION_ABSENT"]);
    assert_eq!(
        done.report[3]["objectGroupGlobal"][0]["deletedVersions"][0]["DataObjectVersion"],
        "Dissemination_1"
    );
    assert_eq!(
        versions_of(archive, "letter").await,
        json!(["BinaryMaster_1", "Dissemination_2", "Dissemination_3"])
    );
    let summary = archive
        .call("GET", &format!("{ADMIN}/accessionregisters"), json!({}))
        .await
        .results()
        .remove(0);
    assert_eq!(
        (stored_objects(archive), &summary["TotalObjects"]),
        (3, &json!({"ingested": 4, "deleted": 1, "remained": 3}))
    );
    assert_sound(archive).await;

    delete(archive, "BinaryMaster", json!([1])).await.is("WARNING", &["VERSION_IS_ORIGINAL"]);
    delete(archive, "Thumbnail", json!([1])).await.is("KO", &["DELETION_USAGE_ABSENT"]);
    delete(archive, "Poster", json!([1])).await.is("KO", &["DELETION_USAGE_UNKNOWN"]);
    for ranks in [json!([]), json!([2, 2])] {
        delete(archive, "Dissemination", ranks).await.is("KO", &["DELETION_VERSIONS_INVALID"]);
    }
    assert_eq!(stored_objects(archive), 3);
}

#[tokio::test]
async fn the_management_contract_and_a_hold_protect_versions() {
    let archive = &copied().await.archive;
    let contract = json!({"Identifier": "M", "Name": "M", "Status": "ACTIVE"});
    assert_eq!(import(archive, "managementcontracts", contract).await.status, 201);
    let set = async |path: &str, values: Value| {
        let answer = archive.call("PUT", path, json!({"$action": [{"$set": values}]})).await;
        assert_eq!(answer.status, 200, "{answer:?}");
    };
    set(
        &format!("{ADMIN}/ingestcontracts/DEFAULT_INGEST_CONTRACT"),
        json!({"ManagementContractId": "M"}),
    )
    .await;
    let policy = |later| json!({"VersionRetentionPolicy": {"Usages": [{"UsageName": "Dissemination", "IntermediaryVersion": later}]}});
    set(&format!("{ADMIN}/managementcontracts/M"), policy("ALL")).await;
    delete(archive, "Dissemination", json!([1, 2]))
        .await
        .is("WARNING", &["VERSION_RETAINED", "VERSION_RETAINED"]);
    set(&format!("{ADMIN}/managementcontracts/M"), policy("LAST")).await;

    archive
        .post_file(&format!("{ADMIN}/rules"), "RuleId,RuleType,RuleValue\nH,HoldRule,Lawsuit\n")
        .await;
    let unit = format!("/access-external/v1/units/{}", archive.unit_id("letter").await);
    set(&unit, json!({"#management.HoldRule.Rules": [{"Rule": "H"}]})).await;
    delete(archive, "Dissemination", json!([2])).await.is("WARNING", &["VERSION_HELD"]);
    set(&unit, json!({"#management.HoldRule.Rules": []})).await;
    delete(archive, "Dissemination", json!([1, 2])).await.is("WARNING", &["VERSION_RETAINED"]);
    assert_eq!(
        versions_of(archive, "letter").await,
        json!(["BinaryMaster_1", "Dissemination_1", "Dissemination_3"])
    );
}

#[tokio::test]
async fn an_elimination_destroys_the_copies_and_empties_their_entries_in_the_register() {
    let archive = &copied().await.archive;
    delete(archive, "Dissemination", json!([1])).await.is("OK", &[]);
    archive.post_file(&format!("{ADMIN}/rules"), "RuleId,RuleType,RuleValue,RuleDuration,RuleMeasurement\nA,AppraisalRule,Short,1,YEAR\n").await;
    let rule =
        json!({"Rules": [{"Rule": "A", "StartDate": "2000-01-01"}], "FinalAction": "Destroy"});
    let unit = format!("/access-external/v1/units/{}", archive.unit_id("letter").await);
    archive
        .call("PUT", &unit, json!({"$action": [{"$set": {"#management.AppraisalRule": rule}}]}))
        .await;
    let request = json!({"date": "2020-01-01", "dslRequest": everything()});
    ended(archive, archive.call("POST", "/access-external/v1/elimination/action", request).await)
        .await
        .is("OK", &[]);
    assert_eq!(stored_objects(archive), 0);
    assert_eq!(
        Value::from_iter(register(archive).await.iter().map(|it| it["Status"].clone())),
        json!(vec!["UNSTORED"; 4])
    );
    assert_sound(archive).await;
}
