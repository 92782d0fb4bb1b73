//! JSON keys for XML names. An XML name holds neither `%` nor `@`, so these can mark our own keys.

use crate::model::{Type, types};

/// The key beside `key` that holds the attributes of its elements.
pub(crate) fn attributes_key(key: &str) -> String {
    format!("{key}@")
}

pub(super) fn is_attributes_key(key: &str) -> bool {
    key.ends_with('@')
}

/// The key of an extension element, which can pass neither for a path nor for a field with a meaning.
pub(super) fn extension_key(name: String, parent: Option<&Type>) -> String {
    let is_taken = parent.is_some_and(|parent| {
        parent.field(&name).or_else(|| parent.field_by_key(&name)).is_some()
            || is_reserved(parent.name, &name)
    });
    if is_taken { set_aside(&name) } else { escape(name) }
}

/// Keys that the archive puts beside those of the manifest.
fn is_reserved(parent_type: &str, name: &str) -> bool {
    match parent_type {
        types::CONTENT => {
            matches!(name, "Title_" | "Description_" | "ArchiveUnitProfile" | "InheritedRules")
        }
        types::PHYSICAL_OBJECT => {
            name == "Algorithm" || Type::merged(types::BINARY_OBJECT).field(name).is_some()
        }
        _ => false,
    }
}

/// The name with its first letter, which is ASCII, escaped.
pub(super) fn set_aside(name: &str) -> String {
    let mut letters = name.chars();
    let first = letters.next().map_or(0, u32::from);
    format!("%{first:02X}{}", letters.as_str())
}

pub(super) fn escape(name: String) -> String {
    let name = if name.contains('.') { name.replace('.', "%2E") } else { name };
    if name.starts_with(['_', '#']) { set_aside(&name) } else { name }
}

pub(super) fn unescape(key: &str) -> String {
    let mut parts = key.split('%');
    let mut name = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let code = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        name.push(code.map_or('%', char::from));
        name.push_str(if code.is_some() { &part[2..] } else { part });
    }
    name
}
