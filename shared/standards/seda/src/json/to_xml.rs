use serde_json::Value;

use super::keys::{attributes_key, is_attributes_key, unescape};
use super::{MIXED_TEXT, NO_LANGUAGE, Object, each};
use crate::model::{Type, ValueType, is_multilingual};
use crate::xml::Node;

/// The elements that a JSON object stands for, in the standard's order. System fields are left out.
pub(crate) fn to_nodes(object: &Object, parent: Option<&Type>) -> Vec<Node> {
    let mut ranked: Vec<(usize, Vec<Node>)> = Vec::with_capacity(object.len());
    for (key, value) in object.iter().filter(|(key, _)| is_element_key(key)) {
        let translated = key
            .strip_suffix('_')
            .filter(|name| parent.is_some_and(|parent| is_multilingual(parent.name, name)));
        let field = parent.and_then(|parent| parent.field_by_key(translated.unwrap_or(key)));
        let rank = parent.map_or(0, |parent| parent.rank(field.map(|state| state.name))) * 2;
        ranked.push(match (translated, value) {
            (Some(name), Value::Object(translations)) => {
                (rank + 1, translations_of(name, translations))
            }
            _ => {
                let name = field.map_or_else(|| unescape(key), |state| state.name.to_owned());
                let own_type = parent.zip(field).map(|(parent, state)| parent.type_of(state));
                (rank, elements(&name, object, key, own_type))
            }
        });
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().flat_map(|(_, nodes)| nodes).collect()
}

fn is_element_key(key: &str) -> bool {
    !key.starts_with(['#', '_']) && !is_attributes_key(key)
}

fn translations_of(name: &str, translations: &Object) -> Vec<Node> {
    let mut nodes = Vec::new();
    for language in translations.keys().filter(|key| is_element_key(key)) {
        for node in elements(name, translations, language, None) {
            nodes.push(if language == NO_LANGUAGE {
                node
            } else {
                node.with_attribute("xml:lang", language)
            });
        }
    }
    nodes
}

/// One element for each value under `key`.
fn elements(name: &str, object: &Object, key: &str, own_type: Option<&Type>) -> Vec<Node> {
    let attributes = object.get(&attributes_key(key)).map_or(&[][..], each);
    let mut nodes = Vec::new();
    for (index, value) in object.get(key).map_or(&[][..], each).iter().enumerate() {
        let first = nodes.len();
        push_elements(&mut nodes, name, value, own_type);
        if let Some(node) = nodes.get_mut(first) {
            attributes_from_json(node, attributes.get(index));
        }
    }
    nodes
}

pub(crate) fn attributes_from_json(node: &mut Node, attributes: Option<&Value>) {
    for (name, value) in attributes.and_then(Value::as_object).into_iter().flatten() {
        let name = unescape(name);
        if name == MIXED_TEXT {
            node.text = text_of(value);
        } else if node.attribute(&name).is_none() {
            node.attributes.push((name, text_of(value)));
        }
    }
}

fn push_elements(nodes: &mut Vec<Node>, name: &str, value: &Value, own_type: Option<&Type>) {
    match value {
        Value::Null => {}
        Value::Array(values) => {
            values.iter().for_each(|value| push_elements(nodes, name, value, own_type))
        }
        Value::Object(inner) => nodes.push(
            valued_element(name, inner, own_type)
                .unwrap_or_else(|| Node::parent(name, to_nodes(inner, own_type))),
        ),
        scalar => nodes.push(Node::leaf(name, text_of(scalar))),
    }
}

/// A measurement or a digest, whose object is a value and one attribute.
fn valued_element(name: &str, inner: &Object, own_type: Option<&Type>) -> Option<Node> {
    let (value_key, attribute_key, attribute) = match own_type?.value? {
        ValueType::Decimal => ("dValue", "unit", "unit"),
        ValueType::Digest => ("MessageDigest", "Algorithm", "algorithm"),
        _ => return None,
    };
    let mut node = Node::leaf(name, text_of(inner.get(value_key)?));
    node.attributes
        .extend(inner.get(attribute_key).map(|value| (attribute.to_owned(), text_of(value))));
    Some(node)
}

fn text_of(value: &Value) -> String {
    match (value, value.as_f64()) {
        (Value::String(text), _) => text.clone(),
        // A decimal of XML Schema has no exponent.
        (_, Some(real)) if value.to_string().contains('e') => real.to_string(),
        _ => value.to_string(),
    }
}
