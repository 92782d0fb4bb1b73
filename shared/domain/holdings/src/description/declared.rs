//! What a scheme's fields do besides being validated: give defaults, and resist changes.

use chartrier_finding::Finding;
use chartrier_profile::field::{self, Cardinality, Field};
use serde_json::{Map, Value, json};

use super::{each, messages};

/// Gives its default to each field that is missing where its parent is present.
pub(super) fn fill_defaults(fields: &[Field], holder: &mut Map<String, Value>) {
    for field in fields {
        match (holder.get_mut(&field.name), &field.default) {
            (None, Some(default)) => drop(holder.insert(field.name.clone(), default.clone())),
            (Some(Value::Object(inner)), _) => fill_defaults(&field.children, inner),
            (Some(Value::Array(items)), _) => (items.iter_mut().filter_map(Value::as_object_mut))
                .for_each(|inner| fill_defaults(&field.children, inner)),
            _ => {}
        }
    }
}

pub(super) fn check_default(field: &Field) -> Result<(), Finding> {
    let Some(default) = &field.default else { return Ok(()) };
    let faults = field::validate(std::slice::from_ref(field), &json!({&field.name: default}));
    if faults.is_empty() {
        Ok(())
    } else {
        Err(messages::default_refused(default).at_field(&field.path))
    }
}

/// The read-only fields whose values differ between two states of a description.
pub(super) fn read_only_faults(
    fields: &[Field],
    before: &Map<String, Value>,
    after: &Map<String, Value>,
) -> Vec<Finding> {
    let fixed = field::flatten(fields).into_iter().filter(|field| field.read_only);
    fixed
        .filter(|field| values_at(before, field) != values_at(after, field))
        .map(|field| messages::field_read_only(&field.label).at_field(&field.path))
        .collect()
}

/// Typed, as a field may have been declared after the unit came in.
fn values_at(description: &Map<String, Value>, field: &Field) -> Vec<Value> {
    let mut steps = field.path.split('.');
    let top = steps.next().and_then(|name| description.get(name)).map(each).unwrap_or_default();
    let found = steps.fold(top.iter().collect::<Vec<_>>(), |holders, name| {
        holders.into_iter().filter_map(|holder| holder.get(name)).flat_map(each).collect()
    });
    found.into_iter().map(|value| field.kind.read(value).unwrap_or_else(|| value.clone())).collect()
}

/// The same fields, where no unit is bound to have them: none is required or has a default.
pub(super) fn optional(fields: &[Field]) -> Vec<Field> {
    let relax = |mut field: Field| {
        field.cardinality = Cardinality::new(false, field.cardinality.is_repeated());
        field.default = None;
        field
    };
    fields.iter().cloned().map(relax).collect()
}
