//! `search`, `show`, `get` and `log`.

use serde_json::json;

use crate::support::{Chartrier, Sip, files_under};

/// An archive that holds the sample, its ingest, and the id of the unit `Harbour`.
fn with_sample() -> (Chartrier, String, String) {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", Sip::sample().replace(">o2.txt<", ">../.profile<").zip());
    let operation = chartrier.json(&["ingest", "sip.zip"])["operation"].as_str().unwrap().into();
    let harbour =
        chartrier.json(&["search", "harbour"])["$results"][0]["#id"].as_str().unwrap().into();
    (chartrier, operation, harbour)
}

#[test]
fn search_takes_words_or_a_query_however_its_file_was_saved() {
    let (chartrier, _, harbour) = with_sample();
    assert_eq!(
        chartrier.succeed(&["search", "Harbour"]),
        format!("{harbour} *            Harbour\n1 unit\n")
    );
    assert_eq!(chartrier.succeed(&["search", "zeppelin", "--lang", "fr"]), "Aucun résultat\n");
    assert_eq!(chartrier.succeed(&["search", "--all"]).lines().count(), 3);
    assert!(chartrier.run(&["search", "--limit", "2"]).err.starts_with("2/3 shown"));
    let query = json!({"$match": {"Title": "budgét"}});
    let utf16 = format!("\u{feff}{query}\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [json!({"$query": [query]}).to_string().into_bytes(), utf16] {
        chartrier.write("query.json", saved);
        assert_eq!(
            chartrier.json(&["search", "--query", "query.json"])["$results"][0]["Title"],
            "Budget"
        );
    }
    chartrier.write("query.json", "{\n\"$match\": }");
    let ran = chartrier.run(&["search", "--query", "query.json"]);
    assert!(ran.code == 1 && ran.err.starts_with("query.json:2: "), "{ran:?}");
}

#[test]
fn show_and_log_tell_what_a_unit_is_and_how_it_came() {
    let (chartrier, operation, harbour) = with_sample();
    let shown = chartrier.succeed(&["show", &harbour]);
    for fact in ["Harbour\n", "BinaryMaster_1", "24 bytes", "FinalAction Keep (from ", &operation] {
        assert!(shown.contains(fact), "{fact} in {shown}");
    }
    assert_eq!(chartrier.json(&["show", &harbour])["Title"], "Harbour");
    assert!(chartrier.succeed(&["show", &harbour, "--lifecycle"]).contains("Indexing of the unit"));
    assert_eq!(chartrier.run(&["show", "../status"]).code, 1);
    assert!(chartrier.succeed(&["log"]).starts_with(&operation));
    assert!(chartrier.succeed(&["log", &operation]).contains("[CHECK_DIGEST.OK]"));
    assert_eq!(chartrier.json(&["log", &operation])["obIdIn"], "transfer-1");
}

#[test]
fn get_never_replaces_a_file_unasked_nor_keeps_an_altered_one() {
    let (chartrier, _, harbour) = with_sample();
    assert_eq!(chartrier.succeed(&["get", &harbour, "-o", "-"]), "The harbour is dredged.\n");
    chartrier.succeed(&["get", &harbour]);
    assert_eq!(std::fs::read(chartrier.path("profile")).unwrap(), b"The harbour is dredged.\n");
    assert_eq!(chartrier.run(&["get", &harbour]).code, 2);
    let objects = chartrier.path("chartrier-data/store/tenants/0/objects");
    for file in files_under(&objects) {
        std::fs::remove_file(objects.join(&file)).unwrap();
        std::fs::write(objects.join(file), "The harbour is drained.\n").unwrap();
    }
    assert_eq!(chartrier.run(&["get", &harbour, "-o", "altered"]).code, 3);
    assert!(!chartrier.path("altered").exists());
}
