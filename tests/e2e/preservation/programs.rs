//! The supplied griffins, with the real programs.

use std::process::Command;

use super::*;
use crate::support::{Chartrier, has_tool};

/// A page that reads "Le phare est allumé", in the format of this extension.
fn scan(extension: &str) -> Vec<u8> {
    let drawing = [
        "-size",
        "2400x300",
        "xc:white",
        "-font",
        "DejaVu-Sans",
        "-pointsize",
        "90",
        "-annotate",
        "+60+180",
    ];
    let output = Command::new("convert")
        .args(drawing)
        .args([
            "Le phare est allumé",
            "-density",
            "300",
            "-depth",
            "8",
            "-alpha",
            "off",
            &format!("{extension}:-"),
        ])
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    output.stdout
}

async fn holding(files: &[(&str, &[u8])]) -> TestArchive {
    let archive = TestArchive::new().await;
    archive.ingest(&package(files)).await.accepted();
    archive
}

async fn run_supplied(archive: &TestArchive, name: &str, action: Value) -> Ended {
    import(archive, "preservationScenario", json!([])).await;
    import(archive, "griffin", json!([griffin(name)])).await;
    assert_eq!(
        import(archive, "preservationScenario", json!([scenario("S", name, json!([action]))]))
            .await
            .status,
        201
    );
    preserve(archive, "S").await
}

#[test]
fn a_scanned_page_is_found_by_a_word_on_it() {
    if !has_tool("convert") || !has_tool("tesseract") {
        return;
    }
    let chartrier = Chartrier::new();
    chartrier.write("scans/page.png", scan("png"));
    chartrier.succeed(&["ingest", "scans"]);
    assert_eq!(chartrier.json(&["preserve"])["withoutCopy"], 1);
    assert_eq!(chartrier.json(&["preserve", "--scenario", "ocr"])["summary"]["filesAdded"], 1);
    chartrier.succeed(&["extract"]);
    assert!(chartrier.succeed(&["search", "--contents", "allumé"]).contains("page"));
    assert_eq!(chartrier.json(&["preserve", "--scenario", "ocr"])["summary"]["filesAdded"], 0);
    assert_eq!(chartrier.run(&["preserve", "--scenario", "absent"]).code, 1);
}

#[tokio::test]
async fn recognised_text_can_go_to_the_description() {
    if !has_tool("convert") || !has_tool("tesseract") {
        return;
    }
    let archive = holding(&[("page.tif", &scan("tif"))]).await;
    run_supplied(&archive, "tesseract-griffin", json!({"Type": "EXTRACT_AU"})).await.is("OK", &[]);
    assert_eq!(archive.unit("page.tif").await["TextContent"], json!(["Le phare est allumé"]));
    let other_language = json!({"Type": "EXTRACT_AU", "Values": {"Args": ["-l", "zzz"]}});
    run_supplied(&archive, "tesseract-griffin", other_language)
        .await
        .is("KO", &["PROGRAM_MISSING"]);
}

#[tokio::test]
async fn an_odt_becomes_a_pdf_a_that_identification_confirms() {
    if !has_tool("soffice") {
        return;
    }
    let office = "xmlns:office='urn:oasis:names:tc:opendocument:xmlns:office:1.0'";
    let content = format!(
        "<office:document-content {office} xmlns:text='urn:oasis:names:tc:opendocument:xmlns:text:1.0' office:version=\"1.2\">\
         <office:body><office:text><text:p>The quay is open.</text:p></office:text></office:body></office:document-content>"
    );
    let kind = "application/vnd.oasis.opendocument.text";
    let manifest = format!(
        "<manifest:manifest xmlns:manifest='urn:oasis:names:tc:opendocument:xmlns:manifest:1.0' manifest:version='1.2'>\
         <manifest:file-entry manifest:full-path='/' manifest:media-type=\"{kind}\"/>\
         <manifest:file-entry manifest:full-path='content.xml' manifest:media-type='text/xml'/></manifest:manifest>"
    );
    let entries =
        [("mimetype", kind), ("content.xml", &content), ("META-INF/manifest.xml", &manifest)];
    let odt = Sip::zip_of(&entries.map(|(name, text)| (name.into(), text.into())));
    let archive = holding(&[("notice.odt", &odt)]).await;
    preserve(&archive, "pdfa").await.is("OK", &[]);
    let copy = objects(&archive, "notice.odt").await.remove(1);
    assert_eq!(copy["FileInfo"]["Filename"], "notice.pdf");
    assert_eq!(copy["FormatIdentification"]["FormatId"], "fmt/477", "{copy}");
    assert_sound(&archive).await;
}

#[tokio::test]
async fn images_get_an_access_copy_and_are_validated() {
    if !has_tool("convert") || !has_tool("jhove") {
        return;
    }
    let (sound, mut broken) = (scan("tif"), scan("tif"));
    broken.truncate(broken.len() / 2);
    let archive = holding(&[("sound.tif", &sound), ("broken.tif", &broken)]).await;
    let validated = preserve(&archive, "validation").await.is("OK", &[]);
    assert_eq!(
        validated.report[1]["extendedInfo"]["analyseResults"],
        json!({"VALID_ALL": 1, "WRONG_FORMAT": 1})
    );
    preserve(&archive, "access-copy").await.is("WARNING", &["GRIFFIN_FAILED"]);
    run_supplied(&archive, "imagemagick-griffin", json!({"Type": "EXTRACT"}))
        .await
        .is("WARNING", &["GRIFFIN_FAILED"]);
    let [master, copy] = &objects(&archive, "sound.tif").await[..] else { panic!() };
    assert_eq!(
        (&copy["FormatIdentification"]["MimeType"], &master["OtherMetadata"]["ImageWidth"]),
        (&json!("image/jpeg"), &json!(["2400"]))
    );
    let life = archive
        .read(&format!("logbookobjectslifecycles/{}", copy["DataObjectGroupId"].as_str().unwrap()))
        .await
        .to_string();
    assert!(
        life.contains("JHOVE 1.")
            && (life.contains("ImageMagick 6.") || life.contains("ImageMagick 7."))
    );
}

#[tokio::test]
async fn a_scenario_cannot_make_a_supplied_griffin_touch_other_paths() {
    let archive = holding(&[("list.txt", b"/etc/hostname\n")]).await;
    let generate = |values| json!({"Type": "GENERATE", "Values": values});
    for (name, values) in [
        ("imagemagick", json!({"Args": ["-write", "planted.png"]})),
        ("imagemagick", json!({"Args": ["text:secret"]})),
        ("imagemagick", json!({"Args": ["-resize", "@secret"]})),
        ("imagemagick", json!({"Args": ["-resize"]})),
        ("imagemagick", json!({"Extension": "png/../../x"})),
        ("imagemagick", json!({"Extension": "msl"})),
        ("tesseract", json!({"Args": ["-l", "a/../../x"]})),
        ("tesseract", json!({"Args": ["-c", "debug_file=x"]})),
        ("libreoffice", json!({"Args": ["macro:///x"]})),
    ] {
        run_supplied(&archive, &format!("{name}-griffin"), generate(values))
            .await
            .is("KO", &["GRIFFIN_ARGUMENT_REFUSED"]);
    }
    // Tesseract would take a text for a list of images to open.
    if has_tool("tesseract") {
        run_supplied(&archive, "tesseract-griffin", generate(Value::Null))
            .await
            .is("WARNING", &["GRIFFIN_FORMAT_UNSUPPORTED"]);
    }
}
