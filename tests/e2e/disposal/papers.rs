//! Finding aids, the register of entries, attestations, and files under their own names.

use std::process::Command;

use serde_json::{Value, json};

use super::*;
use crate::support::{Chartrier, has_tool, material};

fn fonds() -> Sip {
    let content = "<Title>Quays &amp; &lt;docks&gt;</Title><ArchivalAgencyArchiveUnitIdentifier>3 O 1</ArchivalAgencyArchiveUnitIdentifier>\
        <Description>Plans</Description><Tag>sea</Tag><StartDate>1950-01-01</StartDate><EndDate>1962-03-04T10:00:00</EndDate>";
    let closed = "<AccessRule><Rule>CLOSED</Rule><StartDate>2000-01-01</StartDate></AccessRule>";
    let items = unit("a", "North", &Sip::uses("ga")) + &unit("b", "South", &Sip::uses("gb"));
    let sip = Sip::of_units(
        &(unit_with("q", closed, content, &unit("s", "../con", &items)) + &plain("Apart", "")),
    );
    let sip = sip
        .with_group("ga", &[("north", "BinaryMaster_1", b"North.\n")])
        .with_group("gb", &[("south", "BinaryMaster_1", b"South.\n")]);
    sip.replace("<Filename>south.txt", "<Filename>..\\NORTH.txt").with_agency("PORT")
}

#[tokio::test]
async fn a_finding_aid_follows_the_tree_and_is_valid_ead() {
    let archive = holding(&fonds()).await;
    let schema = material("reference/ead").filter(|_| has_tool("xmllint"));
    let one_top = json!({"$query": [{"$ne": {"#titles": "Apart"}}]});
    for (selection, components) in [(everything(), 5), (one_top, 3)] {
        let xml = archive
            .call("GET", "/chartrier/v1/findingaid/ead", json!({"dslRequest": selection}))
            .await
            .text();
        assert_eq!(xml.matches("<c ").count(), components, "{xml}");
        let parts = [
            "<unitid>3 O 1",
            "docks&gt;</unittitle><unitdate",
            "normal=\"1950-01-01/1962-03-04\"",
            "2050-01-01",
            "../con",
            "North",
            "South",
        ];
        assert!(parts.map(|part| xml.find(part).expect(part)).is_sorted(), "{xml}");
        let Some(folder) = &schema else { continue };
        std::fs::write(archive.path("ead.xml"), &xml).unwrap();
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--nonet", "--noout", "--schema", "ead.xsd"]).arg(archive.path("ead.xml"));
        let ran =
            xmllint.env("XML_CATALOG_FILES", "catalog.xml").current_dir(folder).output().unwrap();
        assert!(ran.status.success(), "{ran:?}");
    }
}

#[tokio::test]
async fn files_leave_under_their_own_names_and_none_replaces_another() {
    let archive = holding(&fonds()).await;
    let files = unzipped(
        &client(&archive).export(DIP, json!({"dslRequest": everything(), "asFolders": true})).await,
    );
    let expected = [
        ("Quays & _docks_/.._con/NORTH (2).txt", "South.\n"),
        ("Quays & _docks_/.._con/north.txt", "North.\n"),
    ];
    assert_eq!(
        files,
        expected.map(|(name, text)| (name.to_owned(), text.as_bytes().to_vec())).into()
    );
}

/// Checks a cell against its field of a Table Schema.
fn check_cell(field: &Value, cell: &str) {
    let rules = &field["constraints"];
    if cell.is_empty() {
        return assert_ne!(rules["required"], true, "{}", field["name"]);
    }
    let is_typed = match field["type"].as_str().unwrap() {
        "date" => cell.parse::<jiff::civil::Date>().is_ok(),
        "number" => cell.parse::<f64>().is_ok(),
        "integer" | "year" => cell.parse::<u64>().is_ok(),
        _ => true,
    };
    let is_listed = rules["enum"].as_array().is_none_or(|all| all.contains(&cell.into()));
    let matches = rules["pattern"].as_str().is_none_or(|pattern| {
        let script = "import re, sys; sys.exit(not re.fullmatch(*sys.argv[1:]))";
        Command::new("python3")
            .args(["-X", "utf8", "-c", script, pattern, cell])
            .status()
            .unwrap()
            .success()
    });
    assert!(is_typed && is_listed && matches, "{cell} in {field}");
}

#[tokio::test]
async fn the_register_of_entries_follows_the_national_schema() {
    let archive = holding(&fonds().replace("<Comment>Minutes", "<Comment>=1+1, \"plans\"")).await;
    let (archivist, year) = (
        archive.person("A", "archivist", json!({})).await,
        jiff::Timestamp::now().strftime("%Y").to_string(),
    );
    let address = |year: &str| {
        format!(
            "/register/entries.csv?year={year}&service=FRAC_13001&archive=Archives&kind=Producteur+priv%C3%A9&activity=Justice"
        )
    };
    assert_eq!(archivist.page(&address("2001")).await.text().lines().count(), 1);
    assert_eq!(archivist.page(&address("soon")).await.status, 400);
    let file = archivist.page(&address(&year)).await;
    let mut sheet = csv::Reader::from_reader(&file.body[..]);
    let (headings, rows) =
        (sheet.headers().unwrap().clone(), Vec::from_iter(sheet.records().map(Result::unwrap)));
    assert_eq!(
        (rows.len(), &rows[0][9], &rows[0][12], &rows[0][19]),
        (1, "PORT", "'=1+1, \"plans\"", "2")
    );
    assert_eq!((&rows[0][13], &rows[0][14]), ("1950", "1962"));
    let Some(schema) = material("reference/register/schema.json") else { return };
    let schema: Value = serde_json::from_slice(&std::fs::read(schema).unwrap()).unwrap();
    let fields = schema["fields"].as_array().unwrap();
    assert!(fields.iter().map(|field| field["name"].as_str().unwrap()).eq(&headings));
    fields.iter().zip(&rows[0]).for_each(|(field, cell)| check_cell(field, cell));
}

#[tokio::test]
async fn an_attestation_proves_one_file_offline() {
    let archive = holding(&fonds()).await;
    let route = format!(
        "/chartrier/v1/units/{}/objects/BinaryMaster_1/attestation",
        archive.unit_id("North").await
    );
    archive.call("GET", &route, Value::Null).await.is_refused_as("NOT_SEALED_YET");
    let archive = archive.with_a_seal().await;
    let attestation = archive.call("GET", &route, Value::Null).await;
    assert_eq!(attestation.status, 200, "{attestation:?}");
    let proof = attestation.json()["proof"].take();
    let digest = |text: &str| hex::encode(<sha2::Sha512 as sha2::Digest>::digest(text));
    assert!(!proof.to_string().contains(&digest("South.\n")), "the proof speaks of another file");

    let chartrier = Chartrier::new();
    let verify = |proof: &str, text: &str| {
        chartrier.write("proof.json", proof);
        chartrier.write("document", text);
        chartrier.run(&["verify", "--proof", "proof.json", "document"]).code
    };
    assert_eq!(verify(&format!("\u{feff}{proof:#}\r\n"), "North.\n"), 0);
    assert_eq!(verify(&proof.to_string(), "South.\n"), 1);
    assert_eq!(
        verify(&proof.to_string().replace(&digest("North.\n"), &digest("South.\n")), "South.\n"),
        1
    );
    assert_eq!(verify("[]", "North.\n"), 1);
    assert!(!chartrier.path("chartrier-data").exists());

    let is_its_file =
        |path: &String| std::fs::read(archive.path("store").join(path)).unwrap() == b"North.\n";
    let stored = files_under(&archive.path("store")).into_iter().find(is_its_file).unwrap();
    std::fs::write(archive.path("store").join(stored), "Nortx.\n").unwrap();
    assert_eq!(archive.call("GET", &route, Value::Null).await.status, 409);
}

#[test]
fn the_command_exports_a_finding_aid_and_plain_files() {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", Sip::sample().zip());
    let ingest = chartrier.json(&["ingest", "sip.zip"]);
    let operation = ingest["operation"].as_str().unwrap();
    chartrier.succeed(&["export", "--ingest", operation, "--format", "ead", "-o", "FR_1.xml"]);
    assert!(
        std::fs::read_to_string(chartrier.path("FR_1.xml"))
            .unwrap()
            .contains("<eadid>FR_1</eadid>")
    );
    chartrier.succeed(&["export", "--ingest", operation, "--format", "files", "-o", "files.zip"]);
    assert!(
        unzipped(&std::fs::read(chartrier.path("files.zip")).unwrap())
            .keys()
            .eq(["Council/o1.txt", "Council/o2.txt"])
    );
}
