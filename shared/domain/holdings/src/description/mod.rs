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
pub use checker::{Objection, UnitCheck, UnitChecker, unit_checker};
pub use dictionary::{
    put_dictionary_field, read_dictionary, remove_dictionary_field, replace_dictionary,
};
pub use present::{Row, list_custom_fields, list_schemes, read_scheme, unit_description};
pub(crate) use rules::end_of;
pub use scheme::{DescriptionScheme, Settings, seda_label};
pub(crate) use search::description_types;
pub use vocabulary::custom_fields;

/// What a process keeps between requests.
#[derive(Default)]
pub struct State {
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
