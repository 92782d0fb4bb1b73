//! An operator's griffin that behaves, through Vitam's exchange of files.

use super::*;

const LETTER: [(&str, &[u8]); 1] = [("letter", b"Dear Sir.\n")];

#[tokio::test]
async fn a_generated_file_becomes_a_version_that_is_logged_registered_and_listed_for_the_seal() {
    let bench = Bench::new("", &["GENERATE"], &LETTER).await;
    let (archive, done) = (
        &bench.archive,
        bench
            .run("grep -q '\"FormatId\":\"x-fmt/111\"' parameters.json && each copy")
            .await
            .is("OK", &[]),
    );
    let [master, copy] = &objects(archive, "letter").await[..] else { panic!() };
    assert_eq!(
        (&copy["DataObjectVersion"], &copy["#source"], &copy["#opi"]),
        (&json!("Dissemination_1"), &json!("BinaryMaster_1"), &json!(done.operation))
    );
    assert_eq!(copy["FormatIdentification"]["MimeType"], "text/plain");
    assert_eq!(bytes_of(archive, "letter", "Dissemination").await.text(), "Copy of\nDear Sir.\n");
    assert_eq!(bytes_of(archive, "letter", "BinaryMaster").await.text(), "Dear Sir.\n");
    assert_eq!(
        (&done.report[3]["inputObjectId"], &done.report[3]["outputObjectId"]),
        (&master["#id"], &copy["#id"])
    );
    assert_eq!(done.report[1]["extendedInfo"]["nbActionGenerates"], 1);

    let life = archive
        .read(&format!("logbookobjectslifecycles/{}", copy["DataObjectGroupId"].as_str().unwrap()))
        .await;
    let stored = life["events"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["evType"] == "LFC.PRESERVATION_STORAGE_BINARY")
        .unwrap();
    assert_eq!(
        stored["evDetData"],
        r#"{"source":"BinaryMaster_1","griffin":"script","program":"script 1.2"}"#
    );
    let entry =
        register(archive).await.into_iter().find(|it| it["OpType"] == "PRESERVATION").unwrap();
    assert_eq!(
        (&entry["Opi"], &entry["ObjectSize"]["ingested"]),
        (&json!(done.operation), &copy["Size"])
    );
    let writes = archive
        .download(&format!("/chartrier/v1/operations/{}/writes", done.operation))
        .await
        .text();
    assert!(writes.contains(copy["MessageDigest"].as_str().unwrap()));
    assert_sound(archive).await;

    let stored = files_under(&archive.path("store"))
        .into_iter()
        .find(|it| it.ends_with(copy["#id"].as_str().unwrap()));
    std::fs::write(archive.path("store").join(stored.unwrap()), "Altered").unwrap();
    ended(archive, archive.call("POST", "/chartrier/v1/verifications", json!({})).await)
        .await
        .is("KO", &["FILE_ALTERED"]);
}

#[tokio::test]
async fn the_four_other_actions_change_metadata_and_add_no_file() {
    let bench = Bench::new("", &["ANALYSE", "IDENTIFY", "EXTRACT", "EXTRACT_AU"], &LETTER).await;
    let script = |width| {
        format!(
            r#"all() {{
        item ANALYSE '"AnalyseResult": "NOT_VALID"'; echo ,
        item IDENTIFY '"FormatIdentification": {{"FormatId": "fmt/43", "MimeType": "a/lie"}}'; echo ,
        item EXTRACT '"ExtractedMetadata": {{"OtherMetadata": {{"Span": ["{width}"]}}, "RawMetadata": "'$(printf %040000d 0)'"}}'; echo ,
        item EXTRACT_AU '"ExtractedMetadataAU": {{"TextContent": "lighthouse\u0001keeper"}}'
    }}; each all"#
        )
    };
    let (archive, done) = (&bench.archive, bench.run(&script("a")).await.is("OK", &[]));
    bench.run(&script("b")).await.is("OK", &[]);
    let [master] = &objects(archive, "letter").await[..] else { panic!() };
    assert_eq!(
        (&master["#validity"], &master["FormatIdentification"]["MimeType"]),
        (&json!("NOT_VALID"), &json!("image/jpeg"))
    );
    assert_eq!(master["OtherMetadata"]["Span"], json!(["a", "b"]));
    assert_eq!(master["OtherMetadata"]["RawMetadata"][0].as_str().unwrap().len(), 32_766);
    let unit = archive.unit("letter").await;
    assert_eq!(
        (&unit["TextContent"], &unit["#operations"][1]),
        (&json!(["lighthouse keeper"]), &json!(done.operation))
    );
    assert_eq!(register(archive).await.len(), 1);
    let overview = archive.call("GET", "/chartrier/v1/preservation", Value::Null).await.json();
    assert_eq!(
        (&overview["invalid"], &overview["withoutCopy"], &overview["formats"][0]["puid"]),
        (&json!(1), &json!(1), &json!("fmt/43"))
    );
    let scenarios = archive.call("GET", "/chartrier/v1/scenarios", Value::Null).await.json();
    assert!(scenarios[0]["id"].is_string() && scenarios == overview["scenarios"], "{scenarios}");
    ended(archive, archive.call("POST", "/access-external/v1/dipexport", everything()).await)
        .await
        .is("OK", &[]);
    assert_sound(archive).await;
}

#[tokio::test]
async fn identifying_again_corrects_a_format() {
    let bench = Bench::new("", &["IDENTIFY"], &LETTER).await;
    let pdf = crate::access::finding::samples::pdf("Quay");
    bench
        .archive
        .ingest(&package(&[("plan.pdf", &pdf), ("note.txt", b"A note.\n")]))
        .await
        .accepted();
    bench.run(r#"wrong() { item IDENTIFY '"FormatIdentification": {"FormatId": "fmt/43"}'; }; each wrong"#).await.is("OK", &[]);
    preserve(&bench.archive, "identification").await;
    for (title, kind) in [("plan.pdf", "application/pdf"), ("note.txt", "text/plain")] {
        assert_eq!(
            objects(&bench.archive, title).await[0]["FormatIdentification"]["MimeType"],
            kind
        );
    }
}

#[tokio::test]
async fn what_cannot_be_run_says_why() {
    let bench = Bench::new(
        "path = []",
        &["GENERATE"],
        &[("scan.tif", &crate::access::finding::samples::tiff(&[0]))],
    )
    .await;
    let archive = &bench.archive;
    preserve(archive, "S").await.is("KO", &["GRIFFIN_MISSING"]);
    preserve(archive, "unknown").await.is("FATAL", &["SCENARIO_UNKNOWN"]);
    preserve(archive, "pdfa").await.is("WARNING", &["PRESERVATION_NOTHING_TO_DO"]);
    let missing = preserve(archive, "ocr").await.is("KO", &["PROGRAM_MISSING"]);
    assert_eq!(
        missing.report[3]["finding"]["remedy"]["en"],
        "On Debian, run: apt install tesseract-ocr tesseract-ocr-fra"
    );
    let physical =
        json!({"dslQuery": everything(), "scenarioId": "S", "targetUsage": "PhysicalMaster"});
    ended(archive, archive.call("POST", PRESERVE, physical).await)
        .await
        .is("KO", &["PRESERVATION_PHYSICAL_TARGET"]);
}

#[tokio::test]
async fn nothing_is_made_from_a_damaged_file() {
    let bench = Bench::new("", &["GENERATE"], &LETTER).await;
    let folder = bench.archive.path("store/tenants/0/objects");
    std::fs::write(folder.join(&files_under(&folder)[0]), "Dear Sam.\n").unwrap();
    bench.run("each copy").await.is("KO", &["SOURCE_DAMAGED"]);
}
