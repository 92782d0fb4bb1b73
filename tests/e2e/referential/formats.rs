//! Formats: the built-in ones, PRONOM's, and their deletion.

use super::*;

/// One format told by its first bytes, `TIDE`, one that it prevails over, and plain text.
pub(super) fn signature_file(version: u32) -> String {
    format!(
        r#"<FFSignatureFile xmlns="http://www.nationalarchives.gov.uk/pronom/SignatureFile" Version="{version}" DateCreated="2026-01-02T03:04:05">
        <InternalSignatureCollection><InternalSignature ID="1"><ByteSequence Reference="BOFoffset">
          <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0"><Sequence>54494445</Sequence></SubSequence>
        </ByteSequence></InternalSignature></InternalSignatureCollection>
        <FileFormatCollection>
          <FileFormat ID="1" PUID="test/1" Name="Tide Table" Version="2" MIMEType="application/x-tide">
            <InternalSignatureID>1</InternalSignatureID><Extension>tide</Extension>
            <HasPriorityOverFileFormatID>2</HasPriorityOverFileFormatID></FileFormat>
          <FileFormat ID="2" PUID="test/2" Name="Early Tide Chart"/>
          <FileFormat ID="3" PUID="x-fmt/111" Name="Plain Text File"><Extension>txt</Extension></FileFormat>
        </FileFormatCollection></FFSignatureFile>"#
    )
}

/// A zip with the entry `tide.table` is a `test/2`.
pub(super) const CONTAINER_FILE: &str = r#"<ContainerSignatureMapping signatureVersion="7"><ContainerSignatures>
    <ContainerSignature Id="1" ContainerType="ZIP"><Files><File><Path>tide.table</Path></File></Files></ContainerSignature>
    </ContainerSignatures><FileFormatMappings><FileFormatMapping signatureId="1" Puid="test/2"/></FileFormatMappings>
    </ContainerSignatureMapping>"#;

fn holding(bytes: &[u8]) -> Sip {
    Sip::of_units(&crate::support::unit("u", "Tides", &Sip::uses("g")))
        .with_group("g", &[("o", "BinaryMaster_1", bytes)])
}

async fn format_given_to(archive: &TestArchive, bytes: &[u8]) -> Value {
    let operation = archive.ingest(&holding(bytes)).await.accepted().operation;
    let group =
        archive.groups().await.into_iter().find(|group| group["#opi"] == operation).unwrap();
    group["#qualifiers"][0]["versions"][0]["FormatIdentification"]["FormatId"].clone()
}

async fn delete(archive: &TestArchive, puid: &str) -> Answer {
    archive.call("DELETE", &format!("/chartrier/v1/referentials/formats/{puid}"), Value::Null).await
}

#[tokio::test]
async fn a_signature_file_takes_the_place_of_the_built_in_formats() {
    let archive = TestArchive::new().await;
    assert!(record(&archive, "formats/fmt/18").await["Name"].as_str().unwrap().contains("PDF"));
    assert_eq!(format_given_to(&archive, b"TIDE 6m\n").await, "x-fmt/111");
    imported(&archive, "formats?replace=false", signature_file(9)).await;
    assert_eq!(format_given_to(&archive, b"TIDE 6m\n").await, "test/1");
    let mut format = record(&archive, "formats/test%2F1").await;
    format.as_object_mut().unwrap().retain(|field, _| !field.starts_with('#'));
    let expected = json!({
        "PUID": "test/1", "Name": "Tide Table", "Version": "2", "MimeType": "application/x-tide",
        "Extension": ["tide"], "HasPriorityOverFileFormatID": ["test/2"], "VersionPronom": 9,
        "CreatedDate": "2026-01-02T03:04:05.000", "Comment": "", "Alert": false, "Group": "",
    });
    assert_eq!(format, expected);
    let named = |words| json!({"$query": {"$match_phrase": {"Name": words}}, "$filter": {"$orderby": {"Name": 1}}});
    assert_eq!(found(&archive, "formats", "PUID", named("TIDE")).await, ["test/2", "test/1"]);
    assert!(found(&archive, "formats", "PUID", named("early chart")).await.is_empty());
    assert_eq!(exported(&archive, "formats").await, signature_file(9));
    assert_eq!(
        imported(&archive, "formats", signature_file(8)).await["warnings"][0]["code"],
        "SIGNATURES_OLDER"
    );
    assert_eq!(
        import(&archive, "formats", signature_file(10).replace("test/2", "test/1")).await.status,
        400
    );
    assert_eq!(record(&archive, "formats/test/1").await["VersionPronom"], 8);
}

#[tokio::test]
async fn the_same_import_takes_a_container_file_which_outlives_the_next_signatures() {
    let archive = TestArchive::new().await;
    imported(&archive, "formats", signature_file(9)).await;
    assert_eq!(imported(&archive, "formats", CONTAINER_FILE).await["unchanged"], 3);
    imported(&archive, "formats", signature_file(10)).await;
    let archive = archive.reopen().await;
    let zip = Sip::zip_of(&[("tide.table".into(), b"6m".into())]);
    assert_eq!(format_given_to(&archive, &zip).await, "test/2");
}

#[tokio::test]
async fn only_a_format_that_nothing_uses_is_deleted_and_only_on_the_administration_tenant() {
    let mut archive = TestArchive::with_config("tenants = [0, 1]").await;
    imported(&archive, "formats", signature_file(9)).await;
    archive.tenant = 1;
    assert_eq!(format_given_to(&archive, b"TIDE 6m\n").await, "test/1");
    let contract =
        json!([{"Name": "Texts", "EveryFormatType": false, "FormatType": ["x-fmt/111"]}]);
    imported(&archive, "ingestcontracts", contract.to_string()).await;
    assert_eq!(delete(&archive, "test/2").await.status, 401);
    assert_eq!(import(&archive, "formats", signature_file(10)).await.status, 401);
    archive.tenant = 0;
    assert_eq!(faults(&delete(&archive, "test/1").await), ["FORMAT_IN_USE"]);
    assert_eq!(faults(&delete(&archive, "x-fmt/111").await), ["FORMAT_IN_CONTRACT"]);
    let answer = delete(&archive, "test/2").await;
    assert_eq!(logged(&archive, &answer).await.0, ["BACKUP_FORMATS.OK", "STP_DELETE_FORMAT.OK"]);
    assert_eq!(found(&archive, "formats", "PUID", json!({})).await, ["x-fmt/111", "test/1"]);
    assert_eq!(delete(&archive, "test/2").await.status, 404);
}

#[tokio::test]
async fn a_deleted_format_is_refused_at_ingest() {
    let archive = TestArchive::new().await;
    imported(&archive, "formats", signature_file(9)).await;
    assert_eq!(delete(&archive, "test/1").await.status, 200);
    let refused =
        archive.ingest(&holding(b"TIDE 6m\n")).await.refused("OG_OBJECTS_FORMAT_CHECK.KO");
    assert!(refused.reply.contains("FILE_FORMAT.UNCHARTED.KO"));
}
