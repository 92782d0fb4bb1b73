//! Vitam's refusal of markup in values and headers, for a strict archive.

use axum::http::HeaderMap;
use chartrier_archive::{Refusal, Result};
use chartrier_finding::Finding;
use serde_json::Value;

use crate::messages;

/// Whether the text has something like `<b>`, `</b>` or `<![CDATA[`. A comparison is no markup.
fn has_markup(text: &str) -> bool {
    let opens_tag = |rest: &str| {
        let name = rest.strip_prefix('/').unwrap_or(rest);
        rest.starts_with('!')
            || (name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.contains('>'))
    };
    text.split('<').skip(1).any(opens_tag)
}

/// The first text that has markup, with the path to it.
fn find(value: &Value) -> Option<(&str, String)> {
    match value {
        Value::String(text) => has_markup(text).then(|| (text.as_str(), String::new())),
        Value::Array(items) => items.iter().enumerate().find_map(|(place, item)| {
            find(item).map(|(text, path)| (text, format!("[{place}]{path}")))
        }),
        Value::Object(fields) => fields.iter().find_map(|(name, field)| {
            find(field).map(|(text, path)| (text, format!(".{name}{path}")))
        }),
        _ => None,
    }
}

fn refuse(found: Option<Finding>) -> Result<()> {
    found.map_or(Ok(()), |finding| Err(Refusal::Malformed.with(finding)))
}

pub(crate) fn refuse_in_json(json: &Value) -> Result<()> {
    refuse(
        find(json).map(|(text, path)| {
            messages::markup_refused(text).at_field(path.trim_start_matches('.'))
        }),
    )
}

pub(crate) fn refuse_in_headers(headers: &HeaderMap) -> Result<()> {
    let ours = headers.iter().filter(|(name, _)| name.as_str().starts_with("x-"));
    let mut texts = ours.map(|(name, value)| (name, String::from_utf8_lossy(value.as_bytes())));
    let found = texts.find(|(_, text)| has_markup(text));
    refuse(found.map(|(name, text)| messages::markup_refused(text).at_field(name.as_str())))
}
