use serde_json::{Value, json};

use super::{shared_files, summary};
use crate::UnitProfile;

fn letter() -> UnitProfile {
    let schema = json!({
        "$schema": "http://vitam-json-schema.org/draft-04/schema#", "id": "http://example.com/root.json",
        "additionalProperties": false, "required": ["Title"],
        "definitions": {"day": {"type": "string", "pattern": "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"}},
        "properties": {
            "Title": {"type": "string", "minLength": 2},
            "SentDate": {"anyOf": [{"$ref": "#/definitions/day"}, {"format": "date-time-vitam"}]},
            "Writer": {"maxItems": 1, "items": {"required": ["FullName"], "properties": {"FullName": {}}}},
            "#management": {"properties": {"AppraisalRule": {"properties": {"FinalAction": {"enum": ["Keep"]}}}}}
        }
    });
    UnitProfile::parse(&schema.to_string()).unwrap()
}

#[test]
fn the_fields_are_those_that_hold_values() {
    assert_eq!(letter().fields(), ["Title", "SentDate", "FullName", "FinalAction"]);
}

#[test]
fn what_the_archive_adds_is_ignored() {
    let unit = json!({"Title": "To the mayor", "#id": "a", "SedaVersion": "2.2", "SentDate": "2020-01-02T03:04:05"});
    assert_eq!(letter().validate(&unit), []);
    let closed = UnitProfile::parse(r#"{"additionalProperties": false}"#).unwrap();
    assert_eq!(closed.validate(&json!({"#management": {}})), []);
    assert_eq!(
        summary(&closed.validate(&json!({"#management": {"AccessRule": {}}}))),
        ["FIELD_NOT_ALLOWED #management"]
    );
}

#[test]
fn each_fault_names_its_field() {
    let unit = json!({
        "SentDate": "soon", "Writer": [{"FullName": "A"}, {}], "Tag": ["x"],
        "#management": {"AppraisalRule": {"FinalAction": "Destroy"}}
    });
    let mut faults = summary(&letter().validate(&unit));
    faults.sort();
    let expected = [
        "FIELD_MISSING Title",
        "FIELD_MISSING Writer.1.FullName",
        "FIELD_NOT_ALLOWED Tag",
        "FIELD_NOT_LISTED #management.AppraisalRule.FinalAction",
        "FIELD_NO_ALTERNATIVE SentDate",
        "FIELD_TOO_MANY Writer",
    ];
    assert_eq!(faults, expected);
}

#[test]
fn faulty_schemas_are_refused_with_their_cause() {
    let link = |n: usize| {
        (
            format!("d{n}"),
            json!({"allOf": vec![json!({"$ref": format!("#/definitions/d{}", n + 1)}); 3]}),
        )
    };
    let links: serde_json::Map<_, _> =
        (0..20).map(link).chain([("d20".into(), json!({}))]).collect();
    for (schema, expected) in [
        (
            r#"{"properties": {"A": {"type": ["word"]}}}"#.into(),
            "PROFILE_INVALID properties.A.type.0",
        ),
        (r#"{"properties": "A": {}}"#.into(), "PROFILE_NOT_JSON"),
        (r##"{"$ref": "#/definitions/none"}"##.into(), "SCHEMA_DANGLING_REFERENCE"),
        ("[]".into(), "SCHEMA_NOT_AN_OBJECT"),
        ("[".repeat(100_000), "PROFILE_NOT_JSON"),
        (json!({"definitions": links}).to_string(), "PROFILE_EXPANDS_TOO_FAR"),
    ] {
        assert_eq!(summary(&[UnitProfile::parse(&schema).err().unwrap()]), [expected]);
    }
}

#[test]
fn a_schema_may_be_recursive() {
    let profile =
        UnitProfile::parse(r##"{"type": "object", "properties": {"Part": {"$ref": "#"}}}"##)
            .unwrap();
    assert_eq!(
        summary(&profile.validate(&json!({"Part": {"Part": 1}}))),
        ["FIELD_WRONG_TYPE Part.Part"]
    );
    assert!(!UnitProfile::parse(r##"{"$ref": "#"}"##).unwrap().validate(&json!({})).is_empty());
}

#[test]
fn the_reference_schemas_load_unless_they_are_faulty() {
    for file in shared_files(&["conformance/data/archiveUnitProfiles"], "json") {
        let notices: Value = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
        let faulty = ["incorrect_scheme", "unknown_type"]
            .iter()
            .any(|mark| file.to_string_lossy().contains(mark));
        assert_eq!(
            UnitProfile::parse(notices[0]["ControlSchema"].as_str().unwrap()).is_err(),
            faulty,
            "{file:?}"
        );
    }
}
