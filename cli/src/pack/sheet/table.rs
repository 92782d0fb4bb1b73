//! Reads a spreadsheet saved as text, whatever its encoding and its separator.

use std::borrow::Cow;

use chartrier_finding::Finding;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::messages;

const SEPARATORS: [u8; 3] = [b';', b',', b'\t'];
/// How far down the header is looked for, below a title or empty rows.
const MOST_ROWS_ABOVE: usize = 20;
/// How zip (xlsx, ods) and OLE2 (xls) files start.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

pub(super) struct Row {
    pub(super) line: u64,
    /// Trimmed.
    pub(super) cells: Vec<String>,
}

/// The header, which `is_header` recognises, and the rows below it that are not empty.
pub(super) fn read(
    bytes: &[u8],
    is_header: impl Fn(&Row) -> bool,
) -> Result<(Row, Vec<Row>), Finding> {
    let text = decode(bytes)?.replace("\r\n", "\n").replace('\r', "\n");
    for separator in SEPARATORS {
        let mut rows = rows(&text, separator);
        if let Some((header, _)) =
            rows.by_ref().take(MOST_ROWS_ABOVE).find(|(row, _)| is_header(row))
        {
            let closed = |(row, source): (Row, &str)| {
                // An open quote would take the rows below it for part of one cell.
                let is_open =
                    source.trim_end().contains('\n') && source.matches('"').count() % 2 == 1;
                if is_open { Err(messages::sheet_open_quote().at_line(row.line)) } else { Ok(row) }
            };
            return Ok((header, rows.map(closed).collect::<Result<_, _>>()?));
        }
    }
    Err(messages::sheet_without_header())
}

fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Finding> {
    if WORKBOOKS.iter().any(|start| bytes.starts_with(start)) {
        return Err(messages::sheet_not_text());
    }
    // Windows-1252 text with accents is hardly ever valid UTF-8, even in part.
    let has_utf8 = || bytes.utf8_chunks().any(|chunk| chunk.valid().contains(['é', 'è', 'à']));
    let is_utf8 = str::from_utf8(bytes).is_ok() || has_utf8();
    let guess = if is_utf8 { UTF_8 } else { WINDOWS_1252 };
    let (text, encoding, is_broken): (_, &Encoding, _) = guess.decode(bytes);
    if text.contains('\0') {
        return Err(messages::sheet_not_text());
    }
    match text.split_once(char::REPLACEMENT_CHARACTER).filter(|_| is_broken) {
        Some((before, _)) => Err(messages::sheet_mixed_encodings(encoding.name())
            .at_line(before.split('\n').count() as u64)),
        None => Ok(text),
    }
}

/// Each row that is not empty, with the text that it was read from.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = (Row, &str)> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let rows = std::iter::from_fn(move || {
        let start = reader.position().clone();
        // Valid text in memory, in rows of any length, always reads.
        reader.read_record(&mut record).ok().filter(|more| *more)?;
        let read = text.get(start.byte() as usize..reader.position().byte() as usize)?;
        let source = read.trim_start_matches('\n');
        let line = start.line() + (read.len() - source.len()) as u64;
        let cells = record.iter().map(|cell| cell.trim().to_owned()).collect();
        Some((Row { line, cells }, source))
    });
    rows.filter(|(row, _)| row.cells.iter().any(|cell| !cell.is_empty()))
}
