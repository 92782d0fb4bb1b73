use chartrier_finding::Finding;
use serde_json::{Map, Value};

use crate::draft::node::{Node, Role, Shape};
use crate::field::Cardinality;
use crate::messages;
use crate::text::{listed, plain};

type Keywords = Map<String, Value>;

/// Keywords that say nothing about a unit, and need no note.
const SILENT: [&str; 3] = ["id", "title", "$schema"];

/// Takes out of the schema what the tree can show. The rest stays on the nodes, so verdicts do not change.
pub(in crate::draft) fn read(schema: Value, notes: &mut Vec<Finding>) -> Result<Node, Finding> {
    let Value::Object(mut keywords) = schema else { return Err(messages::schema_not_an_object()) };
    take_if(&mut keywords, "$schema", |name| plain(name).contains("draft-04"));
    let mut root = Node::new(Role::Element, "ArchiveUnit");
    read_value(&mut root, keywords, "", notes);
    Ok(root)
}

fn take_if(keywords: &mut Keywords, name: &str, wanted: impl Fn(&Value) -> bool) -> Option<Value> {
    if wanted(keywords.get(name)?) { keywords.shift_remove(name) } else { None }
}

fn take<T: serde::de::DeserializeOwned>(keywords: &mut Keywords, name: &str) -> Option<T> {
    let typed = T::deserialize(keywords.get(name)?.clone()).ok()?;
    keywords.shift_remove(name);
    Some(typed)
}

fn read_field(
    name: String,
    mut keywords: Keywords,
    required: bool,
    path: &str,
    notes: &mut Vec<Finding>,
) -> Node {
    let mut node = Node::new(Role::Element, name);
    let typed = take_if(&mut keywords, "type", |kind| *kind == "array").is_some();
    let loose = !keywords.contains_key("type")
        && ["items", "maxItems"].iter().any(|key| keywords.contains_key(*key));
    let mut repeated = false;
    if typed || loose {
        node.shape = if typed { Shape::List } else { Shape::Loose };
        node.comment = take(&mut keywords, "description").unwrap_or_default();
        repeated = take_if(&mut keywords, "maxItems", |most| *most == 1).is_none();
        node.bounds.min_items = take(&mut keywords, "minItems");
        node.bounds.max_items = take(&mut keywords, "maxItems");
        if typed
            && !keywords.contains_key("items")
            && ["properties", "pattern"].iter().any(|key| keywords.contains_key(*key))
        {
            node.shape = Shape::Inert;
            notes.push(messages::draft_inert_list().at_field(path));
        } else {
            let items = take(&mut keywords, "items").unwrap_or_default();
            node.list_keywords = std::mem::replace(&mut keywords, items);
        }
    }
    node.cardinality = Cardinality::new(required, repeated);
    read_value(&mut node, keywords, path, notes);
    node
}

fn read_value(node: &mut Node, mut keywords: Keywords, path: &str, notes: &mut Vec<Finding>) {
    if node.comment.is_empty() {
        node.comment = take(&mut keywords, "description").unwrap_or_default();
    }
    let single = take(&mut keywords, "type").map(|name| vec![name]);
    node.types = single.or_else(|| take(&mut keywords, "type")).unwrap_or_default();
    node.values = take(&mut keywords, "enum").unwrap_or_default();
    node.bounds.pattern = take(&mut keywords, "pattern");
    for (name, _, bound) in node.bounds.of_value() {
        *bound = take(&mut keywords, name);
    }
    node.closed = take(&mut keywords, "additionalProperties") == Some(false);
    read_children(node, &mut keywords, path, notes);
    let kept = listed(
        keywords
            .keys()
            .chain(node.list_keywords.keys())
            .filter(|key| !SILENT.contains(&key.as_str())),
    );
    if !kept.is_empty() {
        let note = messages::draft_kept(kept);
        notes.push(if path.is_empty() { note } else { note.at_field(path) });
    }
    node.keywords = keywords;
}

fn read_children(node: &mut Node, keywords: &mut Keywords, path: &str, notes: &mut Vec<Finding>) {
    let mut required: Vec<String> = take(keywords, "required").unwrap_or_default();
    let all_schemas =
        |found: &Value| found.as_object().is_some_and(|found| found.values().all(Value::is_object));
    if let Some(Value::Object(properties)) = take_if(keywords, "properties", all_schemas) {
        for (name, schema) in properties {
            let Value::Object(schema) = schema else { continue };
            let path = if path.is_empty() { name.clone() } else { format!("{path}.{name}") };
            let is_required = required.contains(&name);
            required.retain(|other| *other != name);
            node.children.push(read_field(name, schema, is_required, &path, notes));
        }
    }
    if !required.is_empty() {
        keywords.insert("required".into(), required.into());
    }
}
