//! The names of files as text, whatever their encoding.

use std::ffi::OsStr;
use std::path::Path;

use chartrier_finding::Finding;
use chartrier_table::decode_name;

use super::messages;

pub(super) fn decoded(name: &OsStr) -> String {
    decode_name(name.as_encoded_bytes()).0
}

/// A path in which each part is decoded by itself.
pub(super) fn shown(path: &Path) -> String {
    let parts = path.iter().map(decoded).collect::<std::path::PathBuf>();
    parts.display().to_string()
}

/// The last part of a path, even of one such as `.`.
pub(crate) fn name_of(path: &Path) -> String {
    let named = if path.file_name().is_some() {
        path.into()
    } else {
        path.canonicalize().unwrap_or_else(|_| path.into())
    };
    decoded(named.file_name().unwrap_or(named.as_os_str()))
}

/// The name as a manifest can hold it, with a warning if that took a guess or a change.
pub(super) fn described(path: &Path, warnings: &mut Vec<Finding>) -> String {
    let (read, code_page) = decode_name(path.file_name().unwrap_or_default().as_encoded_bytes());
    let is_forbidden =
        |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    let name = read.replace(is_forbidden, " ");
    let warning = match code_page {
        Some(code_page) => Some(messages::name_not_utf8(code_page, &name)),
        None => (name != read).then(|| messages::name_changed(&name)),
    };
    warnings.extend(warning.map(|warning| warning.in_file(shown(path))));
    name
}
