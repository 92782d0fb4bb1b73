//! A record in its serialized form, which the mechanism common to all kinds works on.

use chartrier_core::error::broken;
use chartrier_core::logbook::object;
use chartrier_ports::Fault;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

/// A record as it is stored and shown, under Vitam's field names.
pub(super) type Row = Map<String, Value>;

/// Empty if the field is absent.
pub(super) fn text<'a>(row: &'a Row, field: &str) -> &'a str {
    row.get(field).and_then(Value::as_str).unwrap_or_default()
}

pub(super) fn typed<T: DeserializeOwned>(row: &Row) -> Result<T, Fault> {
    T::deserialize(row).map_err(broken)
}

/// Leaves out the fields that are `None`.
pub(super) fn to_row(record: &impl Serialize) -> Row {
    let mut row = object(json!(record));
    row.retain(|_, value| !value.is_null());
    row
}

/// A record as a file would give it, without its empty lists.
pub(super) fn to_input(record: &impl Serialize) -> Row {
    let mut row = to_row(record);
    row.retain(|_, value| !value.as_array().is_some_and(Vec::is_empty));
    row
}

/// Writes only the fields that `edit` changes, so that the row keeps its order and gains no default.
pub(super) fn edit<T: Serialize + DeserializeOwned>(
    row: &mut Row,
    edit: impl FnOnce(&mut T),
) -> Result<(), Fault> {
    let mut record = typed(row)?;
    let before = to_row(&record);
    edit(&mut record);
    let after = to_row(&record);
    row.retain(|field, _| after.contains_key(field) || !before.contains_key(field));
    row.extend(after.into_iter().filter(|(field, value)| before.get(field) != Some(value)));
    Ok(())
}
