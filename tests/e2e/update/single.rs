use serde_json::{Value, json};

use super::{fault, holdings, put};

#[tokio::test]
async fn an_update_is_versioned_searchable_stored_and_logged_with_both_values() {
    let archive = holdings().await;
    let id = archive.unit_id("Budget").await;
    let answer = put(&archive, &id, json!([{"$set": {"Title": "Accounts", "Shelf": "B"}}])).await;
    let diff = "- Title : \"Budget\"\n+ Title : \"Accounts\"\n+ Shelf : \"B\"";
    assert_eq!(answer.results(), [json!({"#id": id, "#version": 1, "#diff": diff})]);

    let archive = archive.reopen().await;
    let query = json!({"$query": [{"$match": {"Title": "accounts"}}], "$projection": {}});
    let found = archive.call("GET", "/access-external/v1/units", query).await.results();
    assert_eq!((found.len(), &found[0]["#version"]), (1, &json!(1)));
    assert_eq!(found[0]["#operations"][1], answer.operation());
    assert_eq!(archive.left_by(&answer.operation()), ["logbook.json", "units-000000.jsonl"]);
    assert_eq!(archive.logbook(&answer.operation()).await["evTypeProc"], "UPDATE");
    let life = archive.read(&format!("logbookunitlifecycles/{id}")).await;
    let event = life["events"].as_array().unwrap().last().unwrap();
    assert_eq!(event["outDetail"], "LFC.UNIT_METADATA_UPDATE.OK");
    let detail: Value = serde_json::from_str(event["evDetData"].as_str().unwrap()).unwrap();
    assert_eq!(
        detail["changes"][0],
        json!({"field": "Title", "before": "Budget", "after": "Accounts"})
    );
}

#[tokio::test]
async fn lists_are_edited_in_place() {
    let archive = holdings().await;
    let id = archive.unit_id("Budget").await;
    for (action, field, expected) in [
        (json!({"$add": {"Tag": ["vote", "tax"]}}), "Tag", json!(["money", "vote", "tax"])),
        (json!({"$set": {"Tag.1": "ballot"}}), "Tag", json!(["money", "ballot", "tax"])),
        (json!({"$unset": ["Tag.0"]}), "Tag", json!(["ballot", "tax"])),
        (json!({"$pull": {"Tag": ["ballot", "tax"]}}), "Tag", Value::Null),
        (json!({"$set": {"Writer.0.FullName": "Mayor"}}), "Writer", json!([{"FullName": "Mayor"}])),
        (json!({"$set": {"Writer.0.FullName": null}}), "Writer", Value::Null),
    ] {
        assert_eq!(put(&archive, &id, json!([action])).await.status, 200, "{action}");
        assert_eq!(archive.unit("Budget").await[field], expected, "{action}");
    }
}

#[tokio::test]
async fn an_update_that_changes_nothing_makes_no_version() {
    let archive = holdings().await;
    let before = archive.unit("Budget").await;
    let actions = json!([{"$set": {"Title": "Budget", "Writer": {"FullName": "Clerk"}}}, {"$unset": ["Shelf"]}]);
    let answer = put(&archive, before["#id"].as_str().unwrap(), actions).await;
    assert_eq!(answer.results()[0]["#diff"], "");
    assert_eq!(archive.unit("Budget").await, before);
}

#[tokio::test]
async fn a_refusal_names_the_field_and_keeps_the_unit() {
    let archive = holdings().await;
    let before = archive.unit("Budget").await;
    let id = before["#id"].as_str().unwrap();
    let access = |rest: &str| format!("#management.AccessRule.{rest}");
    let same = |field: &str, value: Value| (field.to_owned(), value, field.to_owned());
    for (field, value, blamed) in [
        same("Title", json!("")),
        same("Title", json!("Bell \u{7}")),
        same("StartDate", json!("2000-02-30")),
        same("EndDate", json!("1999-01-01")),
        same("DescriptionLevel", json!("Drawer")),
        same("My shelf", json!("B")),
        same("_og", json!("")),
        same("#unitups", json!([])),
        same("InheritedRules", json!("none")),
        same("ArchiveUnitProfile", json!("NO-SUCH")),
        same("ArchiveUnitProfile", json!(3)),
        same("#management", json!("none")),
        same(&access("Rules.0.Rule"), json!("APP-1")),
        same(&access("Rules.0.Start"), json!("2001-01-01")),
        same(&access("FinalAction"), json!("Keep")),
        ("Shelf".into(), json!({"#id": "x"}), "Shelf.#id".into()),
        (
            "#management.AppraisalRule.Rules".into(),
            json!([{"Rule": "APP-1"}]),
            "#management.AppraisalRule.FinalAction".into(),
        ),
    ] {
        let answer = put(&archive, id, json!([{"$set": {"Tag": "kept out", &field: value}}])).await;
        assert_eq!(fault(&answer).1, blamed, "{}", answer.text());
    }
    let renamed = put(&archive, id, json!([{"$rename": {"Title": "#id"}}])).await;
    assert_eq!(fault(&renamed).0, "UPDATE_INTERNAL_FIELD");
    assert_eq!(fault(&put(&archive, id, json!([])).await).0, "UPDATE_WITHOUT_ACTION");
    assert_eq!(put(&archive, "nothing", json!([{"$unset": ["Tag"]}])).await.status, 404);
    assert_eq!(archive.unit("Budget").await, before);

    let untitled = put(&archive, id, json!([{"$unset": ["Title"]}])).await;
    let logbook = archive.logbook(&untitled.operation()).await;
    assert_eq!(logbook["events"].as_array().unwrap().last().unwrap()["outcome"], "KO");
}

#[tokio::test]
async fn a_new_start_date_moves_the_end_of_a_rule() {
    let archive = holdings().await;
    let change = json!({"#management.AccessRule.Rules.0.StartDate": "2004-02-29"});
    put(&archive, &archive.unit_id("Budget").await, json!([{"$set": change}])).await;
    let rules = json!([{"Rule": "ACC-1", "StartDate": "2004-02-29", "EndDate": "2014-02-28"}]);
    assert_eq!(archive.unit("Budget").await["#management"]["AccessRule"]["Rules"], rules);
}

#[tokio::test]
async fn the_unit_profile_binds_every_later_update() {
    let archive = holdings().await;
    let schema = json!({"type": "object", "required": ["Tag"], "properties": {"Tag": {"type": "array", "maxItems": 2}}});
    let profile = json!([{"Identifier": "TAGGED", "Name": "Tagged", "Status": "ACTIVE", "ControlSchema": schema.to_string()}]);
    let imported = archive.call("POST", "/admin-external/v1/archiveunitprofiles", profile).await;
    let adopt = json!([{"$set": {"ArchiveUnitProfile": imported.results()[0]["Identifier"]}}]);
    let (budget, harbour) = (archive.unit_id("Budget").await, archive.unit_id("Harbour").await);
    assert_eq!(put(&archive, &harbour, adopt.clone()).await.status, 400);
    assert_eq!(put(&archive, &budget, adopt).await.status, 200);
    assert_eq!(fault(&put(&archive, &budget, json!([{"$add": {"Tag": "third"}}])).await).1, "Tag");
}
