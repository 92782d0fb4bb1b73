//! The JSON form of descriptions, to and from XML trees. `docs/seda.md` gives its rules.

mod from_xml;
mod keys;
mod to_xml;

use serde_json::{Map, Value};

pub(crate) use from_xml::{attributes_to_json, take_text, to_json};
pub(crate) use keys::attributes_key;
pub(crate) use to_xml::{attributes_from_json, to_nodes};

use crate::model::{Type, ValueType, types};

pub(crate) type Object = Map<String, Value>;

/// Under `Title_` and `Description_`, the key of the values after the first that have no language.
const NO_LANGUAGE: &str = "no_lang";

/// Among an element's attributes, the key of the text that stood between its children.
const MIXED_TEXT: &str = "text()";

/// Removes the keys that hold XML attributes, for checks that only know the elements.
pub fn without_attributes(description: &mut Map<String, Value>) {
    description.retain(|key, _| !keys::is_attributes_key(key));
    for value in description.values_mut().flat_map(each_mut) {
        if let Value::Object(inner) = value {
            without_attributes(inner);
        }
    }
}

/// Replaces the XML ids that a unit's description cites, wherever `new_id` knows a replacement.
pub fn rewrite_references(
    content: &mut Map<String, Value>,
    mut new_id: impl FnMut(&str) -> Option<String>,
) {
    rewrite(content, Type::merged(types::CONTENT), &mut new_id);
}

fn rewrite(object: &mut Object, own_type: &Type, new_id: &mut dyn FnMut(&str) -> Option<String>) {
    for (key, values) in object {
        let Some(child_type) = own_type.field_by_key(key).map(|state| own_type.type_of(state))
        else {
            continue;
        };
        for value in each_mut(values) {
            match value {
                Value::Object(inner) => rewrite(inner, child_type, new_id),
                Value::String(id) if child_type.value == Some(ValueType::Citation) => {
                    if let Some(replacement) = new_id(id) {
                        *id = replacement;
                    }
                }
                _ => {}
            }
        }
    }
}

/// The members of an array, or the value alone.
fn each(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn each_mut(value: &mut Value) -> &mut [Value] {
    match value {
        Value::Array(values) => values,
        single => std::slice::from_mut(single),
    }
}
