//! A schema's `$ref`s must stay inside it, and must not make it grow beyond the limits.

use chartrier_finding::Finding;
use serde_json::Value;

use crate::limits::{MAX_EXPANDED_SIZE, MAX_SCHEMA_DEPTH};
use crate::messages;

/// The schema that `schema`'s `$ref` points at, if it has one that leads somewhere in `root`.
pub(crate) fn target<'a>(root: &'a Value, schema: &Value) -> Option<&'a Value> {
    let pointer = schema.get("$ref")?.as_str()?.strip_prefix('#')?;
    root.pointer(pointer).or_else(|| root.pointer(&pointer.replace("%23", "#").replace("%20", " ")))
}

/// Checks the references, and tells whether one leads back to itself.
pub(crate) fn check(root: &Value) -> Result<bool, Finding> {
    let mut walk = Walk { root, path: Vec::new(), size: 0, recursive: false };
    walk.visit(root)?;
    Ok(walk.recursive)
}

struct Walk<'a> {
    root: &'a Value,
    path: Vec<&'a Value>,
    size: u64,
    recursive: bool,
}

impl<'a> Walk<'a> {
    fn visit(&mut self, value: &'a Value) -> Result<(), Finding> {
        self.size += 1;
        if self.size > MAX_EXPANDED_SIZE {
            return Err(messages::profile_expands_too_far(MAX_EXPANDED_SIZE));
        }
        if self.path.len() >= MAX_SCHEMA_DEPTH {
            return Err(messages::profile_too_deep(MAX_SCHEMA_DEPTH));
        }
        self.path.push(value);
        if let Some(reference) = value.get("$ref").and_then(Value::as_str) {
            match target(self.root, value) {
                Some(target) if self.path.iter().any(|outer| std::ptr::eq(*outer, target)) => {
                    self.recursive = true
                }
                Some(target) => self.visit(target)?,
                None if reference.starts_with('#') => {
                    return Err(messages::schema_dangling_reference(reference));
                }
                None => return Err(messages::profile_refers_outside(reference)),
            }
        }
        match value {
            Value::Object(members) => members.values().try_for_each(|member| self.visit(member))?,
            Value::Array(items) => items.iter().try_for_each(|item| self.visit(item))?,
            _ => {}
        }
        self.path.pop();
        Ok(())
    }
}
