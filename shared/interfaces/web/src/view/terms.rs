//! The names that people know the API's fields and codes by. An unknown one is shown as it is.

use crate::visit::Visit;

const FIELDS: &str = include_str!("fields.txt");
const CODES: &str = include_str!("codes.txt");

/// A code may name a field too, as when it is counted.
pub(crate) fn field<'a>(visit: &Visit, key: &'a str) -> &'a str {
    look_up(FIELDS, visit, key).unwrap_or_else(|| code(visit, key))
}

/// A dotted path, without the steps that mean nothing to a reader.
pub(crate) fn path(visit: &Visit, path: &str) -> String {
    let steps = path.split('.').filter(|step| !["#management", "Rules"].contains(step));
    steps.map(|step| field(visit, step.trim_end_matches('_'))).collect::<Vec<_>>().join(" › ")
}

pub(crate) fn code<'a>(visit: &Visit, code: &'a str) -> &'a str {
    look_up(CODES, visit, code).unwrap_or(code)
}

/// Codes as the choices of a list.
pub(crate) fn choices<'a>(visit: &Visit, codes: &[&'a str]) -> Vec<(&'a str, &'a str)> {
    codes.iter().map(|&value| (value, code(visit, value))).collect()
}

/// The same, after a choice that asks for nothing.
pub(crate) fn any_of<'a>(visit: &Visit, codes: &[&'a str]) -> Vec<(&'a str, &'a str)> {
    [vec![("", visit.say("Any", "Indifférent"))], choices(visit, codes)].concat()
}

fn look_up(table: &'static str, visit: &Visit, key: &str) -> Option<&'static str> {
    let line = table.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(" | "));
    line.and_then(|names| names.split_once(" | "))
        .map(|(english, french)| visit.say(english, french))
}
