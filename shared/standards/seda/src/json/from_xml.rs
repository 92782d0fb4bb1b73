use serde_json::map::Entry;
use serde_json::{Number, Value};

use super::keys::{attributes_key, escape, extension_key, set_aside};
use super::{MIXED_TEXT, NO_LANGUAGE, Object};
use crate::model::{Type, ValueType, collapse, is_multilingual, parse_boolean};
use crate::xml::{Attributes, Node, is_space, trim};

/// The JSON form of the children of an element. Its type is a merged one, or none for an extension.
pub(crate) fn to_json(children: Vec<Node>, parent: Option<&Type>) -> Object {
    let mut object = Object::with_capacity(children.len().min(8));
    for mut node in children {
        let field = parent.and_then(|parent| Some((parent, parent.field(node.own_name())?)));
        let name = std::mem::take(&mut node.name);
        match field {
            None => add(&mut object, extension_key(name, parent), node, None, true),
            Some((parent, _)) if is_multilingual(parent.name, &name) => {
                add_multilingual(&mut object, name, node)
            }
            Some((parent, state)) => {
                let key = if state.key == name { name } else { state.key.to_owned() };
                add(
                    &mut object,
                    key,
                    node,
                    Some(parent.type_of(state)),
                    state.cardinality.repeatable,
                );
            }
        }
    }
    object
}

fn add_multilingual(object: &mut Object, name: String, mut node: Node) {
    let language = node.take_attribute("xml:lang").filter(|language| !trim(language).is_empty());
    if language.is_none() && !object.contains_key(&name) {
        return add(object, name, node, None, false);
    }
    let key =
        language.map_or(NO_LANGUAGE.to_owned(), |language| escape(trim(&language).to_owned()));
    if let Value::Object(translations) =
        object.entry(name + "_").or_insert_with(|| Object::new().into())
    {
        add(translations, key, node, None, false);
    }
}

fn add(object: &mut Object, key: String, mut node: Node, own_type: Option<&Type>, is_array: bool) {
    let value = value_of(&mut node, own_type);
    // SEDA 2.0 repeats the whole Content, and with it single fields that have not changed.
    if !is_array
        && own_type.is_some()
        && node.attributes.is_empty()
        && object.get(&key) == Some(&value)
    {
        return;
    }
    let attributes =
        attributes_to_json(node.attributes).map(|attributes| (attributes_key(&key), attributes));
    let index = append(object.entry(key), value, is_array.then_some(0));
    if let Some((key, attributes)) = attributes {
        append(object.entry(key), attributes, index);
    }
}

/// Adds a value, in an array at `index` or later if there is an index or already a value. Returns its index.
fn append(entry: Entry, value: Value, index: Option<usize>) -> Option<usize> {
    let slot = match (entry, index) {
        (Entry::Vacant(vacant), None) => {
            vacant.insert(value);
            return None;
        }
        (entry, _) => entry.or_insert_with(|| Value::Array(Vec::with_capacity(1))),
    };
    if !slot.is_array() {
        *slot = Value::Array(vec![slot.take()]);
    }
    let values = slot.as_array_mut()?;
    values.resize(values.len().max(index.unwrap_or(0)), Value::Null);
    values.push(value);
    Some(values.len() - 1)
}

pub(crate) fn attributes_to_json(attributes: Attributes) -> Option<Value> {
    // The xsi attributes are instructions to a validator, not part of the description.
    let kept = attributes.into_iter().filter(|(name, _)| !name.starts_with("xsi:"));
    let mut kept = kept.map(|(name, value)| (escape(name), Value::String(value))).peekable();
    kept.peek().is_some().then(|| Value::Object(kept.collect()))
}

fn value_of(node: &mut Node, own_type: Option<&Type>) -> Value {
    let text = std::mem::take(&mut node.text);
    let holds_elements = own_type.is_some_and(|own| own.value.is_none()) && text.is_empty();
    if holds_elements || !node.children.is_empty() {
        if !text.is_empty() {
            node.attributes.push((MIXED_TEXT.to_owned(), text));
        }
        return to_json(std::mem::take(&mut node.children), own_type).into();
    }
    own_type.and_then(|own_type| typed_value(&text, node, own_type)).unwrap_or(Value::String(text))
}

fn typed_value(text: &str, node: &mut Node, own_type: &Type) -> Option<Value> {
    let pair = |first: (&str, Value), second: (&str, Option<String>)| {
        let second = second.1.map(|value| (second.0.to_owned(), trim(&value).into()));
        Value::Object([(first.0.to_owned(), first.1)].into_iter().chain(second).collect())
    };
    match own_type.value? {
        ValueType::Boolean | ValueType::Flag => parse_boolean(text).map(Value::Bool),
        ValueType::Int | ValueType::Integer => text.parse::<i64>().ok().map(Value::from),
        ValueType::Size => text.parse::<u64>().ok().map(Value::from),
        ValueType::Decimal => {
            Some(pair(("dValue", decimal(text)?.into()), ("unit", node.take_attribute("unit"))))
        }
        ValueType::Digest => {
            let digest =
                if text.contains(is_space) { text.replace(is_space, "") } else { text.to_owned() };
            Some(pair(
                ("MessageDigest", digest.into()),
                ("Algorithm", node.take_attribute("algorithm")),
            ))
        }
        _ if !own_type.enumeration.is_empty() => Some(collapse(text).into()),
        _ => None,
    }
}

fn decimal(text: &str) -> Option<Number> {
    let real = text.parse::<f64>().ok()?;
    real.to_string().parse::<i64>().map(Number::from).ok().or_else(|| Number::from_f64(real))
}

/// Takes the one text under a key. Whatever else an extension put there stays, under an escaped key.
pub(crate) fn take_text(object: &mut Object, key: &str) -> Option<String> {
    let mut values = match object.shift_remove(key)? {
        Value::String(text) => return Some(text),
        Value::Array(values) => values,
        other => vec![other],
    };
    let first = values.iter().position(Value::is_string).map(|index| values.remove(index));
    if !values.is_empty() {
        object.insert(set_aside(key), values.into());
    }
    first?.as_str().map(str::to_owned)
}
