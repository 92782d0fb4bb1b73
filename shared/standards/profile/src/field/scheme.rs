//! Description schemes in JSON Schema, with the keywords that Maarch RM adds.

use chartrier_finding::Finding;
use serde_json::Value;

use super::{Cardinality, Choice, Facets, Field, FieldType, Pattern};
use crate::limits::{MAX_FIELD_DEPTH, MAX_FINDINGS};
use crate::text::{self, plain};
use crate::{messages, unit};

const TYPES: &str = "string, integer, number, boolean, date, object, array";

/// Reads a scheme, or an extension of one, into a tree of fields, or lists its faults.
pub fn read_scheme(bytes: &[u8]) -> Result<Vec<Field>, Vec<Finding>> {
    let root = text::decode_json(bytes).map_err(|finding| vec![finding])?;
    if unit::check_references(&root).map_err(|finding| vec![finding])? {
        return Err(vec![messages::scheme_recursive()]);
    }
    let mut reader = Reader { root: &root, findings: Vec::new() };
    let fields = reader.fields(&root, "");
    if fields.is_empty() && reader.findings.is_empty() {
        reader.findings.push(messages::scheme_without_fields());
    }
    reader.findings.truncate(MAX_FINDINGS);
    if reader.findings.is_empty() { Ok(fields) } else { Err(reader.findings) }
}

struct Reader<'a> {
    root: &'a Value,
    findings: Vec<Finding>,
}

/// The places where a property's keywords may be written, the closest first.
struct Keywords<'a>(Vec<&'a Value>);

impl<'a> Keywords<'a> {
    fn get(&self, names: &[&str]) -> Option<&'a Value> {
        self.0.iter().find_map(|schema| {
            names.iter().find_map(|name| schema.get(name).filter(|value| !value.is_null()))
        })
    }

    fn text(&self, names: &[&str]) -> Option<String> {
        self.get(names).map(plain)
    }

    fn number<T: std::str::FromStr>(&self, names: &[&str]) -> Result<Option<T>, Finding> {
        let parse = |text: String| {
            text.trim().parse().map_err(|_| messages::scheme_bad_keyword(names[0], text))
        };
        self.text(names).map(parse).transpose()
    }

    /// A bound, as inclusive and as exclusive. Draft-04 marks an exclusive one with a flag.
    fn bound(
        &self,
        inclusive: [&str; 2],
        exclusive: [&str; 2],
    ) -> Result<(Option<f64>, Option<f64>), Finding> {
        let bound = self.number(&inclusive)?;
        Ok(match self.get(&exclusive) {
            Some(Value::Bool(true)) => (None, bound),
            Some(Value::Bool(false)) => (bound, None),
            _ => (bound, self.number(&exclusive)?),
        })
    }
}

impl<'a> Reader<'a> {
    /// A schema, then those that it refers to or is all of.
    fn layers(&self, schema: &'a Value) -> Vec<&'a Value> {
        let all_of = schema.get("allOf").and_then(Value::as_array).into_iter().flatten();
        let others = unit::target(self.root, schema).into_iter().chain(all_of);
        std::iter::once(schema).chain(others.flat_map(|other| self.layers(other))).collect()
    }

    fn fields(&mut self, object: &'a Value, prefix: &str) -> Vec<Field> {
        let layers = self.layers(object);
        let lists =
            layers.iter().flat_map(|layer| [&layer["required"], &layer["requiredProperties"]]);
        let required: Vec<&Value> = lists.filter_map(Value::as_array).flatten().collect();
        let mut fields = Vec::new();
        for (name, schema) in layers.iter().flat_map(|layer| unit::properties(layer)) {
            let path = format!("{prefix}{name}");
            let required =
                required.iter().any(|listed| *listed == name) || schema["required"] == true;
            match self.field(name, &path, schema, required) {
                Ok(field) => fields.push(field),
                Err(finding) => self.findings.push(finding.at_field(path)),
            }
        }
        fields
    }

    fn field(
        &mut self,
        name: &str,
        path: &str,
        schema: &'a Value,
        required: bool,
    ) -> Result<Field, Finding> {
        if name.is_empty() || name.contains('.') || name.starts_with(['#', '_']) {
            return Err(messages::field_name_invalid(name));
        }
        if path.split('.').count() > MAX_FIELD_DEPTH {
            return Err(messages::profile_too_deep(MAX_FIELD_DEPTH));
        }
        if !schema.is_object() {
            return Err(messages::schema_not_an_object());
        }
        let outer = Keywords(self.layers(schema));
        let repeated =
            type_name(&outer).as_deref() == Some("array") || outer.get(&["items"]).is_some();
        let item = if repeated { outer.get(&["items"]).unwrap_or(&Value::Null) } else { schema };
        let inner = Keywords(self.layers(item));
        let layers = outer.0.iter().chain(&inner.0);
        let all = Keywords(layers.flat_map(|layer| [*layer, &layer["facets"]]).collect());
        let mut field = Field::new(path, kind(&inner, &all)?, Cardinality::new(required, repeated));
        field.label = all.text(&["title", "label"]).unwrap_or(field.label);
        field.description = all.text(&["description"]).unwrap_or_default();
        field.read_only =
            all.get(&["readonly", "readOnly"]).is_some_and(|flag| *flag == true || *flag == "true");
        field.default = all.get(&["default"]).cloned();
        field.choices = choices(&all)?;
        field.facets = facets(&all)?;
        field.children = self.fields(item, &format!("{path}."));
        Ok(field)
    }
}

fn type_name(keywords: &Keywords) -> Option<String> {
    match keywords.get(&["type"])? {
        Value::Array(names) => names.iter().find(|name| *name != "null").map(plain),
        name => Some(plain(name)),
    }
}

fn kind(own: &Keywords, all: &Keywords) -> Result<FieldType, Finding> {
    let implied = if own.get(&["properties"]).is_some() { "object" } else { "string" };
    let name = type_name(own).unwrap_or_else(|| implied.into());
    Ok(match name.to_lowercase().as_str() {
        "string" | "text" | "name" if all.get(&["enum"]).is_some() => FieldType::Enum,
        "string" if all.text(&["format"]).is_some_and(|format| format.starts_with("date")) => {
            FieldType::Date
        }
        "string" | "text" => FieldType::Text,
        "name" => FieldType::Keyword,
        "date" | "datetime" | "timestamp" => FieldType::Date,
        "integer" => FieldType::Long,
        "number" => FieldType::Double,
        "boolean" => FieldType::Boolean,
        "object" => FieldType::Object,
        _ => return Err(messages::field_type_unknown(name, TYPES)),
    })
}

fn choices(keywords: &Keywords) -> Result<Vec<Choice>, Finding> {
    let Some(values) = keywords.get(&["enum"]) else { return Ok(Vec::new()) };
    let list = values.as_array().ok_or_else(|| messages::scheme_bad_keyword("enum", values))?;
    let names = keywords
        .get(&["enumNames"])
        .unwrap_or(values)
        .as_array()
        .filter(|names| names.len() == list.len());
    let names = names.ok_or_else(|| messages::scheme_enum_names(list.len()))?;
    Ok(list
        .iter()
        .zip(names)
        .map(|(value, name)| Choice { value: value.clone(), name: plain(name) })
        .collect())
}

fn facets(keywords: &Keywords) -> Result<Facets, Finding> {
    let (minimum, exclusive_minimum) =
        keywords.bound(["minimum", "minInclusive"], ["exclusiveMinimum", "minExclusive"])?;
    let (maximum, exclusive_maximum) =
        keywords.bound(["maximum", "maxInclusive"], ["exclusiveMaximum", "maxExclusive"])?;
    Ok(Facets {
        pattern: keywords.text(&["pattern"]).map(Pattern::try_from).transpose()?,
        min_length: keywords.number(&["minLength", "length"])?,
        max_length: keywords.number(&["maxLength", "length"])?,
        minimum,
        maximum,
        exclusive_minimum,
        exclusive_maximum,
        min_items: keywords.number(&["minItems"])?,
        max_items: keywords.number(&["maxItems"])?,
    })
}
