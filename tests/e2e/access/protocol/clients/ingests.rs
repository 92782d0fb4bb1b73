//! What Vitam takes and refuses in a package.

use super::*;
use crate::support::unit;

#[tokio::test]
async fn a_date_with_slashes_is_taken_in_units_and_objects() {
    let archive = TestArchive::with_config(STRICT).await;
    import(
        &archive,
        "ontologies",
        json!({"Identifier": "Voted", "Type": "DATE", "Origin": "EXTERNAL"}),
    )
    .await;
    let dated = |date: &str| {
        let voted = format!("<Voted>{date}</Voted>");
        let sip = Sip::sample().replace("Budget</Title>", &format!("Budget</Title>{voted}"));
        sip.replace("</FileInfo>", &format!("</FileInfo><OtherMetadata>{voted}</OtherMetadata>"))
    };
    archive.ingest(&dated("2016/10/12")).await.accepted();
    let query = json!({"$query": [{"$range": {"Voted": {"$gte": "2016-10-12", "$lt": "2016-10-13"}}}], "$projection": {}});
    assert_eq!(titles(&search(&archive, query).await), ["Budget"]);
    assert!(json!(archive.groups().await).to_string().contains("2016-10-12"));
    for wrong in ["2016/13/12", "12/10/2016"] {
        archive.ingest(&dated(wrong)).await.refused("CHECK_OBJECT_GROUP_SCHEMA.KO");
    }
}

#[tokio::test]
async fn a_link_may_name_another_link_but_not_go_round() {
    let archive = TestArchive::new().await;
    let link = |id, to| {
        format!("<ArchiveUnit id=\"{id}\"><ArchiveUnitRefId>{to}</ArchiveUnitRefId></ArchiveUnit>")
    };
    let chain = |end| {
        let units = [
            unit("file", "File", &link("a", "b")),
            link("b", "c"),
            link("c", end),
            unit("letter", "Letter", ""),
        ];
        Sip::of_units(&units.concat())
    };
    archive.ingest(&chain("letter")).await.accepted();
    assert_eq!(archive.unit("Letter").await["#unitups"], json!([archive.unit_id("File").await]));
    archive.ingest(&chain("b")).await.refused("CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST.KO");
    archive.ingest(&chain("file")).await.refused("CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST_LOOP.KO");
}

#[tokio::test]
async fn only_a_strict_archive_refuses_a_grouped_object_cited_alone_or_an_extended_physical_one() {
    let (lenient, strict) = (TestArchive::new().await, TestArchive::with_config(STRICT).await);
    let by_object = "<DataObjectReference><DataObjectReferenceId>o1</DataObjectReferenceId></DataObjectReference>";
    let physical = |more: &str| {
        let object = format!(
            "<PhysicalDataObject id=\"o1\"><DataObjectVersion>PhysicalMaster_1</DataObjectVersion><PhysicalId>Box 1</PhysicalId>{more}</PhysicalDataObject>"
        );
        Sip::of_units(&unit("box", "Box", by_object)).declaring(&object)
    };
    strict.ingest(&physical("<Colour>Grey</Colour>")).await.accepted();
    for (sip, detail) in [
        (
            Sip::sample().replace(&Sip::uses("g1"), by_object),
            "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST.EXISTING_OG_NOT_DECLARED.KO",
        ),
        (
            physical("").replace("<PhysicalId>", "<Colour>Grey</Colour><PhysicalId>"),
            "CHECK_SEDA.NOT_XSD_VALID.KO",
        ),
    ] {
        lenient.ingest(&sip).await.accepted();
        strict.ingest(&sip).await.refused(detail);
    }
}

#[tokio::test]
async fn a_format_that_only_the_built_in_signatures_know_is_uncharted() {
    let formats = r#"<FFSignatureFile xmlns="http://www.nationalarchives.gov.uk/pronom/SignatureFile" Version="1" DateCreated="2026-01-02T03:04:05">
        <InternalSignatureCollection/><FileFormatCollection><FileFormat ID="1" PUID="test/1" Name="Chart"/></FileFormatCollection></FFSignatureFile>"#;
    let pdf: &[u8] = b"%PDF-1.4\n\x00\x01\n%%EOF\n";
    let sip = Sip::of_units(&unit("deed", "Deed", &Sip::uses("g")))
        .with_group("g", &[("deed-file", "BinaryMaster_1", pdf)]);
    let archive = TestArchive::with_config(STRICT).await;
    import_csv(&archive, "formats", formats).await;
    let reply = archive.ingest(&sip).await.refused("OG_OBJECTS_FORMAT_CHECK.KO").reply;
    assert!(reply.contains("LFC.OG_OBJECTS_FORMAT_CHECK.FILE_FORMAT.UNCHARTED.KO"), "{reply}");
}

#[tokio::test]
async fn a_missing_profile_is_logged_and_a_required_value_may_not_be_empty() {
    const CHECK: &str = "CHECK_HEADER.CHECK_ARCHIVEPROFILE";
    let (archive, ingest) = holding_sample("").await;
    assert_eq!(archive.ingested(&ingest).await.event(CHECK)["outMessg"], "Profil non déclaré");
    import(&archive, "profiles", record("MINUTES", json!({"Format": "RNG"}))).await;
    let comment = r#"<element name="Comment"><data type="string"/></element>"#;
    let profile = format!(
        r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0" ns="fr:gouv:culture:archivesdefrance:seda:v2.2">
        <start><element name="ArchiveTransfer">{comment}<optional>{comment}</optional><element name="Date"><text/></element><ref name="any"/></element></start>
        <define name="any"><zeroOrMore><choice><text/><attribute><anyName/></attribute><element><anyName/><ref name="any"/></element></choice></zeroOrMore></define></grammar>"#
    );
    let attach = archive
        .request("PUT", &format!("{ADMIN}/profiles/MINUTES"))
        .header("Content-Type", "application/octet-stream");
    assert_eq!(archive.send(attach, profile).await.status, 200);
    let sip = Sip::sample().replace(
        "<ManagementMetadata>",
        "<ManagementMetadata><ArchivalProfile>MINUTES</ArchivalProfile>",
    );
    archive.ingest(&sip.clone().replace("</Comment>", "</Comment><Comment/>")).await.accepted();
    let refused = archive
        .ingest(&sip.replace("Minutes</Comment>", " </Comment>"))
        .await
        .refused(&format!("{CHECK}.KO"));
    assert!(refused.event(CHECK)["evDetData"].as_str().unwrap().contains("PROFILE_VALUE_EMPTY"));
}
