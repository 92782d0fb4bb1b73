//! Files as people save them: with a byte order mark, in UTF-16 or in a Western code page.

use chartrier_finding::Finding;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde_json::Value;

use crate::limits::MAX_PROFILE_BYTES;
use crate::messages;

pub(crate) fn decode(bytes: &[u8]) -> Result<String, Finding> {
    if bytes.len() > MAX_PROFILE_BYTES {
        return Err(messages::profile_too_large(MAX_PROFILE_BYTES >> 20));
    }
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        // Editors change a file's encoding and leave its declaration, so valid UTF-8 prevails.
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => declared_encoding(bytes)
            .filter(|encoding| *encoding != UTF_8 && encoding.is_ascii_compatible())
            .map_or_else(|| western(bytes), Ok)?,
    };
    match encoding.decode_with_bom_removal(bytes) {
        (text, false) => Ok(text.into_owned()),
        (_, true) => Err(messages::profile_encoding(encoding.name())),
    }
}

/// Windows-1252, unless a line shows that it would be a misreading.
fn western(bytes: &[u8]) -> Result<&'static Encoding, Finding> {
    let is_foreign = |line: &[u8]| {
        let has_utf8_accents = line.windows(2).any(|pair| matches!(pair, [0xC3, 0x80..=0xBF]));
        let has_unusual =
            line.iter().any(|byte| matches!(byte, 0x81 | 0x83 | 0x8D | 0x8F | 0x90 | 0x9D));
        // Non-Latin scripts have whole words outside ASCII.
        let is_word =
            |run: &[u8]| run.iter().filter(|byte| !b"\xA0\xAB\xBB\x85".contains(byte)).count() > 3;
        has_utf8_accents || has_unusual || line.split(u8::is_ascii).any(is_word)
    };
    match bytes.split(|byte| *byte == b'\n').position(is_foreign) {
        Some(rank) => Err(messages::profile_encoding(UTF_8.name()).at_line(rank as u64 + 1)),
        None => Ok(WINDOWS_1252),
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?;
    let (_, label) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    Encoding::for_label(label.split(['"', '\'']).nth(1)?.as_bytes())
}

/// An XML file's text without its declaration, which may name an encoding that it no longer has.
pub(crate) fn decode_xml(bytes: &[u8]) -> Result<String, Finding> {
    let text = decode(bytes)?;
    match text.split_once("?>") {
        Some((head, body)) if head.trim_start().starts_with("<?xml ") => {
            Ok("\n".repeat(head.matches('\n').count()) + body)
        }
        _ => Ok(text),
    }
}

pub(crate) fn decode_json(bytes: &[u8]) -> Result<Value, Finding> {
    serde_json::from_str(&decode(bytes)?)
        .map_err(|error| messages::profile_not_json(&error).at_line(error.line() as u64))
}

/// The few first items of a list, for a message.
pub(crate) fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    const SHOWN: usize = 12;
    let mut shown: Vec<String> = Vec::new();
    for item in items.into_iter().map(|item| item.to_string()) {
        if shown.contains(&item) {
            continue;
        }
        if shown.len() == SHOWN {
            shown.push("…".into());
            break;
        }
        shown.push(item);
    }
    shown.join(", ")
}

/// A JSON value as a person would type it: text without its quotes.
pub(crate) fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}
