//! Reads the description form. Its controls come in the order of the page, and their names are the
//! brackets and the types of a JSON document, so that a script can copy a value without renumbering.

use serde_json::{Map, Value};

use crate::failure::{Failure, Result};
use crate::messages;
use crate::params::Params;

/// Opens a field, whose name is the value. It holds a list.
pub(super) const LIST: &str = "list";
/// The same, but it only becomes a list if it has several values.
pub(super) const FIELD: &str = "field";
/// Opens a value that holds fields.
pub(super) const GROUP: &str = "group";
pub(super) const END: &str = "end";
pub(super) const TEXT: &str = "text";
pub(super) const DATE: &str = "date";
/// A value written as JSON. If it is not JSON, it is sent as text for the archive to validate.
pub(super) const LITERAL: &str = "literal";

const MAX_DEPTH: usize = 32;

type Controls<'a> = dyn Iterator<Item = (&'a str, &'a str)> + 'a;

/// The fields that were opened, with their new values; null for one that was emptied.
pub(super) fn read(form: &Params) -> Result<Map<String, Value>> {
    fields(&mut form.pairs(), 0)
}

fn fields(controls: &mut Controls, depth: usize) -> Result<Map<String, Value>> {
    if depth > MAX_DEPTH {
        return Err(Failure::invalid(messages::web_form_too_deep(MAX_DEPTH)));
    }
    let mut found = Map::new();
    while let Some((control, name)) = controls.next() {
        match control {
            END => break,
            LIST | FIELD => {
                let mut values = values(controls, depth)?;
                let is_list = values.len() > usize::from(control == FIELD);
                found
                    .insert(name.into(), if is_list { values.into() } else { values.pop().into() });
            }
            _ => {}
        }
    }
    Ok(found)
}

fn values(controls: &mut Controls, depth: usize) -> Result<Vec<Value>> {
    let mut found = Vec::new();
    while let Some((control, text)) = controls.next() {
        match control {
            END => break,
            GROUP => {
                let mut members = fields(controls, depth + 1)?;
                members.retain(|_, member| !member.is_null());
                found.extend((!members.is_empty()).then_some(Value::Object(members)));
            }
            _ if text.trim().is_empty() => {}
            DATE => found.push(crate::view::iso_date(text).into()),
            LITERAL => found.push(serde_json::from_str(text).unwrap_or_else(|_| text.into())),
            _ => found.push(text.replace("\r\n", "\n").into()),
        }
    }
    Ok(found)
}
