//! Brings a record to its one stored form, and lists what stands in the way.

use std::collections::HashSet;

use chartrier_core::Moment;
use chartrier_finding::Finding;
use chartrier_query::Instant;
use serde_json::Value;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::read::fold;
use super::{Row, messages};

const LONGEST_IDENTIFIER: usize = 256;
const LONGEST_TEXT: usize = 32_000;

pub(super) struct Field {
    pub(super) name: &'static str,
    pub(super) shape: Shape,
    pub(super) presence: Presence,
    /// Other headers of its column, folded.
    pub(super) aliases: &'static [&'static str],
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Identifier,
    /// Not even trimmed.
    Verbatim,
    Text,
    Flag,
    Number,
    /// A whole number from 1.
    Positive,
    Date,
    /// JSON inside a string; an object is taken too.
    Json,
    /// The values, then other spellings, folded, each with its value.
    Choice(&'static [&'static str], &'static [(&'static str, &'static str)]),
    List(&'static Shape),
    /// A list in which a value may come twice.
    Sequence(&'static Shape),
    Object(&'static [Field]),
}

#[derive(Clone, Copy)]
pub(super) enum Presence {
    Optional,
    Required,
    /// Absent, it takes this JSON value.
    Default(&'static str),
    /// The archive writes it; what a file says of it is dropped.
    Computed,
}

/// A pass over one record.
pub(super) struct Form {
    strict: bool,
    pub(super) ignores_unknown_fields: bool,
    /// Each with the path of its field.
    pub(super) faults: Vec<(String, Finding)>,
}

impl Form {
    pub(super) fn new(strict: bool) -> Self {
        Self { strict, ignores_unknown_fields: false, faults: Vec::new() }
    }

    pub(super) fn is_strict(&self) -> bool {
        self.strict
    }

    /// A field that is at fault is left out.
    pub(super) fn record(
        &mut self,
        fields: impl Iterator<Item = &'static Field> + Clone,
        mut given: Row,
        parent: &str,
    ) -> Row {
        let path = |name: &str| match parent {
            "" => name.to_owned(),
            parent => format!("{parent}.{name}"),
        };
        let mut row = Row::new();
        for field in fields.clone() {
            // Older exports of Vitam write `_tenant` for `tenant`.
            let value = given
                .remove(field.name)
                .or_else(|| given.remove("_tenant").filter(|_| field.name == "tenant"));
            let value = match (value.filter(|value| !is_blank(value, field.shape)), field.presence)
            {
                (_, Presence::Computed) | (None, Presence::Optional) => None,
                (Some(value), _) => self.value(field.shape, value, &|| path(field.name)),
                (None, Presence::Default(json)) => serde_json::from_str(json).ok(),
                (None, Presence::Required) => {
                    self.faults.push((path(field.name), messages::value_missing(field.name)));
                    None
                }
            };
            row.extend(value.map(|value| (field.name.to_owned(), value)));
        }
        for name in
            given.keys().filter(|name| !self.ignores_unknown_fields && !is_bookkeeping(name))
        {
            let known: Vec<_> = fields.clone().map(|field| field.name).collect();
            self.faults.push((path(name), messages::field_unknown(name, known.join(", "))));
        }
        row
    }

    fn value(&mut self, shape: Shape, value: Value, path: &dyn Fn() -> String) -> Option<Value> {
        let result = match (shape, value) {
            (Shape::Object(fields), Value::Object(given)) => {
                Ok(self.record(fields.iter(), given, &path()).into())
            }
            (Shape::Object(_), other) => Err(messages::not_an_object(other)),
            (Shape::List(item), Value::Array(items)) => Ok(self.list(*item, items, path)),
            (Shape::List(item), single) if !self.strict => Ok(self.list(*item, vec![single], path)),
            (Shape::Sequence(item), Value::Array(items)) => {
                Ok(items.into_iter().filter_map(|it| self.value(*item, it, path)).collect())
            }
            (Shape::List(_) | Shape::Sequence(_), other) => Err(messages::not_a_list(other)),
            (Shape::Json, object @ Value::Object(_)) => Ok(object.to_string().into()),
            (_, Value::String(text)) => self.scalar(shape, text),
            (_, other @ (Value::Bool(_) | Value::Number(_))) => {
                self.scalar(shape, other.to_string())
            }
            (_, other) => Err(messages::not_a_single_value(other)),
        };
        result.map_err(|finding| self.faults.push((path(), finding))).ok()
    }

    fn list(&mut self, shape: Shape, items: Vec<Value>, path: &dyn Fn() -> String) -> Value {
        let mut seen = HashSet::new();
        let items = items.into_iter().filter_map(|item| self.value(shape, item, path));
        items.filter(|item| item.as_str().is_none_or(|text| seen.insert(text.to_owned()))).collect()
    }

    fn scalar(&self, shape: Shape, given: String) -> Result<Value, Finding> {
        // macOS writes an accent as a character of its own, which would make another identifier.
        let is_composed = given.is_ascii() || is_nfc(&given) || matches!(shape, Shape::Json);
        let given = if is_composed { given } else { given.nfc().collect() };
        let text = given.trim();
        let longest = match shape {
            Shape::Json => usize::MAX,
            Shape::Text => LONGEST_TEXT,
            _ => LONGEST_IDENTIFIER,
        };
        if text.len() > longest && text.chars().count() > longest {
            return Err(messages::value_too_long(longest));
        }
        match shape {
            Shape::Identifier if text.is_empty() || text.contains(char::is_control) => {
                Err(messages::identifier_invalid(text))
            }
            Shape::Flag => match text.to_ascii_lowercase().as_str() {
                "true" => Ok(true.into()),
                "false" => Ok(false.into()),
                _ => Err(messages::value_not_allowed(text, "true, false")),
            },
            Shape::Number => {
                text.parse::<u32>().map(Value::from).map_err(|_| messages::not_a_number(text))
            }
            Shape::Positive => text
                .parse::<std::num::NonZeroU64>()
                .map(|number| number.get().into())
                .map_err(|_| messages::not_positive(text)),
            Shape::Date => date(text)
                .map(|moment| moment.to_string().into())
                .ok_or_else(|| messages::date_unreadable(text)),
            Shape::Choice(values, spellings) => self
                .choice(text, values, spellings)
                .map(Value::from)
                .ok_or_else(|| messages::value_not_allowed(text, values.join(", "))),
            Shape::Verbatim | Shape::Json => Ok(given.into()),
            _ if text.len() == given.len() => Ok(given.into()),
            _ => Ok(text.into()),
        }
    }

    fn choice(
        &self,
        text: &str,
        values: &[&'static str],
        spellings: &[(&str, &'static str)],
    ) -> Option<&'static str> {
        let exact = values.iter().find(|value| **value == text);
        if exact.is_some() || self.strict {
            return exact.copied();
        }
        let folded = fold(text);
        let spelt = spellings.iter().find(|(spelling, _)| *spelling == folded);
        spelt.map(|(_, value)| value).or_else(|| values.iter().find(|v| fold(v) == folded)).copied()
    }
}

/// An empty choice or flag is a mistake; any other empty text says nothing.
fn is_blank(value: &Value, shape: Shape) -> bool {
    let is_empty = value.as_str().is_some_and(|text| text.trim().is_empty());
    value.is_null() || is_empty && !matches!(shape, Shape::Choice(..) | Shape::Flag)
}

/// What a record read from an archive carries besides its fields.
fn is_bookkeeping(name: &str) -> bool {
    matches!(name, "#id" | "#tenant" | "#version" | "_id" | "_tenant" | "_v")
}

/// ISO 8601, or else day, month and year.
fn date(text: &str) -> Option<Moment> {
    let instant = match text.split(['/', '.']).collect::<Vec<_>>()[..] {
        [day, month, year] | [year, month, day] if year.len() == 4 => {
            Instant::parse(&format!("{year}-{month:0>2}-{day:0>2}"))
        }
        _ => Instant::parse(text),
    };
    instant.map(|instant| Moment::from_millis(instant.0))
}
