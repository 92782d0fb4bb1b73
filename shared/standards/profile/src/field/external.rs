//! `external-schema-definition.json`: a flat list of fields, nested by their paths.

use std::collections::HashMap;

use chartrier_finding::Finding;
use serde_json::{Map, Value};

use super::{Cardinality, Field, FieldType, same_word};
use crate::limits::{MAX_FIELD_DEPTH, MAX_FINDINGS};
use crate::text::{self, listed, plain};
use crate::{messages, xml};

/// Reads the file into a tree of fields, or lists its faults.
pub fn read_external_schema(bytes: &[u8]) -> Result<Vec<Field>, Vec<Finding>> {
    let entries = match text::decode_json(bytes).map_err(|finding| vec![finding])? {
        Value::Array(entries) => entries,
        single @ Value::Object(_) => vec![single],
        _ => return Err(vec![messages::fields_not_a_list()]),
    };
    let (mut fields, mut findings) = (Vec::new(), Vec::new());
    for (index, entry) in entries.iter().enumerate() {
        let entry = entry.as_object().ok_or_else(|| vec![messages::fields_not_a_list()])?;
        match member(entry, "Path").or_else(|| member(entry, "FieldName")) {
            Some(path) => fields.push(read_entry(entry, path, &mut findings)),
            None => findings.push(messages::field_without_path(index + 1)),
        }
    }
    match nest(fields) {
        Ok(fields) if findings.is_empty() => return Ok(fields),
        Ok(_) => {}
        Err(more) => findings.extend(more),
    }
    findings.truncate(MAX_FINDINGS);
    Err(findings)
}

fn member(entry: &Map<String, Value>, key: &str) -> Option<String> {
    let (_, value) = entry.iter().find(|(name, value)| same_word(name, key) && !value.is_null())?;
    Some(plain(value).trim().to_owned()).filter(|text| !text.is_empty())
}

/// A faulty entry still gives a field, so that its children are not reported as well.
fn read_entry(entry: &Map<String, Value>, path: String, findings: &mut Vec<Finding>) -> Field {
    let mut field = Field::new(&path, FieldType::Object, Cardinality::One);
    let mut refuse = |finding: Finding| findings.push(finding.at_field(&path));
    if member(entry, "IsObject").is_none_or(|flag| !flag.eq_ignore_ascii_case("true")) {
        let name = member(entry, "Type").unwrap_or_default();
        match FieldType::parse(&name) {
            Some(kind) => field.kind = kind,
            None => refuse(messages::field_type_unknown(
                name,
                listed(FieldType::ALL.map(FieldType::name)),
            )),
        }
    }
    let name = member(entry, "Cardinality").unwrap_or_default();
    match Cardinality::parse(&name) {
        Some(cardinality) => field.cardinality = cardinality,
        None => refuse(messages::field_cardinality_unknown(
            name,
            listed(Cardinality::ALL.map(Cardinality::name)),
        )),
    }
    if let Some(name) = member(entry, "FieldName").filter(|name| *name != field.name) {
        refuse(messages::field_name_differs(name, &field.name));
    }
    field.label = member(entry, "ShortName").unwrap_or(field.label);
    field.description = member(entry, "Description").unwrap_or_default();
    field
}

/// Builds the tree of a flat list of fields, in any order, from their paths.
pub fn nest(flat: Vec<Field>) -> Result<Vec<Field>, Vec<Finding>> {
    let (mut kinds, mut findings) = (HashMap::new(), Vec::new());
    for field in &flat {
        if kinds.insert(field.path.as_str(), field.kind).is_some() {
            findings.push(messages::field_duplicate(&field.path).at_field(&field.path));
        }
    }
    findings.extend(
        flat.iter().filter_map(|field| Some(path_fault(field, &kinds)?.at_field(&field.path))),
    );
    if !findings.is_empty() {
        return Err(findings);
    }
    let mut by_parent: HashMap<String, Vec<Field>> = HashMap::new();
    for field in flat {
        by_parent
            .entry(field.path.rsplit_once('.').unwrap_or_default().0.into())
            .or_default()
            .push(field);
    }
    Ok(take_children("", &mut by_parent))
}

fn path_fault(field: &Field, kinds: &HashMap<&str, FieldType>) -> Option<Finding> {
    if field.path.split('.').count() > MAX_FIELD_DEPTH {
        return Some(messages::profile_too_deep(MAX_FIELD_DEPTH));
    }
    if let Some(name) =
        field.path.split('.').find(|name| name.starts_with('_') || !xml::is_name(name))
    {
        return Some(messages::field_name_invalid(name));
    }
    let (parent, _) = field.path.rsplit_once('.')?;
    match kinds.get(parent) {
        Some(FieldType::Object) => None,
        Some(kind) => Some(messages::field_parent_not_an_object(parent, kind.name())),
        None => Some(messages::field_parent_missing(parent)),
    }
}

fn take_children(parent: &str, by_parent: &mut HashMap<String, Vec<Field>>) -> Vec<Field> {
    let mut children = by_parent.remove(parent).unwrap_or_default();
    for child in &mut children {
        child.children.extend(take_children(&child.path, by_parent));
    }
    children
}
