use serde_json::json;

use super::{everything, with_actions};
use crate::support::{Chartrier, Sip};

#[test]
fn the_command_edits_a_unit_updates_many_and_undoes() {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", Sip::sample().zip());
    chartrier.succeed(&["ingest", "sip.zip"]);
    let request = with_actions(everything(), json!([{"$set": {"Tag": ["town"]}}]));
    chartrier.write("tag.json", format!("\u{feff}{request}"));
    let mass = chartrier.json(&["update", "--request", "tag.json"]);
    assert_eq!([&mass["outcome"], &mass["units"]], [&json!("OK"), &json!({"UPDATED": 3})]);
    let operation = mass["operation"].as_str().unwrap();
    let report = format!("chartrier-data/store/tenants/0/operations/{operation}/report.jsonl");
    let report = std::fs::read_to_string(chartrier.path(&report)).unwrap();
    let line: serde_json::Value = serde_json::from_str(report.lines().nth(1).unwrap()).unwrap();
    let id = line["id"].as_str().unwrap();

    let edits = [
        "--add",
        "Tag=a=b",
        "--remove",
        "Tag=town",
        "--set",
        "Writer:=[{\"FullName\": \"Clerk\"}]",
    ];
    let printed = chartrier.succeed(&[&["update", id], &edits[..]].concat());
    let lines =
        "- Tag : [\"town\"]\n+ Tag : [\"a=b\"]\n+ Writer : [{\"FullName\":\"Clerk\"}]\nVersion 2,";
    assert!(printed.starts_with(lines), "{printed}");
    assert_eq!(chartrier.succeed(&["update", id, "--unset", "Shelf"]), "Nothing changed.\n");

    let refused = chartrier.run(&["update", id, "--set", "StartDate=soon"]);
    assert!(refused.code == 1 && refused.err.starts_with("StartDate: error"), "{refused:?}");
    assert_eq!(chartrier.run(&["update", "--revert", operation]).code, 1);
    let undone = chartrier.succeed(&["update", "--revert", operation, "--force"]);
    assert!(undone.starts_with("OK: 3 updated, 0 unchanged, 0 failed"), "{undone}");
    for usage in
        [&["update", id][..], &["update", "--set", "Title=A"], &["update", id, "--set", "Title"]]
    {
        assert_eq!(chartrier.run(usage).code, 2, "{usage:?}");
    }
}
