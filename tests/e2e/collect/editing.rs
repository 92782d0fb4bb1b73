//! Searching, changing, moving and removing staged units.

use serde_json::{Value, json};

use super::{Deposit, archive_with_rules, assert_refused, id_of, ok};
use crate::support::TestArchive;

const FILES: [(&str, &str); 3] =
    [("A/B/one.txt", "One.\n"), ("A/B/two.txt", "Two.\n"), ("A/three.txt", "Three.\n")];

#[tokio::test]
async fn queries_follow_the_tree_and_edits_reach_the_archive() {
    let archive = TestArchive::new().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    ok(deposit.upload(&FILES).await);
    let id = async |title| id_of(&deposit.unit(title).await);
    let (a, b, one) = (id("A").await, id("B").await, id("one.txt").await);
    let facet = json!({"$name": "levels", "$terms": {"$field": "DescriptionLevel", "$size": 5}});
    let query = json!({"$roots": [a], "$query": [{"$exists": "#id", "$depth": 1}], "$projection": {}, "$facets": [facet]});
    let found = ok(deposit.call("GET", "units", query).await).json();
    assert_eq!(
        (&found["$hits"]["total"], &found["$facetResults"][0]["buckets"][0]["count"]),
        (&json!(2), &json!(1))
    );

    let retitle =
        |roots: Value| json!({"$roots": roots, "$action": [{"$set": {"Title": "First"}}]});
    let queries = json!({"queries": [retitle(json!([one])), retitle(json!([a, b]))]});
    let results = deposit.call("POST", "units/bulk", queries).await.json()["$results"].take();
    assert_eq!([&results[0]["status"], &results[1]["status"]], ["OK", "KO"]);
    let place = |unit: &str, parent: &str| json!([{"$roots": [unit], "$action": [{"$set": {"#unitups": [parent]}}]}]);
    assert_refused(
        &deposit.call("POST", "reclassification", place(&a, &b)).await,
        400,
        "STAGED_CYCLE",
    );
    let moved = ok(deposit.call("POST", "reclassification", place(&one, &a)).await);
    assert_eq!(archive.logbook(&moved.operation()).await["evType"], "COLLECT_RECLASSIFICATION");
    ok(deposit.call("POST", "deletion/action", json!({"dslRequest": {"$roots": [b]}})).await);
    assert_eq!(deposit.titles().await, ["A", "First", "three.txt"]);

    deposit.send().await.accepted();
    assert_eq!((archive.units().await.len(), archive.groups().await.len()), (3, 2));
}

#[tokio::test]
async fn only_what_is_due_with_all_that_it_holds_is_eliminated() {
    let archive = archive_with_rules().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    let sheet = "File;Management.AppraisalRule.Rule;Management.AppraisalRule.StartDate;Management.AppraisalRule.FinalAction\n\
        A;TEN;1990-01-01;Destroy\nA/three.txt;;;Keep\n";
    ok(deposit.upload(&[&FILES[..], &[("metadata.csv", sheet)]].concat()).await);
    let query = json!({"$query": [{"$eq": {"#uploadPath": "A/B/one.txt"}}], "$projection": {}});
    let heir = deposit.call("GET", "unitsWithInheritedRules", query).await.results().remove(0);
    assert_eq!(heir["InheritedRules"]["AppraisalRule"]["Rules"][0]["EndDate"], "2000-01-01");
    let on = |date: &str| json!({"date": date, "dslRequest": {"$query": [{"$exists": "#id"}]}});
    ok(deposit.call("POST", "elimination/action", on("1999-01-01")).await);
    assert_eq!(deposit.units().await.len(), 5);
    ok(deposit.call("POST", "elimination/action", on("2020-01-01")).await);
    assert_eq!(deposit.titles().await, ["A", "three.txt"]);
}

#[tokio::test]
async fn requests_that_add_units_at_once_lose_none() {
    let archive = TestArchive::new().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    let add = |number: u32| deposit.call("POST", "units", json!({"Title": number.to_string()}));
    let answers = futures_util::future::join_all((0..40).map(add)).await;
    assert!(answers.iter().all(|answer| answer.status == 200), "{answers:?}");
    assert_eq!(deposit.units().await.len(), 40);
    let kept = crate::support::files_under(&archive.path("staging"));
    assert!(kept.len() < 40, "old revisions and their pages are left: {kept:#?}");
}
