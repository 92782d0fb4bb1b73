use serde_json::{Value, json};

use crate::Actions;

fn unit() -> Value {
    json!({"T": "Plan 12", "L": ["a", "b"], "W": [{"N": "x"}, {"N": "y"}], "C": 2})
}

#[test]
fn each_action_changes_its_field() {
    let replace = |target, from, to| json!({"$target": target, "$controlPattern": from, "$updatePattern": to});
    let cases = json!([
        [{"$set": {"A.B": 1}}, "A", {"B": 1}],
        [{"$set": {"W.1.N": "z"}}, "W", [{"N": "x"}, {"N": "z"}]],
        [{"$set": {"L[2]": "c"}}, "L", ["a", "b", "c"]],
        [{"$unset": ["L.0", "Absent.X"]}, "L", ["b"]],
        [{"$unset": ["W.N"]}, "W", [{}, {}]],
        [{"$setregex": replace("T", "(\\d)", "$1e\\$")}, "T", "Plan 1e$2e$"],
        [{"$setregex": replace("W.N", "x", "")}, "W", [{"N": ""}, {"N": "y"}]],
        [{"$add": {"L": ["b", "c"]}}, "L", ["a", "b", "c"]],
        [{"$add": {"T": "More"}}, "T", ["Plan 12", "More"]],
        [{"$push": {"L": {"$each": ["b"]}}}, "L", ["a", "b", "b"]],
        [{"$pull": {"W": [{"N": "x"}]}}, "W", [{"N": "y"}]],
        [{"$pull": {"T": ["other"]}}, "T", "Plan 12"],
        [{"$pop": {"L": -1}}, "L", ["b"]],
        [{"$inc": {"C": -5}}, "C", -3],
        [{"$min": {"C": 1.5}}, "C", 1.5],
        [{"$max": {"C": 1}}, "C", 2],
        [{"$rename": {"C": "D"}}, "D", 2],
    ]);
    for case in cases.as_array().unwrap() {
        let mut unit = unit();
        Actions::parse(&json!([case[0]])).unwrap().apply(unit.as_object_mut().unwrap()).unwrap();
        assert_eq!(unit[case[1].as_str().unwrap()], case[2], "{}", case[0]);
    }
}

#[test]
fn a_change_that_cannot_be_made_leaves_the_document_whole() {
    let deep = (0..70).fold(json!(1), |value, _| json!([value]));
    let cases = [
        (json!({"$set": {"A": deep}}), "QUERY_TOO_DEEP"),
        (json!({"$set": {"W.N": 1}}), "UPDATE_POSITION_NEEDED"),
        (json!({"$set": {"L.9": 1}}), "UPDATE_POSITION_NEEDED"),
        (json!({"$set": {"T.x": 1}}), "UPDATE_THROUGH_VALUE"),
        (json!({"$inc": {"T": 1}}), "UPDATE_WRONG_KIND"),
        (json!({"$inc": {"C": i64::MAX}}), "UPDATE_WRONG_KIND"),
    ];
    for (action, code) in cases {
        let mut changed = unit();
        let actions = Actions::parse(&json!([{"$unset": ["L.0"]}, action])).unwrap();
        assert_eq!(actions.apply(changed.as_object_mut().unwrap()).unwrap_err().code, code);
        assert_eq!(changed, unit());
    }
}

#[test]
fn actions_tell_what_they_touch() {
    let list = json!([{"$pull": {"#unitups": ["a"]}, "$add": {"#unitups": ["b"]}}, {"$rename": {"A": "_b"}}]);
    let actions = Actions::parse_request(&json!({"$action": list})).unwrap();
    assert_eq!(actions.fields(), ["#unitups", "A", "_b"]);
    assert_eq!(actions.added("#unitups"), ["b"]);
    let fault = Actions::parse(&json!([{"$set": {"A..B": 1}}])).unwrap_err();
    assert_eq!(fault.place.field.as_deref(), Some("$action[0].$set.A..B"));
}
