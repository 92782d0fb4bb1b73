//! What the derived JSON Schemas of the records cannot work out by themselves.

use chartrier_profile::field::Cardinality;
use chartrier_seda::RuleCategory;
use schemars::{Schema, SchemaGenerator, json_schema};
use serde_json::Value;

/// A field's Rust default stands in for a faulty value. It is not the default of an import.
pub(super) fn without_defaults(schema: &mut Schema) {
    let properties = schema.get_mut("properties").and_then(Value::as_object_mut);
    for property in properties.into_iter().flat_map(|all| all.values_mut()) {
        if let Some(property) = property.as_object_mut() {
            property.shift_remove("default");
        }
    }
}

pub(super) fn category(_: &mut SchemaGenerator) -> Schema {
    json_schema!({"type": "string", "enum": RuleCategory::ALL})
}

pub(super) fn categories(generator: &mut SchemaGenerator) -> Schema {
    json_schema!({"type": "array", "items": category(generator)})
}

pub(super) fn cardinality(_: &mut SchemaGenerator) -> Schema {
    json_schema!({"type": "string", "enum": Cardinality::ALL})
}
