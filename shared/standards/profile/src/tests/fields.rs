use serde_json::json;

use super::{garble, shared_files, summary};
use crate::field::{self, Cardinality, Field, FieldType};

const INVOICE: &str = include_str!("samples/external-schema-definition.json");

pub(super) fn invoice() -> Vec<Field> {
    field::read_external_schema(INVOICE.as_bytes()).unwrap()
}

fn permit() -> String {
    let scheme = json!({
        "requiredProperties": ["kind"],
        "definitions": {"day": {"type": "string", "format": "date"}},
        "properties": {
            "kind": {"title": "Kind", "enum": ["B", "D"], "enumNames": ["Building", "Demolition"], "default": "B"},
            "number": {"type": "string", "readonly": true, "facets": {"pattern": "^[0-9]+$", "maxLength": "4"}},
            "granted": {"$ref": "#/definitions/day"},
            "plots": {"type": "array", "maxItems": 2, "items": {
                "required": ["area"], "properties": {"area": {"type": "number", "minimum": 0, "exclusiveMinimum": true}}
            }}
        }
    });
    scheme.to_string()
}

#[test]
fn an_external_schema_nests_by_path_in_any_order() {
    let fields = invoice();
    let all = field::flatten(&fields);
    assert_eq!((fields.len(), all.len(), fields[0].label.as_str()), (1, 9, "Facture"));
    assert_eq!(fields[0].children[2].cardinality, Cardinality::ManyRequired);
    assert_eq!(
        fields[0].children[2].children[0],
        Field::new("Invoice.FactDetail.ItemQty", FieldType::Long, Cardinality::OneRequired)
    );
    let utf16: Vec<u8> =
        INVOICE.replace("LONG", " long").encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(field::read_external_schema(&utf16).unwrap(), fields);
}

#[test]
fn every_fault_of_an_external_schema_is_named() {
    let entry = |path, kind| json!({"Path": path, "Type": kind, "Cardinality": "ONE"});
    let entries = json!([
        entry("A", "MONEY"), entry("A.B", "TEXT"), entry("A.B", "TEXT"), entry("C.D", "TEXT"), entry("A.B.E", "TEXT"),
        entry("F G", "TEXT"), {"Path": "H", "FieldName": "I", "Type": "TEXT", "Cardinality": "TWO"}, {}
    ]);
    let expected = [
        "FIELD_TYPE_UNKNOWN A",
        "FIELD_CARDINALITY_UNKNOWN H",
        "FIELD_NAME_DIFFERS H",
        "FIELD_WITHOUT_PATH",
        "FIELD_DUPLICATE A.B",
        "FIELD_PARENT_MISSING C.D",
        "FIELD_PARENT_NOT_AN_OBJECT A.B.E",
        "FIELD_NAME_INVALID F G",
    ];
    assert_eq!(
        summary(&field::read_external_schema(entries.to_string().as_bytes()).unwrap_err()),
        expected
    );
}

#[test]
fn a_manifests_text_is_checked_and_typed() {
    let detail = json!([{"ItemQty": ["3"], "ItemUnitPrice": ["1.5"]}]);
    let mut unit = json!({"Invoice": [{"FactDate": ["2024-02-29"], "FactNum": ["7"], "Paid": ["oui"], "FactDetail": detail}]});
    assert_eq!(field::validate(&invoice(), &unit), []);
    field::type_values(&invoice(), &mut unit);
    assert_eq!(unit["Invoice"][0]["FactDetail"], json!([{"ItemQty": [3], "ItemUnitPrice": [1.5]}]));
    assert_eq!(unit["Invoice"][0]["Paid"], json!([true]));
    let unit = json!({"Invoice": {"FactDate": "2023-02-29", "FactNum": ["1", "2"], "FactDetail": [{}, {"ItemQty": 1.5}]}});
    let expected = [
        "FIELD_WRONG_TYPE Invoice.FactDate",
        "FIELD_TOO_MANY Invoice.FactNum",
        "FIELD_MISSING Invoice.FactDetail.0.ItemQty",
        "FIELD_WRONG_TYPE Invoice.FactDetail.1.ItemQty",
    ];
    assert_eq!(summary(&field::validate(&invoice(), &unit)), expected);
}

#[test]
fn a_scheme_is_read_in_maarchs_dialect() {
    let fields = field::read_scheme(permit().as_bytes()).unwrap();
    assert_eq!(
        (fields[0].cardinality, fields[0].choices[1].name.as_str()),
        (Cardinality::OneRequired, "Demolition")
    );
    assert_eq!(
        (&fields[0].default, fields[1].read_only, fields[2].kind),
        (&Some(json!("B")), true, FieldType::Date)
    );
    assert_eq!(serde_json::from_value::<Vec<Field>>(json!(fields)).unwrap(), fields);
    assert_eq!(
        field::validate(&fields, &json!({"kind": "D", "number": 12, "plots": [{"area": "0.5"}]})),
        []
    );
    let faults =
        field::validate(&fields, &json!({"kind": "X", "number": "12345", "plots": [{"area": 0}]}));
    assert_eq!(
        summary(&faults),
        ["FIELD_NOT_LISTED kind", "FIELD_TOO_LONG number", "FIELD_OUT_OF_BOUNDS plots.area"]
    );
    let faulty =
        permit().replace(r#""Building","#, "").replace("\"number\",\"min", "\"real\",\"min");
    let faults = field::read_scheme(faulty.as_bytes()).unwrap_err();
    assert_eq!(summary(&faults), ["SCHEME_ENUM_NAMES kind", "FIELD_TYPE_UNKNOWN plots.area"]);
}

#[test]
fn an_extension_adds_or_replaces_fields() {
    let mut fields = field::read_scheme(permit().as_bytes()).unwrap();
    let extension =
        br#"{"properties": {"number": {"type": "integer"}, "appeal": {"type": "boolean"}}}"#;
    field::extend(&mut fields, field::read_scheme(extension).unwrap());
    assert_eq!(
        (fields.len(), fields[1].kind, fields[4].kind),
        (5, FieldType::Long, FieldType::Boolean)
    );
}

#[test]
fn the_reference_schemes_load_and_validate() {
    for file in shared_files(&["reference/schemes"], "json") {
        let fields = field::read_scheme(&std::fs::read(file).unwrap()).unwrap();
        let unit =
            json!({"reference_addresses": [{"address_type": "Secondaire", "postCode": "north"}]});
        assert_eq!(
            summary(&field::validate(&fields, &unit)),
            ["FIELD_WRONG_TYPE reference_addresses.postCode"]
        );
    }
}

#[test]
fn a_garbled_definition_gives_fields_or_says_why_not() {
    let mut random = fastrand::Rng::with_seed(11);
    for _ in 0..500 {
        let external = field::read_external_schema(&garble(INVOICE, &mut random));
        for outcome in [external, field::read_scheme(&garble(&permit(), &mut random))] {
            assert!(outcome.map_or_else(|findings| findings.len(), |fields| fields.len()) > 0);
        }
    }
}
