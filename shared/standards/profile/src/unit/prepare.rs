//! Brings a schema as people and Pastis write it to the form that `boon` compiles.

use std::collections::HashSet;

use chartrier_finding::Finding;
use serde_json::{Map, Value, json};

use super::large_patterns::{FORMAT_PREFIX, LargePatterns};
use crate::pattern::translate;

type Keywords = Map<String, Value>;

/// Keywords whose members are schemas, under names that are not keywords.
const NAMED_SCHEMAS: [&str; 6] =
    ["properties", "patternProperties", "definitions", "$defs", "dependencies", "dependentSchemas"];
/// Keywords that hold values and no schema.
const DATA: [&str; 4] = ["enum", "const", "default", "examples"];

pub(super) fn prepare(schema: &mut Value) -> Result<LargePatterns, Finding> {
    let mut large = LargePatterns::default();
    each_schema(schema, &mut |keywords| {
        tidy_lists(keywords);
        translate_patterns(keywords, &mut large)
    })?;
    Ok(large)
}

/// From draft 2019 on, a format is only a remark, and must stay one when ours are asserted.
pub(super) fn remove_formats(schema: &mut Value) -> Result<(), Finding> {
    each_schema(schema, &mut |keywords| {
        let is_ours = |name: &str| name.starts_with(FORMAT_PREFIX);
        keywords.retain(|keyword, value| keyword != "format" || value.as_str().is_none_or(is_ours));
        Ok(())
    })
}

fn each_schema(
    value: &mut Value,
    visit: &mut impl FnMut(&mut Keywords) -> Result<(), Finding>,
) -> Result<(), Finding> {
    let keywords = match value {
        Value::Array(items) => return items.iter_mut().try_for_each(|it| each_schema(it, visit)),
        Value::Object(keywords) => keywords,
        _ => return Ok(()),
    };
    visit(keywords)?;
    for (keyword, inner) in keywords.iter_mut().filter(|(key, _)| !DATA.contains(&key.as_str())) {
        match inner {
            Value::Object(named) if NAMED_SCHEMAS.contains(&keyword.as_str()) => {
                named.values_mut().try_for_each(|schema| each_schema(schema, visit))?
            }
            _ => each_schema(inner, visit)?,
        }
    }
    Ok(())
}

/// Draft-04 forbids an empty list or a repeat here. Pastis writes both, and means nothing by them.
fn tidy_lists(keywords: &mut Keywords) {
    keywords.retain(|keyword, value| match (keyword.as_str(), value) {
        ("required" | "enum", Value::Array(items)) => {
            let mut seen = HashSet::new();
            items.retain(|item| seen.insert(item.to_string()));
            !items.is_empty()
        }
        _ => true,
    });
}

fn translate_patterns(keywords: &mut Keywords, large: &mut LargePatterns) -> Result<(), Finding> {
    if let Some(Value::Object(named)) = keywords.get_mut("patternProperties") {
        let members = std::mem::take(named).into_iter();
        *named = members.map(|(name, schema)| (translate(&name).into_owned(), schema)).collect();
    }
    let Some(Value::String(source)) = keywords.get_mut("pattern") else { return Ok(()) };
    let Some(format) = large.format_for(source)? else {
        *source = translate(source).into_owned();
        return Ok(());
    };
    keywords.shift_remove("pattern");
    if let Value::Array(schemas) = keywords.entry("allOf").or_insert(json!([])) {
        schemas.push(json!({"format": format}));
    }
    Ok(())
}
