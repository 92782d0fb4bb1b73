//! Packages that attach to what the archive holds.

use serde_json::json;

use super::{import, import_contract, master, refused};
use crate::support::{Sip, TestArchive, unit, unit_with};

const GRAPH: &str = "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST";

fn existing(target: &str, after: &str) -> Sip {
    Sip::of_units(&unit_with(
        "old",
        &format!("<UpdateOperation>{target}</UpdateOperation>"),
        "<Title>Stand-in</Title>",
        after,
    ))
}

fn by_id(id: &str, after: &str) -> Sip {
    existing(&format!("<SystemId>{id}</SystemId>"), after)
}

fn by_field(name: &str, value: &str) -> Sip {
    let key = format!(
        "<ArchiveUnitIdentifierKey><MetadataName>{name}</MetadataName><MetadataValue>{value}</MetadataValue></ArchiveUnitIdentifierKey>"
    );
    existing(&key, &unit("new", "By field", ""))
}

async fn with_sample() -> TestArchive {
    let archive = TestArchive::new().await;
    archive.ingest(&Sip::sample()).await.accepted();
    archive
}

#[tokio::test]
async fn units_go_under_one_that_is_named_by_id_or_by_a_field() {
    let archive = with_sample().await;
    let (council, budget) = (archive.unit_id("Council").await, archive.unit_id("Budget").await);
    archive.ingest(&by_id(&budget, &unit("new", "By id", ""))).await.accepted();
    archive.ingest(&by_field("Title", "Budget")).await.accepted();
    for title in ["By id", "By field"] {
        let unit = archive.unit(title).await;
        assert_eq!(
            (&unit["#unitups"], &unit["#allunitups"], &unit["#max"]),
            (&json!([budget]), &json!([council, budget]), &json!(3))
        );
    }
    assert_eq!(archive.units().await.len(), 5);
    for (sip, variant) in [
        (by_id("budget", ""), "INVALID_GUID_ATTACHMENT"),
        (by_id(&"a".repeat(36), ""), "NOT_FOUND_ATTACHMENT"),
        (by_field("DescriptionLevel", "Item"), "TOO_MANY_FOUND_ATTACHMENT"),
    ] {
        refused(&archive, sip.zip(), &format!("{GRAPH}.{variant}.KO")).await;
    }
}

#[tokio::test]
async fn the_contract_decides_where_a_package_may_and_must_go() {
    let archive = with_sample().await;
    let (budget, harbour) = (archive.unit_id("Budget").await, archive.unit_id("Harbour").await);
    import_contract(&archive, "NEVER", json!({"CheckParentLink": "UNAUTHORIZED"})).await;
    import_contract(
        &archive,
        "ALWAYS",
        json!({"CheckParentLink": "REQUIRED", "CheckParentId": [budget]}),
    )
    .await;
    import_contract(&archive, "LINKED", json!({"LinkParentId": harbour})).await;
    let (under, alone) =
        (|id| by_id(id, &unit("new", "New", "")), Sip::of_units(&unit("u", "Root", "")));
    for (sip, variant) in [
        (under(&budget).with_contract("NEVER"), "UNAUTHORIZED_ATTACHMENT"),
        (under(&harbour).with_contract("ALWAYS"), "UNAUTHORIZED_ATTACHMENT"),
        (alone.clone().with_contract("ALWAYS"), "ATTACHMENT_REQUIRED"),
    ] {
        refused(&archive, sip.zip(), &format!("{GRAPH}.{variant}.KO")).await;
    }
    archive.ingest(&under(&budget).with_contract("ALWAYS")).await.accepted();
    archive.ingest(&alone.with_contract("LINKED")).await.accepted();
    assert_eq!(archive.unit("Root").await["#unitups"], json!([harbour]));
}

#[tokio::test]
async fn schemes_nest_one_way_and_hold_no_object() {
    let archive = with_sample().await;
    assert_eq!(
        archive
            .ingest_as("HOLDING_SCHEME", Sip::of_units(&unit("u", "Tree", "")).zip())
            .await
            .outcome(),
        "OK"
    );
    let plan = by_id(&archive.unit_id("Tree").await, &unit("u", "Plan", ""));
    assert_eq!(archive.ingest_as("FILING_SCHEME", plan.zip()).await.outcome(), "OK");
    assert_eq!(archive.unit("Plan").await["#unitType"], "FILING_UNIT");
    let upside_down = by_id(&archive.unit_id("Plan").await, &unit("u", "Tree", ""));
    archive
        .ingest_as("HOLDING_SCHEME", upside_down.zip())
        .await
        .refused(&format!("{GRAPH}.UNAUTHORIZED_ATTACHMENT.KO"));
    archive.ingest_as("FILING_SCHEME", Sip::sample().zip()).await.refused(&format!("{GRAPH}.KO"));
}

#[tokio::test]
async fn a_new_unit_may_share_an_existing_group() {
    let archive = with_sample().await;
    let budget = archive.unit("Budget").await;
    let reference = format!(
        "<DataObjectGroup><DataObjectGroupExistingReferenceId>{}</DataObjectGroupExistingReferenceId></DataObjectGroup>",
        budget["#object"].as_str().unwrap()
    );
    let sip = Sip::of_units(&unit("u", "Copy", &reference));
    import_contract(
        &archive,
        "ELSEWHERE",
        json!({"CheckParentId": [archive.unit_id("Harbour").await]}),
    )
    .await;
    refused(
        &archive,
        sip.clone().with_contract("ELSEWHERE").zip(),
        &format!("{GRAPH}.UNAUTHORIZED_ATTACHMENT.KO"),
    )
    .await;
    assert_eq!(archive.ingest(&sip).await.accepted().event("OBJECT_GROUP_UPDATE")["outcome"], "OK");
    assert_eq!(master(&archive, "Copy").await, b"The budget is voted.\n");
    assert_eq!(
        archive.groups().await[0]["#unitups"],
        json!([budget["#id"], archive.unit_id("Copy").await])
    );
}

#[tokio::test]
async fn objects_added_to_an_existing_group_take_the_next_version_if_the_contract_allows() {
    let archive = with_sample().await;
    import_contract(&archive, "THUMBS", json!({"DataObjectVersion": ["Thumbnail"]})).await;
    import_contract(&archive, "ANY", json!({"EveryDataObjectVersion": true})).await;
    let sip = by_id(&archive.unit_id("Budget").await, &Sip::uses("g"))
        .with_group("g", &[("o", "BinaryMaster_1", b"Amended.\n")]);
    refused(&archive, sip.clone().with_contract("THUMBS").zip(), "CHECK_ATTACHEMENT.KO").await;
    assert!(
        archive.ingest(&sip.with_contract("ANY")).await.accepted().reply.contains("BinaryMaster_2")
    );
    let groups = archive.groups().await;
    assert_eq!(
        (groups.len(), &groups[0]["#nbobjects"], &groups[0]["#version"]),
        (2, &json!(2), &json!(1))
    );
    assert_eq!(master(&archive, "Budget").await, b"The budget is voted.\n");
}

#[tokio::test]
async fn a_management_contract_gives_persistent_identifiers() {
    let archive = TestArchive::new().await;
    let usages = json!([{"UsageName": "BinaryMaster", "InitialVersion": true, "IntermediaryVersion": "LAST"}]);
    let policy = json!({"PersistentIdentifierPolicyType": "ARK", "PersistentIdentifierUnit": true, "PersistentIdentifierAuthority": 99999, "PersistentIdentifierUsages": usages});
    import(&archive, "managementcontracts", json!([{"Identifier": "ARK", "Name": "Ark", "Status": "ACTIVE", "PersistentIdentifierPolicy": [policy]}])).await;
    import_contract(&archive, "NAMED", json!({"ManagementContractId": "ARK"})).await;
    archive.ingest(&Sip::sample().with_contract("NAMED")).await.accepted();
    let object = archive.groups().await[0]["#qualifiers"][0]["versions"][0].clone();
    for named in [archive.unit("Budget").await, object] {
        assert_eq!(
            named["PersistentIdentifier"][0]["PersistentIdentifierContent"],
            format!("ark:/99999/{}", named["#id"].as_str().unwrap())
        );
    }
}
