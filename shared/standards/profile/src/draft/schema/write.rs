use serde_json::{Map, Value, json};

use crate::draft::Placed;
use crate::draft::node::{Node, Shape};
use crate::field::Pattern;
use crate::{UnitProfile, messages};

type Keywords = Map<String, Value>;

const DRAFT_04: &str = "http://json-schema.org/draft-04/schema#";

/// The schema of a tree, and the profile that it loads as.
pub(in crate::draft) fn write(root: &Node) -> Result<(Value, UnitProfile), Placed> {
    let mut keywords = Keywords::from_iter([("$schema".into(), DRAFT_04.into())]);
    keywords.extend(field(root)?);
    let schema = Value::Object(keywords);
    Ok((schema.clone(), UnitProfile::from_value(schema)?))
}

fn set(keywords: &mut Keywords, name: &str, value: Option<impl Into<Value>>) {
    keywords.extend(value.map(|value| (name.into(), value.into())));
}

fn distinct(values: impl IntoIterator<Item = Value>) -> Option<Vec<Value>> {
    let mut seen = std::collections::HashSet::new();
    let values: Vec<Value> =
        values.into_iter().filter(|value| seen.insert(value.to_string())).collect();
    (!values.is_empty()).then_some(values)
}

fn field(node: &Node) -> Result<Keywords, Placed> {
    let (mut keywords, value) = (Keywords::new(), value(node)?);
    set(
        &mut keywords,
        "description",
        Some(node.comment.as_str()).filter(|comment| !comment.is_empty()),
    );
    if node.shape != Shape::Single {
        set(&mut keywords, "type", (node.shape != Shape::Loose).then_some("array"));
        set(&mut keywords, "minItems", node.bounds.min_items.clone());
        let most = if node.cardinality.is_repeated() {
            node.bounds.max_items.clone()
        } else {
            Some(1.into())
        };
        set(&mut keywords, "maxItems", most);
    }
    match node.shape {
        Shape::Single => keywords.extend(value),
        Shape::Inert => keywords.extend(value.into_iter().filter(|(name, _)| name != "type")),
        Shape::List if value.is_empty() => {}
        Shape::List | Shape::Loose => set(&mut keywords, "items", Some(value)),
    }
    keywords.extend(node.list_keywords.clone());
    Ok(keywords)
}

fn value(node: &Node) -> Result<Keywords, Placed> {
    let mut keywords = Keywords::new();
    match &node.types[..] {
        [] => {}
        [only] => set(&mut keywords, "type", Some(only.as_str())),
        several => set(&mut keywords, "type", Some(several)),
    }
    set(&mut keywords, "enum", distinct(node.values.clone()));
    set(
        &mut keywords,
        "pattern",
        node.bounds.pattern.clone().map(Pattern::try_from).transpose()?.map(String::from),
    );
    for (name, _, bound) in node.bounds.clone().of_value() {
        if name.ends_with("Length") && bound.as_ref().is_some_and(|length| !length.is_u64()) {
            return Err(messages::scheme_bad_keyword(name, json!(bound)).into());
        }
        set(&mut keywords, name, bound.take());
    }
    set(&mut keywords, "additionalProperties", node.closed.then_some(false));
    keywords.extend(node.keywords.clone());
    let required = node
        .children
        .iter()
        .filter(|child| child.cardinality.is_required())
        .map(|child| json!(child.name));
    let undeclared =
        node.keywords.get("required").and_then(Value::as_array).into_iter().flatten().cloned();
    set(&mut keywords, "required", distinct(required.chain(undeclared)));
    set(
        &mut keywords,
        "properties",
        Some(properties(node)?).filter(|properties| !properties.is_empty()),
    );
    Ok(keywords)
}

fn properties(node: &Node) -> Result<Keywords, Placed> {
    let mut properties = Keywords::new();
    for (rank, child) in node.children.iter().enumerate() {
        let written = match field(child) {
            _ if properties.contains_key(&child.name) => {
                Err(messages::field_duplicate(&child.name).into())
            }
            written => written,
        };
        let below = |fault: Placed| Placed { node: [vec![rank], fault.node].concat(), ..fault };
        properties.insert(child.name.clone(), written.map_err(below)?.into());
    }
    Ok(properties)
}
