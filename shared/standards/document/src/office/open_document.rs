//! OpenDocument texts, spreadsheets, presentations and drawings.

use std::io::BufRead;

use super::Package;
use super::xml::{Step, attribute, walk};
use crate::Unreadable;
use crate::builder::Builder;

/// What is not shown: deleted text, the bytes of images, and who wrote a comment.
const SKIPPED: [&[u8]; 4] = [b"tracked-changes", b"binary-data", b"creator", b"date-string"];

pub(super) fn read(package: &Package, builder: &mut Builder) -> Result<(), Unreadable> {
    let mut is_encrypted = false;
    for part in package.parts("META-INF/manifest") {
        walk(part?, &[], builder, |step, _| {
            is_encrypted |= matches!(step, Step::Open(b"encryption-data", _));
        })?;
    }
    if is_encrypted {
        return Err(Unreadable::Encrypted);
    }
    let mut reader = Reader::default();
    package.parts("content").try_for_each(|part| reader.read(part?, builder))?;
    // The headers and footers of a text. Those of other kinds hold placeholders.
    if reader.is_text {
        package.parts("styles").try_for_each(|part| reader.read(part?, builder))?;
    }
    Ok(())
}

#[derive(Default)]
struct Reader {
    is_text: bool,
    is_spreadsheet: bool,
    /// How many are open: a note or a frame has its own within another.
    paragraphs: usize,
    /// How many more columns the open cell stands for.
    repeats: usize,
}

impl Reader {
    fn read(&mut self, part: impl BufRead, builder: &mut Builder) -> Result<(), Unreadable> {
        walk(part, &SKIPPED, builder, |step, builder| self.visit(step, builder))
    }

    fn visit(&mut self, step: Step, builder: &mut Builder) {
        match step {
            Step::Open(b"text", _) => self.is_text = true,
            Step::Open(b"spreadsheet", _) => self.is_spreadsheet = true,
            Step::Open(name @ (b"p" | b"h"), _) => {
                self.paragraphs += 1;
                builder.end_paragraph();
                if name == b"h" {
                    builder.mark_heading();
                }
            }
            Step::Close(b"p" | b"h") => {
                self.paragraphs = self.paragraphs.saturating_sub(1);
                builder.end_paragraph();
            }
            Step::Text(text) if self.paragraphs > 0 => builder.push(text),
            Step::Open(b"s" | b"tab" | b"line-break" | b"note" | b"annotation", _)
            | Step::Open(b"frame" | b"title" | b"desc", _) => builder.push(" "),
            Step::Open(b"table", tag) => {
                if self.is_spreadsheet {
                    builder.push_heading(&attribute(tag, b"name").unwrap_or_default());
                }
                builder.start_table();
            }
            Step::Open(b"table-cell" | b"covered-table-cell", tag) => {
                let columns = attribute(tag, b"number-columns-repeated");
                self.repeats = columns.and_then(|it| it.parse().ok()).unwrap_or(1_usize).max(1) - 1;
            }
            Step::Close(b"table-cell" | b"covered-table-cell") => builder.repeat_cell(self.repeats),
            Step::Close(b"table-row") => builder.end_row(),
            Step::Close(b"table") => builder.end_table(),
            _ => {}
        }
    }
}
