//! Mass and bulk updates.

use serde_json::{Value, json};

use super::{everything, fault, holdings, post, run, titled, with_actions};
use crate::support::{Sip, TestArchive, unit};

#[tokio::test]
async fn a_mass_update_spares_and_reports_the_units_that_it_would_make_invalid() {
    let archive = holdings().await;
    let body = with_actions(everything(), json!([{"$set": {"StartDate": "2010-05-06"}}]));
    let ended = run(&archive, "units", body).await.is("WARNING");
    let (budget, harbour) = (archive.unit("Budget").await, archive.unit("Harbour").await);
    assert_eq!([&budget["StartDate"], &harbour["StartDate"]], ["2000-01-01", "2010-05-06"]);
    assert_eq!([&budget["#version"], &harbour["#version"]], [0, 1]);
    let report = ended.report(&archive).await;
    assert_eq!(report[0], json!({"type": "summary", "units": {"UPDATED": 1, "REFUSED": 1}}));
    let line = |unit: &Value| report.iter().find(|line| line["id"] == unit["#id"]).unwrap();
    assert_eq!(line(&budget)["findings"][0]["place"]["field"], "EndDate");
    let updated =
        json!({"type": "unit", "id": harbour["#id"], "status": "UPDATED", "fields": ["StartDate"]});
    assert_eq!(*line(&harbour), updated);
}

#[tokio::test]
async fn a_selection_must_be_within_its_threshold_and_should_not_be_empty() {
    let archive = holdings().await;
    let actions = json!([{"$set": {"Shelf": "B"}}]);
    let mut over = with_actions(everything(), actions.clone());
    over["$threshold"] = 1.into();
    assert!(run(&archive, "units", over).await.is("KO").has("CHECK_DISTRIBUTION_THRESHOLD.KO"));
    let empty = run(&archive, "units", with_actions(titled("School"), actions)).await;
    assert!(empty.is("WARNING").has("OBJECTS_LIST_EMPTY.WARNING"));
    assert!(archive.units().await.iter().all(|unit| unit["#version"] == 0));
}

#[tokio::test]
async fn a_mass_update_spans_batches() {
    let archive = TestArchive::new().await;
    let units: String =
        (0..1001).map(|n| unit(&format!("u{n}"), &format!("Draft {n}"), "")).collect();
    archive.ingest(&Sip::of_units(&units)).await.accepted();
    let replace = json!({"$target": "Title", "$controlPattern": "Draft", "$updatePattern": "Deed"});
    let body = with_actions(everything(), json!([{"$setregex": replace}]));
    let report = run(&archive, "units", body).await.is("OK").report(&archive).await;
    assert_eq!((report.len(), &report[0]["units"]), (1002, &json!({"UPDATED": 1001})));
    assert_eq!(archive.unit("Deed 1000").await["#version"], 1);
}

#[tokio::test]
async fn each_query_of_a_bulk_update_has_its_own_status() {
    let archive = holdings().await;
    let tag = |value: &str| json!([{"$add": {"Tag": value}}]);
    let queries = [
        with_actions(titled("Harbour"), tag("sea")),
        with_actions(titled("School"), tag("none")),
        with_actions(everything(), tag("all")),
        with_actions(titled("Budget"), json!([{"$set": {"_id": "x"}}])),
        with_actions(titled("Harbour"), json!([{"$unset": ["Title"]}])),
        with_actions(titled("Budget"), tag("vote")),
        with_actions(titled("Harbour"), tag("quay")),
    ];
    let ended = run(&archive, "units/bulk", json!({"queries": queries})).await.is("WARNING");
    assert!(ended.has("PREPARE_BULK_ATOMIC_UPDATE_UNIT_LIST.WARNING"));
    assert!(
        ended.has("BULK_ATOMIC_UPDATE_UNITS.KO")
            && ended.has("BULK_ATOMIC_UPDATE_FINALIZE.WARNING")
    );
    let mut lines = ended.report(&archive).await.split_off(1);
    lines.sort_by_key(|line| line["query"].as_u64());
    let statuses: Vec<_> = lines.iter().map(|line| &line["status"]).collect();
    assert_eq!(
        statuses,
        ["UPDATED", "NOT_FOUND", "AMBIGUOUS", "REFUSED", "REFUSED", "UNCHANGED", "UPDATED"]
    );
    let harbour = archive.unit("Harbour").await;
    assert_eq!([&harbour["Tag"], &harbour["#version"]], [&json!(["sea", "quay"]), &json!(1)]);

    let over = run(&archive, "units/bulk", json!({"threshold": 6, "queries": queries})).await;
    assert!(over.is("KO").has("CHECK_QUERIES_THRESHOLD.KO"));
}

#[tokio::test]
async fn a_malformed_request_is_refused_with_the_path_to_its_fault() {
    let archive = holdings().await;
    let rules = |actions: Value| json!({"dslRequest": everything(), "ruleActions": actions});
    for (route, body, field) in [
        ("units", everything(), "$action"),
        ("units", with_actions(everything(), json!([{"$unset": ["#version"]}])), "#version"),
        ("units/bulk", json!({"queries": []}), "queries"),
        ("units/bulk", json!({"queries": [everything()], "threshold": -1}), "threshold"),
        (
            "units/bulk",
            json!({"queries": [everything(), {"$query": [{"$like": 1}]}]}),
            "queries.1.$query",
        ),
        ("units/rules", rules(json!({"add": []})), "ruleActions"),
        ("units/rules", rules(json!({"add": [{"Access": {}}]})), "ruleActions.add.0"),
        (
            "units/rules",
            rules(json!({"add": [{"AccessRule": {"Rules": 1}}]})),
            "ruleActions.add.0.AccessRule.Rules",
        ),
        ("revert/units", json!({"dslRequest": {}, "operationId": "last"}), "operationId"),
    ] {
        let blamed = fault(&post(&archive, route, body).await).1;
        assert!(blamed.starts_with(field), "{route}: {blamed} is not in {field}");
    }
}
