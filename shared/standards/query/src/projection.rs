//! The fields that a result keeps.

use chartrier_finding::Finding;
use serde_json::Value;

use crate::parse::Node;

const MAX_FIELDS: usize = 2000;

/// By default, everything.
#[derive(Clone, Debug, Default)]
pub struct Projection {
    /// Dotted paths; empty for all.
    kept: Vec<String>,
    dropped: Vec<String>,
}

impl Projection {
    /// Reads a body that holds only `$projection`. Null asks for everything.
    pub fn parse(body: &Value) -> Result<Self, Finding> {
        let node = Node::new(body, "");
        if !body.is_null() {
            node.only(&["$projection"])?;
        }
        Self::of(&node)
    }

    pub(crate) fn of(request: &Node) -> Result<Self, Finding> {
        let mut projection = Self::default();
        let Some(node) = request.get("$projection") else { return Ok(projection) };
        node.only(&["$fields"])?;
        let Some(fields) = node.get("$fields") else { return Ok(projection) };
        for (field, choice) in fields.entries(MAX_FIELDS)? {
            let keep =
                choice.choice(&[("1", true), ("0", false), ("true", true), ("false", false)])?;
            if keep { &mut projection.kept } else { &mut projection.dropped }
                .push(field.to_owned());
        }
        Ok(projection)
    }

    /// Whether any of a top-level field is kept.
    pub fn includes(&self, field: &str) -> bool {
        let reaches = |path: &String| path == field || below(path, field).is_some();
        (self.kept.is_empty() || self.kept.iter().any(reaches))
            && !self.dropped.iter().any(|path| path == field)
    }

    /// Whether it asks for a top-level field, or a part of it, by name.
    #[doc(hidden)]
    pub fn names(&self, field: &str) -> bool {
        !self.kept.is_empty() && self.includes(field)
    }

    pub fn apply(&self, mut document: Value) -> Value {
        for (paths, keep) in [(&self.kept, true), (&self.dropped, false)] {
            if !paths.is_empty() {
                prune(&mut document, &paths.iter().map(String::as_str).collect::<Vec<_>>(), keep);
            }
        }
        document
    }
}

fn below<'a>(path: &'a str, name: &str) -> Option<&'a str> {
    path.strip_prefix(name)?.strip_prefix('.')
}

/// Keeps only `paths`, or all but them. Returns whether the value is still wanted.
fn prune(value: &mut Value, paths: &[&str], keep: bool) -> bool {
    let has_content = match value {
        Value::Array(items) => {
            items.retain_mut(|item| prune(item, paths, keep));
            !items.is_empty()
        }
        Value::Object(fields) => {
            fields.retain(|name, value| {
                if paths.contains(&name.as_str()) {
                    return keep;
                }
                let inner: Vec<&str> = paths.iter().filter_map(|path| below(path, name)).collect();
                if inner.is_empty() { !keep } else { prune(value, &inner, keep) }
            });
            !fields.is_empty()
        }
        _ => false,
    };
    has_content || !keep
}
