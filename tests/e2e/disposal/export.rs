//! What a package holds, and who may have it.

use std::time::{Duration, SystemTime};

use chartrier_ports::OperationId;
use serde_json::json;

use super::*;

fn contents(zip: &[u8]) -> Vec<String> {
    let files = unzipped(zip).into_iter().filter(|(name, _)| name.starts_with("Content/"));
    files.map(|(_, bytes)| String::from_utf8(bytes).unwrap()).collect()
}

fn with_usages(usages: &[&str]) -> serde_json::Value {
    json!({"dslRequest": everything(), "dataObjectVersionToExport": {"DataObjectVersions": usages}})
}

#[tokio::test]
async fn a_dip_has_the_selection_in_the_version_and_with_the_usages_asked() {
    let archive = holding(&office()).await;
    let whole = client(&archive).export(DIP, json!({"dslRequest": everything()})).await;
    assert_eq!(
        contents(&whole),
        ["Dredging, 4000 francs.\n", "Dredging.\n", "The port is free.\n"]
    );
    let manifest = manifest_of(&whole);
    assert!(manifest.contains(
        "<ArchiveDeliveryRequestReply xmlns=\"fr:gouv:culture:archivesdefrance:seda:v2.3\""
    ));
    assert!(manifest.contains(&format!("<UnitIdentifier>{}<", archive.unit_id("Office").await)));
    assert_eq!(
        ["<Title>", "<ArchiveUnitRefId>", "<LogBook>"].map(|tag| manifest.matches(tag).count()),
        [5, 4, 0]
    );

    let mut body = with_usages(&["Dissemination"]);
    (body["sedaVersion"], body["exportWithLogBookLFC"]) = ("2.1".into(), true.into());
    body["dipRequestParameters"] = json!({"requesterIdentifier": "R&D <lab>"});
    let copies = client(&archive).export(DIP, body).await;
    assert_eq!(contents(&copies), ["Dredging.\n"]);
    let manifest = manifest_of(&copies);
    assert!(manifest.contains("seda:v2.1") && manifest.contains("R&amp;D &lt;lab&gt;"));
    assert_eq!(
        ["<DataObjectGroupReferenceId>", "<LogBook>"].map(|tag| manifest.matches(tag).count()),
        [1, 6]
    );

    let bare =
        client(&archive).export("v1/dipexport", by_ids(&[archive.unit_id("Charter").await])).await;
    assert_eq!(contents(&bare), ["The port is free.\n"]);
    let none = json!({"dslRequest": everything(), "exportWithoutObjects": true});
    assert_eq!(unzipped(&client(&archive).export(DIP, none).await).len(), 1);
}

#[tokio::test]
async fn the_contract_bounds_the_usages_and_the_download_and_logs_each_file() {
    let archive = holding(&office()).await;
    let copies = json!({"EveryDataObjectVersion": false, "DataObjectVersion": ["Dissemination"], "AccessLog": "ACTIVE"});
    let public = client_under(&archive, "PUBLIC", copies).await;
    assert_eq!(contents(&public.export(TRANSFER, with_usages(&[])).await), ["Dredging.\n"]);
    assert_eq!(files_holding(&archive, "\"qualifier\":\"Dissemination\"").len(), 1);
    assert_eq!(public.post(DIP, &with_usages(&["BinaryMaster"])).await.status, 401);
    let masters = client(&archive).run(DIP, with_usages(&["BinaryMaster"])).await;
    assert_eq!(public.fetch(DIP, &masters.operation).await.status, 401);
    assert_eq!(client(&archive).fetch(TRANSFER, &masters.operation).await.status, 404);
}

#[tokio::test]
async fn an_export_that_cannot_be_made_says_why_and_leaves_nothing() {
    let archive = holding(&office()).await;
    let recent = unit_with("u", "", "<Title>Recent</Title><DateLitteral>Spring</DateLitteral>", "");
    archive.ingest(&Sip::of_units(&recent).with_agency("PORT")).await.accepted();
    let all = everything();
    for (route, body, code) in [
        (DIP, json!({"dslRequest": by_ids(&["none".into()])}), "DISPOSAL_NOTHING_SELECTED"),
        (DIP, json!({"dslRequest": all, "maxSizeThreshold": 50}), "EXPORT_TOO_LARGE"),
        (DIP, json!({"dslRequest": all, "sedaVersion": "2.1"}), "SEDA_ELEMENT_OF_OTHER_VERSION"),
        (TRANSFER, json!({"dslRequest": all}), "EXPORT_SEVERAL_AGENCIES"),
    ] {
        client(&archive).run(route, body).await.refused(code);
    }
    let store = archive.path("store");
    let object = files_under(&store).into_iter().find(|path| path.contains("/objects/")).unwrap();
    std::fs::write(store.join(object), "Dredging, 9000 francs.\n").unwrap();
    client(&archive).run(DIP, json!({"dslRequest": all})).await.refused("SERVICE_FAULT");
    assert_eq!(files_under(&archive.path("staging")), [""; 0]);
}

#[tokio::test]
async fn a_large_file_is_streamed_whole_under_a_safe_name() {
    let bytes: Vec<u8> =
        b"Tide table, row after row.\n".iter().copied().cycle().take((4 << 20) + 7).collect();
    let sip = Sip::of_units(&plain("Tides", &Sip::uses("g")))
        .with_group("g", &[("o", "BinaryMaster_1", &bytes)]);
    let archive = holding(&sip.replace("<Filename>o.txt", "<Filename>marées.v2 / final")).await;
    let files = unzipped(&client(&archive).export(DIP, json!({"dslRequest": everything()})).await);
    let id = archive.groups().await[0]["#qualifiers"][0]["versions"][0]["#id"].clone();
    assert!(files[&format!("Content/{}.txt", id.as_str().unwrap())] == bytes);
}

#[tokio::test]
async fn an_exported_package_is_deleted_after_a_week() {
    let archive = holding(&office()).await;
    let fresh = client(&archive).run(DIP, json!({"dslRequest": everything()})).await.operation;
    let old = OperationId::derive(SystemTime::now() - Duration::from_secs(8 * 24 * 3600), b"old");
    let need = chartrier_archive::access::Need::AccessContract;
    let demand = chartrier_archive::access::Demand::new(
        old,
        chartrier_ports::Tenant(0),
        "dipexportv2:create",
        need,
    );
    let caller =
        archive.archive.admit(chartrier_archive::access::Credential::Owner, demand).await.unwrap();
    let kind = chartrier_archive::disposal::PackageKind::Delivery;
    caller.export(kind, &json!({"dslRequest": everything()})).await.unwrap();
    client(&archive).ended(old.as_str()).await.ended("OK");
    assert_eq!(client(&archive).fetch(DIP, old.as_str()).await.json()["code"], "EXPORT_GONE");
    archive.archive.maintain().await.unwrap();
    archive.idle().await;
    let shelved = files_under(&archive.path("staging/exports/0"));
    assert_eq!(shelved, ["package.zip", "units.json"].map(|name| format!("{fresh}/{name}")));
}

#[tokio::test]
async fn a_branch_that_is_transferred_keeps_the_rules_and_relations_of_what_stays_behind() {
    let closed = "<AccessRule><Rule>CLOSED</Rule><StartDate>2010-05-06</StartDate></AccessRule>\
        <ClassificationRule><Rule>SECRET</Rule><ClassificationLevel>High</ClassificationLevel><ClassificationOwner>Port</ClassificationOwner></ClassificationRule>";
    let cites = "<Title>File</Title><RelatedObjectReference><IsPartOf><ArchiveUnitRefId>Fonds</ArchiveUnitRefId></IsPartOf></RelatedObjectReference>";
    let branch = unit_with("File", "", cites, &plain("Item", ""));
    let archive =
        holding(&Sip::of_units(&ruled("Fonds", &(expired() + closed + FREEZE), &branch))).await;
    let selection = by_ids(&[archive.unit_id("File").await, archive.unit_id("Item").await]);
    let package = client(&archive).export(TRANSFER, json!({"dslRequest": selection})).await;
    let other = empty_archive("").await;
    other.ingest_as("DEFAULT_WORKFLOW", package).await.accepted();
    let (fonds, file) = (archive.unit("Fonds").await, other.unit("File").await);
    assert_eq!(file["#management"], fonds["#management"]);
    assert_eq!(other.unit("Item").await["#management"], json!({}));
    assert_eq!(
        file["RelatedObjectReference"]["IsPartOf"],
        json!([{"RepositoryArchiveUnitPID": fonds["#id"]}])
    );
}

fn signed() -> Sip {
    let signature = "<Title>Order</Title><Signature><Signer><FullName>The mayor</FullName>\
        <SigningTime>2020-01-02T10:00:00</SigningTime></Signer><Validator><FullName>The clerk</FullName>\
        <ValidationTime>2020-01-02T11:00:00</ValidationTime></Validator><ReferencedObject>\
        <SignedObjectId>o</SignedObjectId><SignedObjectDigest algorithm=\"SHA-512\">00ff</SignedObjectDigest>\
        </ReferencedObject></Signature>";
    Sip::of_units(&unit_with("u", "", signature, &Sip::uses("g")))
        .with_group("g", &[("o", "BinaryMaster_1", b"An order.\n")])
}

#[tokio::test]
async fn a_default_dip_takes_the_version_that_its_units_need() {
    let archive = holding(&signed()).await;
    let manifest =
        manifest_of(&client(&archive).export(DIP, json!({"dslRequest": everything()})).await);
    assert!(manifest.contains("seda:v2.2") && manifest.contains("<Signature>"), "{manifest}");
}

#[tokio::test]
async fn a_default_export_sets_aside_what_no_version_can_hold() {
    let archive = holding(&signed()).await;
    let recent = Sip::of_units(&unit_with("u", "", "<Title>Recent</Title>", ""));
    archive.ingest(&recent.replace("seda:v2.2", "seda:v2.3")).await.accepted();

    for route in [DIP, TRANSFER] {
        let ended = client(&archive).run(route, json!({"dslRequest": everything()})).await;
        let ended = ended.ended("WARNING");
        assert_eq!(ended.codes, ["SEDA_SET_ASIDE"]);
        let zip = client(&archive).fetch(route, &ended.operation).await.body;
        let manifest = manifest_of(&zip);
        for kept in ["<Signature xmlns=", "The mayor", "<Title>Recent<"] {
            assert!(manifest.contains(kept), "{kept}: {manifest}");
        }
        if route == TRANSFER {
            TestArchive::new().await.ingest_as("DEFAULT_WORKFLOW", zip.into()).await.accepted();
        }
    }
}

#[test]
fn a_writer_that_sets_misfits_aside_always_gives_a_valid_manifest() {
    use chartrier_seda::{Group, Header, Message, PackageWriter, SedaVersion, validate_manifest};
    let named = || Some("Archives".to_owned());
    let header = Header {
        date: Some("2026-03-04T10:00:00".into()),
        message_identifier: named(),
        archival_agency: named(),
        transferring_agency: named(),
        ..Header::default()
    };
    let mut writer =
        PackageWriter::new(Vec::new(), SedaVersion::V2_2, Message::Transfer, &header).unwrap();
    writer.set_misfits_aside();
    let object = json!({"id": "o", "uri": "o.txt", "digest": "00ff", "algorithm": "SHA-512",
        "metadata": {"DataObjectUse": "Reading", "FileInfo": {"LastModified": "never"}}});
    let group = Group { id: "g".into(), ..Group::default() };
    writer.group(&group, &[serde_json::from_value(object).unwrap()]).unwrap();
    let unit = json!({"id": "u", "management": {"AppraisalRule": {"Rules": [{"Rule": "A"}]}},
        "content": {"Title": "Page\u{c}break", "Shelf mark": "B 12", "Keyword": [{"KeywordType": "odd"}]}});
    writer.unit(&serde_json::from_value(unit).unwrap(), &[]).unwrap();
    assert_eq!(writer.take_warnings().len(), 2);
    let manifest = String::from_utf8(writer.finish().unwrap()).unwrap();
    for kept in ["Reading", "never", "<Rule>A<", "Page\u{fffd}break", "_x0020_mark>B 12<", "odd"] {
        assert!(manifest.contains(kept), "{kept}: {manifest}");
    }
    assert_eq!(validate_manifest(manifest.as_bytes(), Default::default()).unwrap().findings, []);
}
