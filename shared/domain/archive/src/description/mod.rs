//! What a description must be: its types, its profile, its scheme and its rules.

mod checker;
mod declared;
mod dictionary;
mod essentials;
mod messages;
mod present;
mod profiles;
mod rules;
mod scheme;
mod search;
mod shape;
mod values;
mod vocabulary;

use serde_json::Value;

pub use chartrier_profile::field::{Cardinality, Choice, Field, FieldType};
pub(crate) use checker::{Objection, UnitCheck, UnitChecker};
pub use present::Row;
pub(crate) use rules::end_of;
pub use scheme::{DescriptionScheme, Settings};

/// What a process keeps between requests.
#[derive(Default)]
pub(crate) struct State {
    dictionary: dictionary::Cache,
    profiles: profiles::Cache,
}

/// The members of a list, or the value alone.
fn each(value: &Value) -> &[Value] {
    match value {
        Value::Null => &[],
        Value::Array(items) => items,
        single => std::slice::from_ref(single),
    }
}
