//! The names that people know the API's fields and codes by. An unknown one is shown as it is.

use chartrier_archive::description::seda_label;

use crate::visit::Visit;

const FIELDS: &str = include_str!("fields.txt");
const CODES: &str = include_str!("codes.txt");

/// A code may name a field too, as when it is counted.
pub(crate) fn field<'a>(visit: &Visit, key: &'a str) -> &'a str {
    let own = look_up(FIELDS, visit, key).or_else(|| look_up(CODES, visit, key));
    own.or_else(|| seda_label(key, visit.language)).unwrap_or(key)
}

/// A scheme's label for a field. A field that it does not know is labelled with its own name.
pub(crate) fn label<'a>(visit: &Visit, label: &'a str, path: &str) -> &'a str {
    let is_english_word = visit.say(true, false) && !label.chars().skip(1).any(char::is_uppercase);
    if path.rsplit('.').next() == Some(label) && !is_english_word {
        field(visit, label)
    } else {
        label
    }
}

/// The name of a language, from its code of two or three letters.
pub(crate) fn language<'a>(visit: &Visit, tag: &'a str) -> &'a str {
    let short = match tag {
        "fra" | "fre" => "fr",
        "eng" => "en",
        "deu" | "ger" => "de",
        "spa" => "es",
        "ita" => "it",
        "lat" => "la",
        other => other,
    };
    code(visit, short)
}

/// A format's name, and its version unless the name has it.
pub(crate) fn format_name(name: &str, version: &str) -> String {
    if version.is_empty() || name.split(' ').any(|word| word == version) {
        name.into()
    } else {
        format!("{name} {version}")
    }
}

/// A dotted path, without the steps that mean nothing to a reader.
pub(crate) fn path(visit: &Visit, path: &str) -> String {
    let steps = path
        .split('.')
        .filter(|step| !["#management", "Rules"].contains(step) && step.parse::<usize>().is_err());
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
