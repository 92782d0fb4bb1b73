use serde_json::{Value, json};

use super::{everything, holdings, put, run, titled, with_actions};

fn undo(operation: &str, fields: &[&str], force: bool) -> Value {
    json!({"operationId": operation, "$fields": fields, "force": force, "dslRequest": {"$query": []}})
}

/// Without what any update changes.
fn described(mut units: Vec<Value>) -> Vec<Value> {
    for unit in units.iter_mut().filter_map(Value::as_object_mut) {
        unit.retain(|field, _| !field.starts_with('#') || field == "#management");
    }
    units
}

#[tokio::test]
async fn a_revert_restores_descriptions_and_rules_exactly() {
    let archive = holdings().await;
    let before = described(archive.units().await);
    let actions = json!([
        {"$set": {"Title": "Same", "Description_.fr": "Neuf", "#management.AccessRule.Inheritance.PreventInheritance": true}},
        {"$unset": ["Writer", "#management.AccessRule.Rules"]},
        {"$add": {"Tag": "new"}},
    ]);
    let update = run(&archive, "units", with_actions(everything(), actions)).await.is("OK");
    assert_ne!(described(archive.units().await), before);
    run(&archive, "revert/units", undo(&update.operation, &[], false)).await.is("OK");
    assert_eq!(described(archive.units().await), before);
    assert_eq!(archive.unit("Budget").await["#version"], 2);
}

#[tokio::test]
async fn a_unit_updated_since_is_only_reverted_by_force_and_keeps_its_other_changes() {
    let archive = holdings().await;
    let actions = json!([{"$set": {"Title_.fr": "Titre", "Title_.de": "Titel"}}]);
    let update = run(&archive, "units", with_actions(everything(), actions)).await.operation;
    put(&archive, &archive.unit_id("Budget").await, json!([{"$set": {"Description": "Later"}}]))
        .await;

    let refused = run(&archive, "revert/units", undo(&update, &[], false)).await.is("KO");
    assert!(refused.mentions("REVERT_OVERTAKEN"));
    assert_eq!(archive.unit("Harbour").await["#version"], 1);

    let mut forced = undo(&update, &["Title_.fr"], true);
    forced["dslRequest"] = titled("Budget");
    run(&archive, "revert/units", forced).await.is("OK");
    let budget = archive.unit("Budget").await;
    assert_eq!(
        [&budget["Title_"], &budget["Description"]],
        [&json!({"de": "Titel"}), &json!("Later")]
    );
    assert_eq!(archive.unit("Harbour").await["Title_"]["fr"], "Titre");
}

#[tokio::test]
async fn only_an_update_can_be_reverted() {
    let archive = holdings().await;
    let ingest = archive.unit("Budget").await["#opi"].take();
    let ended = run(&archive, "revert/units", undo(ingest.as_str().unwrap(), &[], true)).await;
    assert!(ended.is("KO").has("REVERT_CHECK.KO"));
}
