//! Finds the header of a table, in text or in a workbook.

use std::fmt;

use chartrier_finding::Finding;

use crate::{delimited, messages, text, workbook};

/// As many as a spreadsheet has.
pub(crate) const MOST_COLUMNS: usize = 16_384;
/// How far down the header may be.
const HEADER_ROWS: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tolerance {
    /// Passes over empty rows and repeats of the header.
    Lenient,
    /// Only UTF-8 with commas, and the header on the first line. Every row is given.
    Strict,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// Where it starts, from 1.
    pub line: u64,
    /// As written, with their spaces.
    pub cells: Vec<String>,
}

impl Row {
    /// Trimmed, and empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell.trim())
    }

    pub fn is_empty(&self) -> bool {
        self.cells.iter().all(|cell| cell.trim().is_empty())
    }

    fn text(&self) -> String {
        let cells = self.cells.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty());
        cells.collect::<Vec<_>>().join(", ")
    }
}

/// Why a file gives no table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unreadable {
    /// The caller knows which columns to ask for. `first_line` is empty if the file is.
    NoHeader {
        first_line: String,
    },
    Fault(Finding),
}

impl From<Finding> for Unreadable {
    fn from(finding: Finding) -> Self {
        Self::Fault(finding)
    }
}

impl fmt::Display for Unreadable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoHeader { .. } => formatter.write_str("No row names the columns."),
            Self::Fault(finding) => finding.fmt(formatter),
        }
    }
}

impl std::error::Error for Unreadable {}

#[derive(Debug)]
pub struct Table {
    pub header: Row,
    /// The encoding if it was guessed, and each row or sheet that is not part of the table.
    pub warnings: Vec<Finding>,
    body: Body,
    tolerance: Tolerance,
}

#[derive(Debug)]
enum Body {
    Text { text: String, delimiter: u8 },
    Sheet(Vec<Row>),
}

impl Table {
    /// The table whose header is the first row that `is_header` accepts.
    pub fn read(
        bytes: &[u8],
        tolerance: Tolerance,
        is_header: impl Fn(&[String]) -> bool,
    ) -> Result<Self, Unreadable> {
        let is_header =
            |row: &Row| (row.line == 1 || tolerance == Tolerance::Lenient) && is_header(&row.cells);
        let mut table = match workbook::is_workbook(bytes) && tolerance == Tolerance::Lenient {
            true => Self::of_workbook(bytes, is_header)?,
            false => Self::of_text(bytes, tolerance, is_header)?,
        };
        let above = table.all_rows().take_while(|row| line_of(row) < table.header.line);
        let unused: Vec<_> = above.filter_map(|row| left_out(&row)).collect();
        table.warnings.extend(unused);
        Ok(table)
    }

    fn of_text(
        bytes: &[u8],
        tolerance: Tolerance,
        is_header: impl Fn(&Row) -> bool,
    ) -> Result<Self, Unreadable> {
        let strict = tolerance == Tolerance::Strict;
        let (text, warning) = text::decode(bytes, strict)?;
        let delimiters = &delimited::DELIMITERS[..if strict { 1 } else { 4 }];
        let headers = delimiters.iter().filter_map(|&delimiter| {
            let mut rows = delimited::rows(&text, delimiter).take(HEADER_ROWS).flatten();
            Some((delimiter, rows.find(&is_header)?))
        });
        let Some((delimiter, header)) = headers.min_by_key(|(_, header)| header.line) else {
            let first_line = text.trim_start().lines().next().unwrap_or_default().into();
            return Err(Unreadable::NoHeader { first_line });
        };
        let body = Body::Text { text, delimiter };
        Ok(Self { header, warnings: Vec::from_iter(warning), body, tolerance })
    }

    fn of_workbook(bytes: &[u8], is_header: impl Fn(&Row) -> bool) -> Result<Self, Unreadable> {
        let sheets = workbook::sheets(bytes)?;
        let first_line = sheets.iter().find_map(|(_, rows)| rows.first()).map(Row::text);
        let (mut found, mut warnings) = (Vec::new(), Vec::new());
        for (name, rows) in sheets.into_iter().filter(|(_, rows)| !rows.is_empty()) {
            match rows.iter().take(HEADER_ROWS).find(|row| is_header(row)).cloned() {
                Some(header) => found.push((name, header, rows)),
                None => warnings.push(messages::workbook_sheet_left_out(name)),
            }
        }
        if found.len() > 1 {
            let names: Vec<_> = found.into_iter().map(|(name, ..)| name).collect();
            return Err(messages::several_sheets(names.join(", ")).into());
        }
        let first_line = first_line.unwrap_or_default();
        let (_, header, rows) = found.pop().ok_or(Unreadable::NoHeader { first_line })?;
        Ok(Self { header, warnings, body: Body::Sheet(rows), tolerance: Tolerance::Lenient })
    }

    /// The rows below the header. A row that cannot be read does not end them.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row, Finding>> {
        // Printed lists repeat their header on each page.
        let is_noise = |row: &Row| row.is_empty() || row.cells == self.header.cells;
        let below = self.all_rows().skip_while(|row| line_of(row) <= self.header.line);
        below.filter(move |row| {
            self.tolerance == Tolerance::Strict || !row.as_ref().is_ok_and(is_noise)
        })
    }

    fn all_rows(&self) -> Box<dyn Iterator<Item = Result<Row, Finding>> + Send + '_> {
        match &self.body {
            Body::Text { text, delimiter } => Box::new(delimited::rows(text, *delimiter)),
            // A workbook does not store the empty cells at the end of a row.
            Body::Sheet(rows) => Box::new(rows.iter().cloned().map(|mut row| {
                row.cells.resize(row.cells.len().max(self.header.cells.len()), String::new());
                Ok(row)
            })),
        }
    }
}

fn line_of(row: &Result<Row, Finding>) -> u64 {
    row.as_ref().map_or_else(|fault| fault.place.line.unwrap_or_default(), |row| row.line)
}

/// A warning for a row above the header, unless it is empty or Excel's `sep=;`.
fn left_out(row: &Result<Row, Finding>) -> Option<Finding> {
    let text = row.as_ref().map_or_else(|_| "…".into(), Row::text);
    let is_hint = text.starts_with("sep=") && text.len() <= "sep=;".len();
    (!text.is_empty() && !is_hint).then(|| messages::row_above_header(text).at_line(line_of(row)))
}
