//! The notices that the Pastis editor saves.

use serde_json::Value;

use crate::referential::{Kind, Row};

/// What Pastis copies from the archive that a notice was read in.
const BOOKKEEPING: [&str; 3] = ["id", "tenant", "version"];

/// Pastis writes `controlSchema` for `ControlSchema`, and `VERSION_2_1` for `2.1`.
pub(in crate::referential) fn in_vitam_form(kind: Kind, mut given: Row) -> Row {
    given.retain(|name, value| !value.is_null() && !BOOKKEEPING.contains(&name.as_str()));
    for field in kind.fields() {
        let spelt = given.keys().find(|name| name.eq_ignore_ascii_case(field.name)).cloned();
        if let Some(name) = spelt.filter(|_| !given.contains_key(field.name)) {
            let value = given.shift_remove(&name).unwrap_or_default();
            given.insert(field.name.into(), value);
        }
    }
    if let Some(Value::String(version)) = given.get_mut("SedaVersion") {
        *version = version.trim_start_matches("VERSION_").replace('_', ".");
    }
    given
}
