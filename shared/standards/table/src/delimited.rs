//! Text cut into cells by commas, semicolons, tabs or bars.

use chartrier_finding::Finding;

use crate::messages;
use crate::table::{MOST_COLUMNS, Row};

pub(crate) const DELIMITERS: [u8; 4] = *b",;\t|";

/// The rows of a text whose lines end with `\n`. An empty line gives a row without cells.
pub(crate) fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Result<Row, Finding>> {
    let mut builder = csv::ReaderBuilder::new();
    let builder = builder.delimiter(delimiter).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes());
    let (mut record, mut start, mut next_number) = (csv::StringRecord::new(), 0, 1);
    std::iter::from_fn(move || {
        let number = next_number;
        // The reader would pass over empty lines in silence.
        let empty_lines = text[start..].bytes().take_while(|byte| *byte == b'\n').count();
        if empty_lines > 0 && start + empty_lines < text.len() {
            (start, next_number) = (start + empty_lines, number + empty_lines as u64);
            return Some(Ok(Row { line: number, cells: Vec::new() }));
        }
        reader.read_record(&mut record).ok().filter(|found| *found)?;
        let end = usize::try_from(reader.position().byte()).ok()?;
        let written = text.get(start..end)?;
        (start, next_number) = (end, number + written.matches('\n').count() as u64);
        Some(if !is_well_quoted(written, delimiter) {
            Err(messages::quote_unclosed().at_line(number))
        } else if record.len() > MOST_COLUMNS {
            Err(messages::too_many_columns(MOST_COLUMNS).at_line(number))
        } else {
            Ok(Row { line: number, cells: record.iter().map(str::to_owned).collect() })
        })
    })
}

/// Whether each cell that opens with a quote ends with one. If not, the reader has dropped
/// quotes that belong to the text, or taken the next rows for the rest of the cell.
fn is_well_quoted(written: &str, delimiter: u8) -> bool {
    let mut bytes = written.bytes().peekable();
    let (mut at_start, mut quoted) = (true, false);
    while let Some(byte) = bytes.next() {
        if byte == b'"' && !quoted {
            quoted = at_start;
        } else if byte == b'"' && bytes.next_if_eq(&b'"').is_none() {
            while bytes.next_if_eq(&b' ').is_some() {}
            if bytes.peek().is_some_and(|next| *next != delimiter && *next != b'\n') {
                return false;
            }
            quoted = false;
        }
        at_start = !quoted && byte == delimiter;
    }
    !quoted
}
