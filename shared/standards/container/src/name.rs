//! Normalises the names of entries, and refuses unsafe ones.

use chartrier_finding::Finding;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::limits::{MAX_DEPTH, MAX_NAME_BYTES};
use crate::messages;

const SEPARATORS: [char; 2] = ['/', '\\'];

/// Composes accents, replaces backslashes with slashes, and drops empty and `.` parts.
pub(crate) fn normalise(name: String, strict: bool) -> Result<String, Finding> {
    check(&name, strict).map_err(|finding| finding.in_file(shown(&name)))?;
    let name = if name.is_ascii() || is_nfc(&name) { name } else { name.nfc().collect() };
    if !name.contains('\\') && name.split('/').all(is_named) {
        return Ok(name);
    }
    Ok(name.split(SEPARATORS).filter(|part| is_named(part)).collect::<Vec<_>>().join("/"))
}

pub(crate) fn normalise_file(name: String, strict: bool) -> Result<String, Finding> {
    let name = normalise(name, strict)?;
    if name.is_empty() { Err(messages::entry_unnamed()) } else { Ok(name) }
}

fn is_named(part: &str) -> bool {
    !matches!(part, "" | ".")
}

fn check(name: &str, strict: bool) -> Result<(), Finding> {
    if name.len() > MAX_NAME_BYTES {
        return Err(messages::name_too_long(MAX_NAME_BYTES));
    }
    let on_a_drive = matches!(name.as_bytes(), [b'a'..=b'z' | b'A'..=b'Z', b':', ..]);
    if on_a_drive || name.starts_with(SEPARATORS) || name.split(SEPARATORS).any(|part| part == "..")
    {
        return Err(messages::path_out_of_package());
    }
    if name.split(SEPARATORS).filter(|part| is_named(part)).count() > MAX_DEPTH {
        return Err(messages::name_too_deep(MAX_DEPTH));
    }
    if name.chars().any(char::is_control) {
        return Err(messages::name_control_character());
    }
    let is_plain = |letter: &char| letter.is_ascii_alphanumeric() || "/-_.@".contains(*letter);
    match name.chars().find(|letter| strict && !is_plain(letter)) {
        Some(letter) => Err(messages::name_unsafe_character(letter)),
        None => Ok(()),
    }
}

/// A name that has not been checked, as a message may show it.
pub(crate) fn shown(name: &str) -> String {
    chartrier_finding::quote(&name)
}

/// Whether this is a file that an operating system adds by itself, such as `.DS_Store`.
pub fn is_system_file(name: &str) -> bool {
    let file = name.rsplit('/').next().unwrap_or(name);
    let known = [".DS_Store", "Thumbs.db", "desktop.ini"];
    known.iter().any(|known| file.eq_ignore_ascii_case(known))
        || file.starts_with("._")
        || name.split('/').any(|part| part == "__MACOSX")
}
