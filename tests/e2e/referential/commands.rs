//! `chartrier import`, `list` and `identify`.

use super::formats::{CONTAINER_FILE, signature_file};
use super::profiles::GRAMMAR;
use super::*;
use crate::support::Chartrier;

#[test]
fn a_second_import_shows_the_difference_and_waits_for_replace() {
    let chartrier = Chartrier::new();
    chartrier.write(
        "rules.csv",
        format!("{RULES_HEADER}A1,DCOMM,Privacy,,50,ans\nA2,DUA,Bills,,10,ans\n"),
    );
    assert!(chartrier.succeed(&["import", "rules", "rules.csv", "--dry-run"]).contains("2 to add"));
    assert_eq!(chartrier.json(&["list", "rules"]), json!([]));
    assert!(chartrier.succeed(&["import", "rules", "rules.csv"]).contains("Imported: 2 added"));
    chartrier.write("rules.csv", format!("{RULES_HEADER}A1,DCOMM,Privacy,,75,ans\n"));
    let ran = chartrier.run(&["import", "rules", "rules.csv"]);
    assert_eq!(ran.code, 1);
    assert!(
        ran.out.starts_with("~ A1\n    RuleDuration: 50 → 75\n- A2\n")
            && ran.out.contains("--replace"),
        "{ran:?}"
    );
    let bills = chartrier.succeed(&[
        "list",
        "rules",
        "--query",
        r#"{"$eq": {"RuleType": "AppraisalRule"}}"#,
    ]);
    assert_eq!(bills.lines().skip(1).collect::<Vec<_>>(), ["A2\tAppraisalRule\t10\tYEAR\tBills"]);
    assert_eq!(
        chartrier.json(&["import", "rules", "rules.csv", "--replace"])["removed"],
        json!(["A2"])
    );
    chartrier.succeed(&["list", "rules", "--export", "out.csv"]);
    let export = std::fs::read_to_string(chartrier.path("out.csv")).unwrap();
    assert_eq!(export, format!("\u{feff}{RULES_HEADER}A1,AccessRule,Privacy,,75,YEAR\n"));
}

#[test]
fn a_fault_is_printed_with_its_file_its_row_and_its_column() {
    let chartrier = Chartrier::new();
    chartrier.write("règles.csv", format!("{RULES_HEADER}A1,DCOMM,Privacy,,fifty,ans\n"));
    let ran = chartrier.run(&["import", "rules", "règles.csv"]);
    assert!(
        ran.code == 1 && ran.err.starts_with("règles.csv:2: RuleDuration: error: “fifty”"),
        "{ran:?}"
    );
    assert_eq!(chartrier.run(&["import", "rules", "absent.csv"]).code, 2);
}

#[test]
fn a_list_longer_than_any_page_comes_whole() {
    let chartrier = Chartrier::new();
    let rows: String = (0..10_001).map(|number| format!("A{number},Agency\n")).collect();
    chartrier.write("agencies.csv", format!("Identifier,Name\n{rows}"));
    chartrier.succeed(&["import", "agencies", "agencies.csv"]);
    let list = chartrier.succeed(&["list", "agencies"]);
    assert_eq!((list.lines().count(), list.lines().last()), (10_003, Some("A10000\tAgency\t")));
}

#[test]
fn a_schema_file_makes_its_archive_profile() {
    let chartrier = Chartrier::new();
    chartrier.write("minutes.rng", GRAMMAR);
    chartrier.succeed(&["import", "profiles", "minutes.rng"]);
    assert!(chartrier.succeed(&["list", "profiles"]).ends_with("minutes\tACTIVE\tRNG\tminutes\n"));
    assert!(chartrier.run(&["import", "profiles", "minutes.rng"]).err.contains("PROFILE_HAS_FILE"));
    assert_eq!(
        chartrier.json(&["import", "profiles", "minutes.rng", "--replace"])["changed"],
        json!(["minutes"])
    );
}

#[test]
fn identify_goes_by_content_with_the_built_in_or_the_given_signatures() {
    let chartrier = Chartrier::new();
    chartrier.write("in/a", "TIDE 6m\n");
    chartrier.write("in/deep/b", Sip::zip_of(&[("tide.table".into(), b"6m".into())]));
    chartrier.write("in/c", [0, 159, 146, 150]);
    assert_eq!(
        chartrier.succeed(&["identify", "in"]),
        "x-fmt/111\tin/a\nUNKNOWN\tin/c\nx-fmt/263\tin/deep/b\n"
    );
    chartrier.write("s.xml", signature_file(1));
    chartrier.write("c.xml", CONTAINER_FILE);
    let ran = chartrier.run(&[
        "identify",
        "--signatures",
        "s.xml",
        "--containers",
        "c.xml",
        "in/a",
        "absent",
        "in/deep",
    ]);
    assert_eq!((ran.code, ran.out.as_str()), (2, "test/1\tin/a\ntest/2\tin/deep/b\n"));
    assert_eq!(chartrier.run(&["identify", "--signatures", "c.xml", "in"]).code, 1);
    assert!(!chartrier.path("chartrier-data").exists());
}
