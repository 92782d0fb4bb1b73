//! Dotted paths into a document.

use chartrier_finding::Finding;
use serde_json::{Map, Value};

use crate::messages;
use crate::parse::Node;

const MAX_PATH_STEPS: usize = 32;

/// Names and positions in lists, joined by dots.
#[derive(Clone, Debug)]
pub(super) struct Path(String);

impl Path {
    /// `Tag[0]` is read as `Tag.0`.
    pub(super) fn parse(text: &str, node: &Node) -> Result<Self, Finding> {
        let path = Self(text.replace('[', ".").replace(']', ""));
        let steps = path.steps();
        if steps.len() > MAX_PATH_STEPS {
            return Err(node.fault(messages::query_too_deep(MAX_PATH_STEPS)));
        }
        if steps.iter().any(|step| step.is_empty() || step.starts_with('$')) {
            return Err(node.fault(messages::bad_field_path(text)));
        }
        Ok(path)
    }

    pub(super) fn as_str(&self) -> &str {
        &self.0
    }

    pub(super) fn steps(&self) -> Vec<&str> {
        self.0.split('.').collect()
    }

    /// The place that the path names, made if need be; a new one holds null. The position just
    /// past the end of a list adds an item.
    pub(super) fn make<'a>(&self, document: &'a mut Value) -> Result<&'a mut Value, Finding> {
        self.steps().into_iter().try_fold(document, |value, step| {
            let position = step.parse::<usize>().ok();
            if value.is_null() {
                *value =
                    if position.is_some() { Vec::<Value>::new().into() } else { Map::new().into() };
            }
            match value {
                Value::Object(fields) if position.is_none() || fields.contains_key(step) => {
                    Ok(fields.entry(step).or_insert(Value::Null))
                }
                Value::Array(items) => {
                    let length = items.len();
                    if position == Some(length) {
                        items.push(Value::Null);
                    }
                    let item = position.and_then(|position| items.get_mut(position));
                    item.ok_or_else(|| messages::update_position_needed(length))
                }
                _ => Err(messages::update_through_value()),
            }
        })
    }
}

/// The values that exist at a path. A list with no position in the path stands for all its items.
pub(super) fn find<'a>(value: &'a mut Value, steps: &[&str]) -> Vec<&'a mut Value> {
    let Some((step, rest)) = steps.split_first() else { return vec![value] };
    let next = match (value, step.parse::<usize>()) {
        (Value::Object(fields), _) => fields.get_mut(*step),
        (Value::Array(items), Ok(position)) => items.get_mut(position),
        (Value::Array(items), Err(_)) => {
            return items.iter_mut().flat_map(|item| find(item, steps)).collect();
        }
        _ => None,
    };
    next.map(|next| find(next, rest)).unwrap_or_default()
}

/// Removes what [`find`] finds, and returns it.
pub(super) fn remove(document: &mut Value, steps: &[&str]) -> Vec<Value> {
    let Some((last, parents)) = steps.split_last() else { return Vec::new() };
    let remove_from = |parent: &mut Value| match (parent, last.parse::<usize>()) {
        (Value::Object(fields), _) => fields.shift_remove(*last).into_iter().collect(),
        (Value::Array(items), Ok(position)) if position < items.len() => {
            vec![items.remove(position)]
        }
        (Value::Array(items), Err(_)) => {
            items.iter_mut().flat_map(|i| remove(i, &[last])).collect()
        }
        _ => Vec::new(),
    };
    find(document, parents).into_iter().flat_map(remove_from).collect()
}
