//! Lenient reading of the API's JSON: what is absent is empty.

use serde_json::{Map, Value, json};

pub(crate) trait Read {
    fn text(&self, key: &str) -> &str;
    fn number(&self, key: &str) -> u64;
    fn list(&self, key: &str) -> &[Value];

    fn texts(&self, key: &str) -> Vec<&str> {
        self.list(key).iter().filter_map(Value::as_str).collect()
    }
}

impl Read for Value {
    fn text(&self, key: &str) -> &str {
        self[key].as_str().unwrap_or_default()
    }

    fn number(&self, key: &str) -> u64 {
        self[key].as_u64().unwrap_or_default()
    }

    fn list(&self, key: &str) -> &[Value] {
        items(&self[key])
    }
}

/// The items of a list. A lone value is a list of one.
pub(crate) fn items(value: &Value) -> &[Value] {
    match value {
        Value::Null => &[],
        Value::Array(items) => items,
        single => std::slice::from_ref(single),
    }
}

/// Any value on one line, without JSON's punctuation.
pub(crate) fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        Value::Object(members) => members.values().map(plain).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}

/// The `$action` that gives a record these values. Null removes a field.
pub(crate) fn changes(record: &Value, wanted: &Map<String, Value>) -> Vec<Value> {
    let changed = wanted.iter().filter(|(name, value)| record[name] != **value);
    let action = |(name, value): (&String, &Value)| match value {
        Value::Null => json!({"$unset": [name]}),
        _ => json!({"$set": {name: value}}),
    };
    changed.map(action).collect()
}
