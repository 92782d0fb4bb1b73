use serde_json::{Value, json};

use super::{Ended, everything, holdings, post, run, titled};
use crate::support::TestArchive;

async fn on_budget(archive: &TestArchive, actions: Value) -> Ended {
    run(archive, "units/rules", json!({"dslRequest": titled("Budget"), "ruleActions": actions}))
        .await
}

#[tokio::test]
async fn rules_are_added_changed_and_deleted() {
    let archive = holdings().await;
    let first = json!({"Rule": "ACC-1", "StartDate": "2000-01-01", "EndDate": "2010-01-01"});
    let later = json!({"Rule": "ACC-1", "StartDate": "2005-06-07", "EndDate": "2015-06-07"});
    let long = json!({"Rule": "ACC-2", "StartDate": "2000-01-01", "EndDate": "2050-01-01"});
    let blocked = |ids: Value| json!({"PreventInheritance": true, "PreventRulesId": ids});
    for (verb, action, expected) in [
        (
            "update",
            json!({"Rules": [{"OldRule": "ACC-1", "Rule": "ACC-2"}]}),
            json!({"Rules": [long]}),
        ),
        (
            "add",
            json!({"Rules": [{"Rule": "ACC-1", "StartDate": "2000-01-01"}]}),
            json!({"Rules": [long, first]}),
        ),
        (
            "add",
            json!({"Rules": [{"Rule": "ACC-1", "StartDate": "2000-01-01T00:00:00.000Z"}]}),
            json!({"Rules": [long, first]}),
        ),
        (
            "add",
            json!({"Rules": [{"Rule": "ACC-1", "StartDate": "2005-06-07"}]}),
            json!({"Rules": [long, first, later]}),
        ),
        ("delete", json!({"Rules": [{"Rule": "ACC-1"}]}), json!({"Rules": [long]})),
        (
            "update",
            json!({"Rules": [{"OldRule": "ACC-2", "DeleteStartDate": true}]}),
            json!({"Rules": [{"Rule": "ACC-2"}]}),
        ),
        ("delete", json!({"Rules": [{"Rule": "ACC-2"}]}), Value::Null),
        (
            "add",
            json!({"PreventInheritance": "true", "PreventRulesId": ["ACC-1"]}),
            json!({"Inheritance": blocked(json!(["ACC-1"]))}),
        ),
        (
            "add",
            json!({"PreventRulesId": ["ACC-2"]}),
            json!({"Inheritance": blocked(json!(["ACC-1", "ACC-2"]))}),
        ),
        (
            "update",
            json!({"PreventRulesId": ["ACC-2"]}),
            json!({"Inheritance": blocked(json!(["ACC-2"]))}),
        ),
        (
            "delete",
            json!({"PreventRulesId": ["ACC-2"]}),
            json!({"Inheritance": blocked(json!([]))}),
        ),
        ("delete", Value::Null, Value::Null),
    ] {
        on_budget(&archive, json!({verb: [{"AccessRule": action}]})).await.is("OK");
        let rules = &archive.unit("Budget").await["#management"]["AccessRule"];
        assert_eq!(*rules, expected, "{verb} {action}");
    }
    assert_eq!(archive.unit("Harbour").await["#version"], 0);
}

#[tokio::test]
async fn a_hold_is_placed_then_given_an_end() {
    let archive = holdings().await;
    let hold = json!({"Rule": "HOLD-1", "HoldOwner": "Court", "PreventRearrangement": true});
    on_budget(&archive, json!({"add": [{"HoldRule": {"Rules": [hold]}}]})).await.is("OK");
    let end = json!({"OldRule": "HOLD-1", "HoldEndDate": "2030-01-01", "DeleteHoldOwner": true});
    on_budget(&archive, json!({"update": [{"HoldRule": {"Rules": [end]}}]})).await.is("OK");
    assert_eq!(
        archive.unit("Budget").await["#management"]["HoldRule"]["Rules"],
        json!([{"Rule": "HOLD-1", "EndDate": "2030-01-01", "HoldEndDate": "2030-01-01", "PreventRearrangement": true}])
    );
}

#[tokio::test]
async fn actions_that_no_unit_could_take_fail_the_operation() {
    let archive = holdings().await;
    let add = |category: &str, action: Value| json!({"add": [{category: action}]});
    let access = |rule: Value| add("AccessRule", json!({"Rules": [rule]}));
    for (actions, code) in [
        (access(json!({"Rule": "ACC-9"})), "UPDATE_UNKNOWN_RULE"),
        (access(json!({"Rule": "APP-1"})), "UPDATE_RULE_MISPLACED"),
        (access(json!({"StartDate": "2000-01-01"})), "UPDATE_MEMBER_MISSING"),
        (access(json!({"Rule": "ACC-2", "StartDate": "9000-01-01"})), "UPDATE_BAD_RULE_DATE"),
        (add("AccessRule", json!({"PreventRulesId": ["ACC-9"]})), "UPDATE_UNKNOWN_RULE"),
        (add("AppraisalRule", json!({"Rules": [{"Rule": "APP-1"}]})), "UPDATE_FINAL_ACTION_NEEDED"),
        (add("AppraisalRule", json!({"FinalAction": "Copy"})), "UPDATE_FINAL_ACTION_NEEDED"),
        (add("ClassificationRule", json!({"ClassificationLevel": "Hush"})), "UPDATE_UNKNOWN_LEVEL"),
        (
            json!({"addOrUpdateMetadata": {"ArchiveUnitProfile": "NO-SUCH"}}),
            "UPDATE_UNUSABLE_PROFILE",
        ),
    ] {
        assert!(on_budget(&archive, actions.clone()).await.is("KO").mentions(code), "{actions}");
    }
    assert_eq!(archive.unit("Budget").await["#version"], 0);
}

#[tokio::test]
async fn actions_of_any_shape_are_refused_or_run_to_their_end() {
    let (archive, mut random) = (holdings().await, fastrand::Rng::with_seed(5));
    let values = json!([null, true, 3, "ACC-2", "2001-02-03", [], ["ACC-1"], {}, [{"Rule": "ACC-1"}], [{"OldRule": "ACC-1", "Rule": 4}]]);
    let names =
        ["Rules", "FinalAction", "PreventInheritance", "PreventRulesId", "PreventRulesIdToAdd"];
    for _ in 0..60 {
        let (verb, name) =
            (random.choice(["add", "update", "delete"]).unwrap(), random.choice(names).unwrap());
        let actions = json!({verb: [{"AccessRule": {name: values[random.usize(..10)]}}]});
        let answer = post(
            &archive,
            "units/rules",
            json!({"dslRequest": everything(), "ruleActions": actions}),
        )
        .await;
        assert!(matches!(answer.status, 202 | 400), "{actions}: {answer:?}");
        if answer.status == 202 {
            assert!(
                !Ended::of(&archive, answer.operation()).await.mentions("SERVICE_FAULT"),
                "{actions}"
            );
        }
    }
}
