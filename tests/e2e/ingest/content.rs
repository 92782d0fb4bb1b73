//! Nothing that a manifest says is dropped.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;
use sha2::Digest;

use super::master;
use crate::support::{Sip, TestArchive, object, unit, unit_with};

#[tokio::test]
async fn titles_in_several_languages_and_extensions_are_kept() {
    let archive = TestArchive::new().await;
    let content = "<Title>Port</Title><Title xml:lang=\"en\">Harbour</Title><Tag>a</Tag><Tag>b</Tag><Quay><Depth>9 m</Depth></Quay>";
    archive.ingest(&Sip::of_units(&unit_with("u", "", content, ""))).await.accepted();
    let unit = archive.unit("Port").await;
    assert_eq!(
        (&unit["Title_"]["en"], &unit["Tag"], &unit["Quay"]),
        (&json!("Harbour"), &json!(["a", "b"]), &json!([{"Depth": ["9 m"]}]))
    );
}

#[tokio::test]
async fn a_unit_may_have_several_parents() {
    let archive = TestArchive::new().await;
    let shared = "<ArchiveUnit id=\"link\"><ArchiveUnitRefId>leaf</ArchiveUnitRefId></ArchiveUnit>";
    let units =
        unit("a", "A", &unit("b", "B", &unit("leaf", "Leaf", ""))) + &unit("c", "C", shared);
    archive.ingest(&Sip::of_units(&units)).await.accepted();
    let leaf = archive.unit("Leaf").await;
    assert_eq!(leaf["#unitups"], json!([archive.unit_id("B").await, archive.unit_id("C").await]));
    assert_eq!(
        (leaf["#allunitups"].as_array().unwrap().len(), &leaf["#minDepth"], &leaf["#max"]),
        (3, &json!(2), &json!(3))
    );
}

#[tokio::test]
async fn objects_may_declare_their_group_refer_to_it_or_have_none() {
    let archive = TestArchive::new().await;
    let in_group = |id, version, link: &str| {
        object(id, version, id.as_bytes())
            .replace("<DataObjectVersion>", &format!("{link}<DataObjectVersion>"))
    };
    let reference = "<DataObjectGroupReferenceId>g</DataObjectGroupReferenceId>";
    let paper = format!(
        "<PhysicalDataObject id=\"paper\">{reference}<DataObjectVersion>PhysicalMaster</DataObjectVersion><PhysicalId>4 W 12</PhysicalId></PhysicalDataObject>"
    );
    let objects = in_group("small", "Thumbnail", reference)
        + &object("alone", "BinaryMaster", b"alone")
        + &in_group("full", "BinaryMaster", "<DataObjectGroupId>g</DataObjectGroupId>")
        + &paper;
    let units = unit("a", "Grouped", &Sip::uses("g"))
        + &unit(
            "b",
            "Alone",
            "<DataObjectReference><DataObjectReferenceId>alone</DataObjectReferenceId></DataObjectReference>",
        );
    let sip = ["small", "alone", "full"]
        .iter()
        .fold(Sip::of_units(&units).declaring(&objects), |sip, id| {
            sip.with_file(&format!("Content/{id}.txt"), id.as_bytes())
        });
    assert!(
        archive.ingest(&sip).await.accepted().reply.contains("<BinaryDataObject id=\"alone\">")
    );
    let group = &archive.groups().await[0];
    let usages: Vec<_> = group["#qualifiers"]
        .as_array()
        .unwrap()
        .iter()
        .map(|usage| usage["qualifier"].clone())
        .collect();
    assert_eq!(usages, ["PhysicalMaster", "BinaryMaster", "Thumbnail"]);
    assert_eq!(group["#qualifiers"][0]["versions"][0]["PhysicalId"], "4 W 12");
    assert_eq!(
        (master(&archive, "Grouped").await, master(&archive, "Alone").await),
        (b"full".into(), b"alone".into())
    );
}

#[tokio::test]
async fn an_inline_attachment_is_stored_and_sha512_is_recorded_whatever_was_declared() {
    let (archive, bytes) = (TestArchive::new().await, b"Written in the manifest.\n");
    let object = format!(
        "<DataObjectGroup id=\"g\"><BinaryDataObject id=\"o\"><Attachment filename=\"note.txt\">{}</Attachment>\
         <MessageDigest algorithm=\"SHA-256\">{}</MessageDigest></BinaryDataObject></DataObjectGroup>",
        BASE64_STANDARD.encode(bytes),
        hex::encode(sha2::Sha256::digest(bytes))
    );
    archive
        .ingest(&Sip::of_units(&unit("u", "Note", &Sip::uses("g"))).declaring(&object))
        .await
        .accepted();
    assert_eq!(master(&archive, "Note").await, bytes);
    let version = &archive.groups().await[0]["#qualifiers"][0]["versions"][0];
    assert_eq!(version["MessageDigest"], hex::encode(sha2::Sha512::digest(bytes)));
    assert_eq!(version["DataObjectVersion"], "BinaryMaster_1");
}

#[tokio::test]
async fn an_object_larger_than_any_buffer_comes_back_whole() {
    let (archive, mut random) = (TestArchive::new().await, fastrand::Rng::with_seed(3));
    let bytes: Vec<u8> = (0..5_300_001).map(|_| random.alphanumeric() as u8).collect();
    archive
        .ingest(
            &Sip::of_units(&unit("u", "Large", &Sip::uses("g")))
                .with_group("g", &[("o", "BinaryMaster", &bytes)]),
        )
        .await
        .accepted();
    assert!(master(&archive, "Large").await == bytes);
}

#[tokio::test]
async fn the_reply_has_the_seda_version_of_the_transfer() {
    let archive = TestArchive::new().await;
    for version in ["2.1", "2.2", "2.3"] {
        let namespace = format!("seda:v{version}");
        assert!(
            archive
                .ingest(&Sip::sample().replace("seda:v2.2", &namespace))
                .await
                .accepted()
                .reply
                .contains(&namespace)
        );
    }
    let code_lists = "<CodeListVersions><ReplyCodeListVersion>a</ReplyCodeListVersion><MessageDigestAlgorithmCodeListVersion>b\
        </MessageDigestAlgorithmCodeListVersion><FileFormatCodeListVersion>c</FileFormatCodeListVersion></CodeListVersions>";
    let oldest = Sip::of_units(&unit("u", "Old", ""))
        .replace("seda:v2.2", "seda:v2.0")
        .replace("<CodeListVersions/>", code_lists);
    let reply = archive.ingest(&oldest).await.accepted().reply;
    assert!(
        reply.contains("seda:v2.0")
            && reply.contains("ReplyOutcome")
            && reply.contains(&archive.unit_id("Old").await)
    );
}

#[tokio::test]
async fn what_the_manifest_cites_takes_the_id_that_the_archive_gives() {
    let archive = TestArchive::new().await;
    let related = "<RelatedObjectReference><References><ArchiveUnitRefId>harbour</ArchiveUnitRefId></References></RelatedObjectReference>";
    let sip = Sip::sample()
        .replace("<Title>Budget</Title>", &format!("<Title>Budget</Title>{related}"))
        .replace(
            "<DataObjectVersion>",
            "<Relationship target=\"o2\" type=\"signature\"/><DataObjectVersion>",
        );
    archive.ingest(&sip).await.accepted();
    let cited = &archive.unit("Budget").await["RelatedObjectReference"]["References"][0];
    assert_eq!(cited["ArchiveUnitRefId"], archive.unit_id("Harbour").await);
    let groups = archive.groups().await;
    let [first, second] = [0, 1].map(|group| &groups[group]["#qualifiers"][0]["versions"][0]);
    assert_eq!(first["Relationship@"][0]["target"], second["#id"], "{first}");
}

#[tokio::test]
async fn an_object_that_fills_a_batch_is_stored_whole_or_refused_by_its_digest() {
    let archive = TestArchive::new().await;
    let mut bytes = b"A line of the ledger.\n".repeat(3_200_000);
    let sip = Sip::of_units(&unit("u", "Ledger", &Sip::uses("g")))
        .with_group("g", &[("o", "BinaryMaster_1", &bytes)]);
    archive.ingest(&sip).await.accepted();
    let objects = archive.path("store/tenants/0/objects");
    assert!(
        std::fs::read(objects.join(&crate::support::files_under(&objects)[0])).unwrap() == bytes
    );
    bytes[69_000_000] = b'!';
    archive.ingest(&sip.with_file("Content/o.txt", &bytes)).await.refused("CHECK_DIGEST.KO");
}
