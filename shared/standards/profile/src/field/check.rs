use chartrier_finding::Finding;
use serde_json::Value;

use super::{Facets, Field, FieldType};
use crate::limits::MAX_FINDINGS;
use crate::messages;
use crate::text::{listed, plain};

/// The faults of a unit against some fields, each with its field as a dotted path.
///
/// A value may stand alone or in a list, and may still be a manifest's text. What the fields do not name is left alone.
pub fn validate(fields: &[Field], unit: &Value) -> Vec<Finding> {
    let mut findings = Vec::new();
    check_fields(fields, unit, "", &mut findings);
    findings.truncate(MAX_FINDINGS);
    findings
}

/// Turns the text of a unit's numeric and boolean fields into numbers and booleans, where it can be.
pub fn type_values(fields: &[Field], unit: &mut Value) {
    for field in fields {
        let values = match unit.get_mut(&field.name) {
            Some(Value::Array(items)) => items.as_mut_slice(),
            Some(value) => std::slice::from_mut(value),
            None => continue,
        };
        for value in values {
            if value.is_object() {
                type_values(&field.children, value);
            } else if let Some(typed) = field.kind.read(value) {
                *value = typed;
            }
        }
    }
}

fn check_fields(fields: &[Field], holder: &Value, prefix: &str, findings: &mut Vec<Finding>) {
    for field in fields {
        let path = format!("{prefix}{}", field.name);
        let values = match &holder[&field.name] {
            Value::Null => &[],
            Value::Array(items) => items.as_slice(),
            value => std::slice::from_ref(value),
        };
        findings
            .extend(count_fault(field, values.len() as u64).map(|finding| finding.at_field(&path)));
        for (index, value) in values.iter().enumerate() {
            let path = if values.len() > 1 { format!("{path}.{index}") } else { path.clone() };
            match value_fault(field, value) {
                _ if findings.len() >= MAX_FINDINGS => return,
                Some(finding) => findings.push(finding.at_field(path)),
                None => check_fields(&field.children, value, &format!("{path}."), findings),
            }
        }
    }
}

fn count_fault(field: &Field, count: u64) -> Option<Finding> {
    let most = if field.cardinality.is_repeated() { field.facets.max_items } else { Some(1) };
    match (field.facets.min_items, most) {
        _ if count == 0 => {
            field.cardinality.is_required().then(|| messages::field_missing(&field.name))
        }
        (Some(least), _) if count < least => Some(messages::field_too_few(count, least)),
        (_, Some(most)) if count > most => Some(messages::field_too_many(count, most)),
        _ => None,
    }
}

fn value_fault(field: &Field, value: &Value) -> Option<Finding> {
    if field.kind == FieldType::Object && value.is_object() {
        return None;
    }
    let Some(typed) = field.kind.read(value) else {
        return Some(messages::field_wrong_type(plain(value), field.kind.name()));
    };
    let same = |other: Value| {
        other == typed || other.as_f64().is_some_and(|number| Some(number) == typed.as_f64())
    };
    if !field.choices.is_empty()
        && !field.choices.iter().filter_map(|choice| field.kind.read(&choice.value)).any(same)
    {
        let allowed = listed(field.choices.iter().map(|choice| plain(&choice.value)));
        return Some(messages::field_not_listed(plain(value), allowed));
    }
    match typed.as_f64() {
        Some(number) => bound_fault(&field.facets, number),
        None => text_fault(&field.facets, typed.as_str()?),
    }
}

fn bound_fault(facets: &Facets, number: f64) -> Option<Finding> {
    let broken = [
        ("≥", facets.minimum.filter(|bound| number < *bound)),
        ("≤", facets.maximum.filter(|bound| number > *bound)),
        (">", facets.exclusive_minimum.filter(|bound| number <= *bound)),
        ("<", facets.exclusive_maximum.filter(|bound| number >= *bound)),
    ];
    broken.iter().find_map(|(sign, bound)| {
        Some(messages::field_out_of_bounds(number, format!("{sign} {}", (*bound)?)))
    })
}

fn text_fault(facets: &Facets, text: &str) -> Option<Finding> {
    let length = text.chars().count() as u64;
    match (facets.min_length, facets.max_length, &facets.pattern) {
        (Some(least), ..) if length < least => Some(messages::field_too_short(text, least)),
        (_, Some(most), _) if length > most => Some(messages::field_too_long(text, most)),
        (.., Some(pattern)) if !pattern.matcher.is_match(text) => {
            Some(messages::field_wrong_form(text, pattern.as_str()))
        }
        _ => None,
    }
}
