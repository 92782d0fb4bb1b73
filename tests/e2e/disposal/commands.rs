//! The three commands, as an archivist types them.

use std::io::Write;
use std::process::Stdio;

use super::*;
use crate::support::Chartrier;

fn with_office() -> (Chartrier, String) {
    let chartrier = Chartrier::new();
    chartrier.write("rules.csv", RULES);
    chartrier.write(
        "office.zip",
        office()
            .replace(
                "<ArchiveUnit id=\"Twinned\">",
                &format!("<ArchiveUnit id=\"Twinned\"><Management>{FREEZE}</Management>"),
            )
            .zip(),
    );
    chartrier.succeed(&["import", "rules", "rules.csv"]);
    let ingest = chartrier.json(&["ingest", "office.zip"])["operation"].as_str().unwrap().into();
    (chartrier, ingest)
}

fn found(chartrier: &Chartrier, title: &str) -> Value {
    chartrier.json(&["search", title])["$results"][0].clone()
}

fn id(chartrier: &Chartrier, title: &str) -> String {
    found(chartrier, title)["#id"].as_str().unwrap().into()
}

fn answering(chartrier: &Chartrier, arguments: &[&str], answer: &str) -> (Option<i32>, String) {
    let mut command = chartrier.command(arguments);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(answer.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn eliminate_shows_the_analysis_and_destroys_only_on_a_yes() {
    let (chartrier, ingest) = with_office();
    let (quayside, eliminate) = (id(&chartrier, "Quayside"), ["eliminate", "--ingest", &ingest]);
    let shown = chartrier.succeed(&[&eliminate[..], &["--dry-run"]].concat());
    for text in [
        "2 units are kept by their rules",
        "Invoices\n         a unit under it stays",
        "Twinned\n         on hold under FREEZE",
        &format!("destroy  {quayside} Quayside"),
        "1 unit, 2 objects (33 B) can be destroyed",
    ] {
        assert!(shown.contains(text), "no {text} in {shown}");
    }
    assert_eq!(answering(&chartrier, &eliminate, "").0, Some(2));
    assert_eq!(answering(&chartrier, &eliminate, "no\n").0, Some(1));
    assert_eq!(chartrier.run(&[&eliminate[..], &["--json"]].concat()).code, 2);
    assert_eq!(
        chartrier.run(&[&eliminate[..], &["--yes", "--date", "2999-01-01"]].concat()).code,
        1
    );
    assert_eq!(id(&chartrier, "Quayside"), quayside);
    let (code, told) = answering(&chartrier, &eliminate, "yes\r\n");
    assert!(code == Some(0) && told.contains("OK: 1 unit, 2 objects (33 B) destroyed"), "{told}");
    assert_eq!(found(&chartrier, "Quayside"), Value::Null);
}

#[test]
fn after_an_elimination_the_seals_verify_and_a_rebuild_brings_nothing_back() {
    let (chartrier, ingest) = with_office();
    chartrier.succeed(&["seal"]);
    let eliminated = chartrier.json(&["eliminate", "--ingest", &ingest, "--yes"]);
    assert_eq!(eliminated["summary"]["units"], json!({"DELETED": 1}));
    chartrier.succeed(&["verify"]);
    let before = chartrier.json(&["search"])["$results"].clone();
    assert_eq!(before.as_array().unwrap().len(), 4);
    for command in ["seal", "rebuild", "verify"] {
        chartrier.succeed(&[command]);
    }
    assert_eq!(chartrier.json(&["search"])["$results"], before);
}

#[test]
fn export_writes_a_branch_that_another_archive_ingests_here_and_over_http() {
    let (chartrier, _) = with_office();
    let invoices = id(&chartrier, "Invoices");
    let told = chartrier.succeed(&["export", &invoices, "--transfer", "-o", "branch.zip"]);
    assert!(told.starts_with("OK: 3 units, 3 objects in branch.zip"), "{told}");
    assert_eq!(files_under(&chartrier.path("chartrier-data/staging")), [""; 0]);
    chartrier.succeed(&["import", "rules", "rules.csv", "--data", "other"]);
    assert_eq!(chartrier.json(&["ingest", "branch.zip", "--data", "other"])["objects"], 3);

    assert_eq!(chartrier.run(&["export", &invoices, "mistyped", "-o", "none.zip"]).code, 2);
    assert!(!chartrier.path("none.zip").exists());
    let query = "\u{feff}{\"$query\": [{\"$eq\": {\"Title\": \"Quayside\"}}]}\r\n";
    chartrier
        .write("query.json", query.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let server = chartrier.serve(&[]);
    let remote = [
        "export",
        "--query",
        "query.json",
        "--usage",
        "Dissemination",
        "-o",
        "dip.zip",
        "--url",
        &server.url,
    ];
    assert_eq!(chartrier.json(&remote)["summary"]["bytes"], 10);
    assert_eq!(unzipped(&std::fs::read(chartrier.path("dip.zip")).unwrap()).len(), 2);
}

#[test]
fn reclassify_moves_named_units_or_the_top_of_an_ingest() {
    let (chartrier, ingest) = with_office();
    chartrier.write("town.zip", Sip::of_units(&plain("Town", "")).zip());
    chartrier.succeed(&["ingest", "town.zip"]);
    let [town, office, charter] = ["Town", "Office", "Charter"].map(|title| id(&chartrier, title));
    let told = chartrier.succeed(&["reclassify", "--ingest", &ingest, "--attach", &town]);
    assert!(told.starts_with("OK: 1 unit moved, with 4 descendants"), "{told}");
    chartrier.succeed(&["reclassify", &charter, "--attach", &town, "--detach", &office]);
    assert_eq!(found(&chartrier, "Charter")["#allunitups"], json!([town]));
    let cycle = chartrier.run(&["reclassify", &town, "--attach", &charter]);
    assert!(cycle.code == 1 && cycle.err.contains("RECLASSIFICATION_CYCLE"), "{cycle:?}");
}
