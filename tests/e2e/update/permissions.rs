use serde_json::{Value, json};

use super::{Ended, everything, holdings, put, titled, with_actions};
use crate::support::{Answer, TestArchive};

/// Imports an active contract on every agency, and returns its identifier.
async fn contract(archive: &TestArchive, mut terms: Value) -> String {
    (terms["Identifier"], terms["Name"]) = ("NARROW".into(), "Narrow".into());
    (terms["Status"], terms["EveryOriginatingAgency"]) = ("ACTIVE".into(), true.into());
    let answer = archive.call("POST", "/admin-external/v1/accesscontracts", json!([terms])).await;
    answer.results()[0]["Identifier"].as_str().unwrap().into()
}

async fn under(archive: &TestArchive, contract: &str, line: &str, body: Value) -> Answer {
    let (method, route) = line.split_once(' ').unwrap();
    let request = archive.request(method, &format!("/access-external/v1/{route}"));
    archive.send(request.header("X-Access-Contract-Id", contract), body.to_string()).await
}

/// Each kind of request that makes these actions on `Budget`.
async fn requests(archive: &TestArchive, actions: Value) -> Vec<(String, Value)> {
    let selection = with_actions(titled("Budget"), actions.clone());
    vec![
        (format!("PUT units/{}", archive.unit_id("Budget").await), json!({"$action": actions})),
        ("POST units/bulk".into(), json!({"queries": [selection]})),
        ("POST units".into(), selection),
    ]
}

#[tokio::test]
async fn a_contract_that_only_reads_updates_nothing() {
    let archive = holdings().await;
    let reader = contract(&archive, json!({"WritingPermission": false})).await;
    let mut all = requests(&archive, json!([{"$unset": ["Tag"]}])).await;
    let ingest = archive.unit("Budget").await["#opi"].take();
    all.push(("POST revert/units".into(), json!({"dslRequest": {}, "operationId": ingest})));
    for (line, body) in all {
        assert_eq!(under(&archive, &reader, &line, body).await.status, 401, "{line}");
    }
}

#[tokio::test]
async fn a_contract_for_descriptions_reaches_neither_rules_nor_profiles() {
    let archive = holdings().await;
    let terms = json!({"WritingPermission": true, "WritingRestrictedDesc": true});
    let writer = contract(&archive, terms).await;
    let rules =
        json!({"dslRequest": everything(), "ruleActions": {"delete": [{"AccessRule": null}]}});
    let mut refused = vec![("POST units/rules".to_owned(), rules)];
    for action in [
        json!({"$unset": ["#management.AccessRule"]}),
        json!({"$set": {"ArchiveUnitProfile": "ANY"}}),
        json!({"$rename": {"#management": "Notes"}}),
    ] {
        refused.extend(requests(&archive, json!([action])).await);
    }
    for (line, body) in refused {
        assert_eq!(under(&archive, &writer, &line, body).await.status, 401, "{line}");
    }
    for (line, body) in requests(&archive, json!([{"$push": {"Tag": "fine"}}])).await {
        assert!(under(&archive, &writer, &line, body).await.status < 300, "{line}");
    }
    archive.idle().await;
    let id = archive.unit_id("Budget").await;
    let freed = put(&archive, &id, json!([{"$unset": ["#management"]}])).await.operation();
    let undo = json!({"dslRequest": {}, "operationId": freed});
    let revert = under(&archive, &writer, "POST revert/units", undo).await.operation();
    assert!(Ended::of(&archive, revert).await.is("WARNING").mentions("REVERT_RESTRICTED"));
    assert_eq!(archive.unit("Budget").await["#version"], 4);
}

#[tokio::test]
async fn a_unit_that_the_contract_hides_is_never_updated() {
    let archive = holdings().await;
    let terms = json!({"WritingPermission": true, "RootUnits": [archive.unit_id("Harbour").await]});
    let (narrow, actions) = (contract(&archive, terms).await, json!([{"$set": {"Shelf": "B"}}]));
    let mut statuses = Vec::new();
    for (line, body) in requests(&archive, actions.clone()).await {
        statuses.push(under(&archive, &narrow, &line, body).await.status);
    }
    assert_eq!(statuses, [404, 202, 202]);
    under(&archive, &narrow, "POST units", with_actions(everything(), actions)).await;
    archive.idle().await;
    assert_eq!(archive.unit("Budget").await["#version"], 0);
    assert_eq!(archive.unit("Harbour").await["#version"], 1);
}
