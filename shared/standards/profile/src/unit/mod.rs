//! Unit profiles: JSON Schemas, checked by the `boon` crate.

mod explain;
mod large_patterns;
mod prepare;
mod references;

use std::borrow::Cow;
use std::collections::BTreeSet;

use boon::{Compiler, Draft, Format, SchemaIndex, Schemas, SchemeUrlLoader};
use chartrier_finding::Finding;
use serde_json::{Map, Value};

use crate::limits::MAX_FINDINGS;
use crate::{deep, field, messages, text};
use large_patterns::LargePatterns;
pub(crate) use references::{check as check_references, target};

const LOCATION: &str = "urn:chartrier:profile";
pub(crate) const MANAGEMENT: &str = "#management";
/// What the archive adds to a unit, besides the fields that begin with `#` or `_`.
const ADDED_FIELDS: [&str; 3] = ["SedaVersion", "ImplementationVersion", "DataObjectReference"];

/// Fields whose members are languages, or the author's own, and no terms of an ontology.
const WITHOUT_TERMS: [&str; 4] =
    ["Title_", "Description_", "Extended", "OrganizationDescriptiveMetadata"];

/// A profile that one unit's JSON is checked against.
pub struct UnitProfile {
    schemas: Schemas,
    index: SchemaIndex,
    fields: Vec<String>,
    /// The properties that the schema names at its top.
    declared: BTreeSet<String>,
    recursive: bool,
    large: LargePatterns,
}

impl UnitProfile {
    /// Reads a JSON Schema, as draft-04 unless `$schema` names a later draft.
    pub fn parse(schema: &str) -> Result<Self, Finding> {
        Self::from_value(text::decode_json(schema.as_bytes())?)
    }

    pub(crate) fn from_value(mut schema: Value) -> Result<Self, Finding> {
        let recursive = check_references(&schema)?;
        let root = schema.as_object_mut().ok_or_else(messages::schema_not_an_object)?;
        // Vitam's profiles name a meta-schema of their own, which is draft-04.
        if root.get("$schema").and_then(Value::as_str).and_then(Draft::from_url).is_none() {
            root.shift_remove("$schema");
        }
        let declared = properties(&schema)
            .map(|(name, _)| name.clone())
            .chain(required_names(&schema))
            .collect();
        let mut fields = Vec::new();
        collect_fields(&schema, &mut fields);
        let (schemas, index, large) = deep::run(|| compile(schema))?;
        Ok(Self { schemas, index, fields, declared, recursive, large })
    }

    /// The names of the properties that hold values, at any depth and once each: the terms that the
    /// ontology must know. Properties that the schema describes as objects are left out.
    pub fn fields(&self) -> &[String] {
        &self.fields
    }

    /// The faults of a unit, each with its field as a dotted path; none if it meets the profile.
    ///
    /// Rules are under `#management`. What the archive adds to a unit (`#id`, `SedaVersion`, an empty
    /// `#management`...) is ignored, unless the schema names it.
    pub fn validate(&self, unit: &Value) -> Vec<Finding> {
        let described = |(name, value): &(&String, &Value)| match name.as_str() {
            name if self.declared.contains(name) => true,
            MANAGEMENT => value.as_object().is_none_or(|rules| !rules.is_empty()),
            name => !name.starts_with(['#', '_']) && !ADDED_FIELDS.contains(&name),
        };
        let unit = match unit.as_object() {
            Some(fields) if !fields.iter().all(|field| described(&field)) => {
                let kept = fields.iter().filter(described);
                Cow::Owned(kept.map(|(name, value)| (name.clone(), value.clone())).collect())
            }
            _ => Cow::Borrowed(unit),
        };
        let check = || {
            let error = self.large.during(|| self.schemas.validate(&unit, self.index).err());
            Ok(error
                .iter()
                .flat_map(|error| explain::findings(error, &unit))
                .take(MAX_FINDINGS)
                .collect())
        };
        if self.recursive { deep::run(check) } else { check() }
            .unwrap_or_else(|finding| vec![finding])
    }
}

fn compile(mut schema: Value) -> Result<(Schemas, SchemaIndex, LargePatterns), Finding> {
    let (mut compiler, mut schemas) = (Compiler::new(), Schemas::new());
    compiler.set_default_draft(Draft::V4);
    // The default loader reads files; this one knows no scheme.
    compiler.use_loader(Box::new(SchemeUrlLoader::new()));
    compiler.register_format(Format {
        name: "date-time-vitam",
        func: |value| match value.as_str() {
            Some(text) if !(text.contains('T') && field::is_date(text)) => {
                Err("not a date and time".into())
            }
            _ => Ok(()),
        },
    });
    let large = prepare::prepare(&mut schema)?;
    large.register(&mut compiler);
    let draft = schema["$schema"].as_str().and_then(Draft::from_url).unwrap_or(Draft::V4);
    if !large.is_empty() && !matches!(draft, Draft::V4 | Draft::V6 | Draft::V7) {
        prepare::remove_formats(&mut schema)?;
        compiler.enable_format_assertions();
    }
    compiler.add_resource(LOCATION, schema).map_err(explain::invalid_schema)?;
    let index = compiler.compile(LOCATION, &mut schemas).map_err(explain::invalid_schema)?;
    Ok((schemas, index, large))
}

pub(crate) fn properties(schema: &Value) -> impl Iterator<Item = (&String, &Value)> {
    schema.get("properties").and_then(Value::as_object).into_iter().flat_map(Map::iter)
}

pub(crate) fn required_names(schema: &Value) -> impl Iterator<Item = String> {
    schema.get("required").and_then(Value::as_array).into_iter().flatten().map(text::plain)
}

/// The schemas that apply to the same value as this one, or to its items.
fn branches(schema: &Value) -> impl Iterator<Item = &Value> {
    let listed =
        ["items", "allOf", "anyOf", "oneOf"].into_iter().filter_map(|keyword| schema.get(keyword));
    listed.flat_map(|value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice))
}

fn describes_object(schema: &Value) -> bool {
    schema.get("properties").is_some()
        || schema["type"] == "object"
        || branches(schema).any(describes_object)
}

fn collect_fields(root: &Value, fields: &mut Vec<String>) {
    let (mut waiting, mut seen) = (std::collections::VecDeque::from([root]), BTreeSet::new());
    let mut followed = BTreeSet::new();
    while let Some(schema) = waiting.pop_front() {
        waiting.extend(branches(schema));
        waiting.extend(target(root, schema).filter(|_| followed.insert(schema["$ref"].as_str())));
        for (name, inner) in properties(schema) {
            let holds_values = !describes_object(target(root, inner).unwrap_or(inner));
            let is_added = ADDED_FIELDS.contains(&name.as_str());
            if holds_values && !is_added && !name.starts_with(['#', '_']) && seen.insert(name) {
                fields.push(name.clone());
            }
            if !is_added && !WITHOUT_TERMS.contains(&name.as_str()) {
                waiting.push_back(inner);
            }
        }
    }
}
