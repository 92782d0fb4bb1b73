//! Decodes text whose encoding is not known.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Where HTML or XML may declare its encoding.
const DECLARATION_BYTES: usize = 1024;

/// Never fails: a stray byte, or a cut, must not hide the other words.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => Some(encoding),
        (None, [1..=255, 0, 1..=255, 0, 1..=255, 0, ..]) => Some(UTF_16LE),
        (None, [0, 1..=255, 0, 1..=255, 0, 1..=255, ..]) => Some(UTF_16BE),
        _ if is_mostly_utf8(bytes) => Some(UTF_8),
        _ => declared(bytes),
    };
    match encoding {
        Some(encoding) => encoding.decode_with_bom_removal(bytes).0,
        None => chartrier_table::decode_name(bytes).0.into(),
    }
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let balance = |chunk: std::str::Utf8Chunk| {
        let accented = chunk.valid().bytes().filter(|byte| *byte >= 0xc0).count();
        accented as i64 - i64::from(!chunk.invalid().is_empty())
    };
    bytes.utf8_chunks().map(balance).sum::<i64>() >= 0
}

fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_BYTES)]).to_lowercase();
    let (_, rest) = head.split_once("encoding=").or(head.split_once("charset="))?;
    let label = rest.trim_start_matches(['"', '\'']).split(['"', '\'', ' ', '>', ';']).next()?;
    Encoding::for_label(label.as_bytes()).filter(|it| it.is_ascii_compatible() && *it != UTF_8)
}
