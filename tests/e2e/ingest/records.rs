//! What a successful ingest leaves: objects, descriptions, logbooks, register and reply.

use serde_json::{Value, json};
use sha2::{Digest, Sha512};

use super::{archived, master};
use crate::support::{Sip, TestArchive, unit};

#[tokio::test]
async fn the_logbook_has_every_step_in_order_with_the_required_wording() {
    let archive = TestArchive::new().await;
    let ingested = archive.ingest(&Sip::sample()).await;
    let types = ingested.events().iter().map(|event| event["evType"].as_str().unwrap());
    let steps: Vec<_> =
        types.filter(|kind| kind.starts_with("STP_") && !kind.ends_with("STARTED")).collect();
    let expected = "STP_SANITY_CHECK_SIP STP_UPLOAD_SIP STP_INGEST_CONTROL_SIP STP_OG_CHECK_AND_TRANSFORME \
        STP_UNIT_CHECK_AND_PROCESS STP_STORAGE_AVAILABILITY_CHECK STP_OBJ_STORING STP_UNIT_METADATA STP_OG_STORING \
        STP_UNIT_STORING STP_UPDATE_OBJECT_GROUP STP_ACCESSION_REGISTRATION STP_INGEST_FINALISATION";
    assert_eq!(steps.join(" "), expected);
    assert_eq!(ingested.problems(), [""; 0]);
    assert_eq!(
        (&ingested.logbook["outcome"], &ingested.logbook["obIdIn"]),
        (&json!("STARTED"), &json!("transfer-1"))
    );
    for (task, message) in [
        ("CHECK_CONTAINER", "Format du SIP OK"),
        ("CHECK_DIGEST", "Contrôle de conformité des objets réalisé avec succès"),
        ("STORAGE_AVAILABILITY_CHECK", "Offre de stockage disponible"),
        ("OBJ_STORAGE", "Stockage des objets réalisé avec succès"),
        ("OG_METADATA_INDEXATION", "Indexation des MD techniques réalisée avec succès"),
        ("COMMIT_LIFE_CYCLE_UNIT", "Création du journal de cycle de vie Unit"),
        ("COMMIT_LIFE_CYCLE_OBJECT_GROUP", "Création du journal de cycle de vie Groupe d'objet"),
        ("ATR_NOTIFICATION", "Notification envoyée"),
    ] {
        assert!(ingested.event(task)["outMessg"].as_str().unwrap().starts_with(message), "{task}");
        assert_eq!(ingested.event(task)["obIdIn"], "transfer-1");
    }
    assert_eq!(
        ingested.event("CHECK_HEADER.CHECK_AGENT")["evParentId"],
        ingested.event("CHECK_HEADER")["evId"]
    );
    assert!(
        ingested.logbook["evDateTime"].as_str()
            <= ingested.event("CHECK_CONTAINER")["evDateTime"].as_str()
    );
}

#[tokio::test]
async fn the_store_holds_the_bytes_the_manifest_and_the_write_log() {
    let (archive, sip) = (TestArchive::new().await, Sip::sample());
    let operation = archive.ingest(&sip).await.accepted().operation;
    let stored = |name: &str| {
        std::fs::read_to_string(
            archive.path(&format!("store/tenants/0/operations/{operation}/{name}")),
        )
        .unwrap()
    };
    assert_eq!(stored("manifest.xml"), sip.manifest);
    assert_eq!(
        archive
            .download(&format!("/ingest-external/v1/ingests/{operation}/manifests"))
            .await
            .text(),
        sip.manifest
    );
    assert_eq!(stored("units-000000.jsonl").lines().count(), 3);
    let writes: Vec<Value> = stored("writes-000000.jsonl")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(writes.len(), 2);
    for (write, (_, bytes)) in writes.iter().zip(&sip.files) {
        assert_eq!(
            &std::fs::read(archive.path("store").join(write["key"].as_str().unwrap())).unwrap(),
            bytes
        );
        assert_eq!(write["sha512"], hex::encode(Sha512::digest(bytes)));
    }
    assert_eq!(crate::support::files_under(&archive.path("staging")), [""; 0]);
}

#[tokio::test]
async fn each_unit_and_group_gets_a_life_cycle() {
    let archive = TestArchive::new().await;
    let operation = archive.ingest(&Sip::sample()).await.accepted().operation;
    let budget = archive.unit("Budget").await;
    for (route, id, last) in [
        ("logbookunitlifecycles", &budget["#id"], "LFC.UNIT_METADATA_INDEXATION.OK"),
        ("logbookobjectslifecycles", &budget["#object"], "LFC.OG_METADATA_INDEXATION.OK"),
    ] {
        let lifecycle = archive.read(&format!("{route}/{}", id.as_str().unwrap())).await;
        let events = lifecycle["events"].as_array().unwrap();
        assert_eq!(
            (&events[0]["obId"], &events[0]["evIdProc"], &events[0]["evTypeProc"]),
            (id, &json!(operation), &json!("INGEST"))
        );
        assert_eq!(events[1]["evType"], "LFC.CHECK_MANIFEST.LFC_CREATION");
        assert_eq!(events.last().unwrap()["outDetail"], last);
        assert!(events.iter().all(|event| {
            ["evId", "evDateTime", "outMessg"].iter().all(|key| event[key].is_string())
        }));
    }
}

#[tokio::test]
async fn the_register_has_an_entry_for_each_accepted_package() {
    let archive = TestArchive::new().await;
    let named = archive.ingest_request("DEFAULT_WORKFLOW").header("X-Filename", "s%C3%A9ances.zip");
    archive.ingested(&archive.send(named, Sip::sample().zip()).await.operation()).await.accepted();

    archive
        .ingest(&Sip::sample().with_file("Content/o1.txt", b"altered"))
        .await
        .refused("CHECK_DIGEST.KO");
    let entries = archive
        .call("GET", "/admin-external/v1/accessionregisterdetails", json!({"$query": {}}))
        .await
        .results();
    let entry = &entries[0];
    assert_eq!(
        (&entry["BusinessId"], &entry["Name"], &entry["TransferringAgency"]),
        (&json!("transfer-1"), &json!("séances.zip"), &json!("town-hall"))
    );
    assert_eq!(entry["TotalUnits"], json!({"ingested": 3, "deleted": 0, "remained": 3}));
    assert_eq!(
        (&entry["TotalObjects"]["ingested"], &entry["ObjectSize"]["ingested"]),
        (&json!(2), &json!(45))
    );
    assert_eq!(entry["SubmissionAgency"], entry["OriginatingAgency"]);
    assert_eq!(entries.len(), 1);
}

#[tokio::test]
async fn the_reply_gives_the_ids_that_were_assigned() {
    let archive = TestArchive::new().await;
    let ingested = archive.ingest(&Sip::sample()).await;
    let budget = archive.unit("Budget").await;
    let (unit, group) = (budget["#id"].as_str().unwrap(), budget["#object"].as_str().unwrap());
    for part in [
        format!("<MessageIdentifier>{}</MessageIdentifier>", ingested.operation),
        format!("<ArchiveUnit id=\"budget\"><Content><SystemId>{unit}</SystemId>"),
        format!(
            "<DataObjectGroupSystemId>{group}</DataObjectGroupSystemId><DataObjectVersion>BinaryMaster_1<"
        ),
        "<ReplyCode>OK</ReplyCode>".into(),
        "<MessageRequestIdentifier>transfer-1</MessageRequestIdentifier><GrantDate>".into(),
        "<ArchivalAgency><Identifier>archives</Identifier>".into(),
    ] {
        assert!(ingested.reply.contains(&part), "no {part} in {}", ingested.reply);
    }
}

#[tokio::test]
async fn every_container_format_gives_the_same_archive() {
    let sip = Sip::sample();
    let tar = |flags| {
        archived(&sip, "tar", &[flags, "../package.bin", "manifest.xml", "Content"], |_| {})
    };
    let zip64 = archived(&sip, "zip", &["-qr", "-fz", "../package.bin", "."], |_| {});
    let with_descriptors = archived(&sip, "zip", &["-qr", "-", "."], |_| {});
    for package in [tar("-cf"), tar("-czf"), tar("-cjf"), zip64, with_descriptors] {
        let archive = TestArchive::new().await;
        assert_eq!(archive.ingest_as("DEFAULT_WORKFLOW", package).await.problems(), [""; 0]);
        assert_eq!(master(&archive, "Harbour").await, b"The harbour is dredged.\n");
    }
}

#[tokio::test]
async fn a_package_without_objects_is_kept_with_a_warning() {
    let archive = TestArchive::new().await;
    let ingested = archive.ingest(&Sip::of_units(&unit("one", "Alone", ""))).await;
    assert_eq!(ingested.outcome(), "WARNING");
    assert_eq!(ingested.event("OBJECTS_LIST_EMPTY")["outcome"], "WARNING");
    assert!(
        ingested.reply.contains("<ReplyCode>WARNING</ReplyCode>")
            && ingested.reply.contains("STP_OBJ_STORING.WARNING")
    );
    assert_eq!(archive.units().await.len(), 1);
}

#[tokio::test]
async fn a_blank_test_keeps_only_its_logbook_and_reply() {
    let archive = TestArchive::new().await;
    let ingested = archive.ingest_as("BLANK_TEST", Sip::sample().zip()).await.accepted();
    assert_eq!(ingested.event("CHECK_DIGEST")["outcome"], "OK");
    assert_eq!(archive.left_by(&ingested.operation), ["logbook.json", "reply.xml"]);
    assert_eq!(archive.units().await.len(), 0);
}

#[tokio::test]
async fn a_tenant_sees_nothing_of_another() {
    let mut archive = TestArchive::with_config("tenants = [0, 7]").await;
    let operation = archive.ingest(&Sip::sample()).await.accepted().operation;
    let id = archive.unit_id("Budget").await;
    archive.tenant = 7;
    assert_eq!((archive.units().await.len(), archive.groups().await.len()), (0, 0));
    assert_eq!(
        archive
            .call("GET", &format!("/access-external/v1/units/{id}"), json!({"$projection": {}}))
            .await
            .status,
        404
    );
    assert_eq!(
        archive
            .download(&format!("/ingest-external/v1/ingests/{operation}/archivetransferreply"))
            .await
            .status,
        404
    );
    archive.tenant = 8;
    assert_eq!(
        archive.send(archive.ingest_request("DEFAULT_WORKFLOW"), Sip::sample().zip()).await.status,
        401
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_package_of_several_batches_keeps_every_unit_with_its_object() {
    let (archive, count) = (TestArchive::new().await, 1100);
    let units: String = (0..count)
        .map(|n| unit(&format!("u{n}"), &format!("Item {n}"), &Sip::uses(&format!("g{n}"))))
        .collect();
    let mut sip = Sip::of_units(&unit("top", "Top", &units));
    for n in (0..count).rev() {
        sip = sip.with_group(
            &format!("g{n}"),
            &[(&format!("o{n}"), "BinaryMaster", format!("Text {n}\n").as_bytes())],
        );
    }
    let ingested = archive.ingest(&sip).await.accepted();
    assert_eq!(ingested.reply.matches("<DataObjectSystemId>").count(), count);
    let times = ["STP_SANITY_CHECK_SIP", "STP_OBJ_STORING", "STP_INGEST_FINALISATION"]
        .map(|step| ingested.event(step)["evDateTime"].as_str().unwrap());
    assert!(times[0] < times[1] && times[1] < times[2], "each step has its own time: {times:?}");
    assert_eq!(archive.groups().await.len(), count);
    assert_eq!(master(&archive, "Item 3").await, b"Text 3\n");
    assert_eq!(master(&archive, "Item 1099").await, b"Text 1099\n");
}
