//! A table, from text or from a workbook: its header, then a record for each row.

use chartrier_finding::Finding;
use serde_json::Value;

use super::{Candidate, MOST_RECORDS, Reading, delimited, fold, text, workbook};
use crate::referential::form::{Field, Presence, Shape};
use crate::referential::{Kind, Row, messages};

/// As many as a spreadsheet has.
pub(super) const MOST_COLUMNS: usize = 16_384;
/// How far down the header may be.
const HEADER_ROWS: usize = 50;
/// What makes a spreadsheet compute a cell. An export puts `'` before it, and an import drops that.
pub(in crate::referential) const FORMULA_STARTS: [char; 5] = ['=', '+', '-', '@', '\''];
pub(in crate::referential) const LIST_SEPARATOR: &str = "|";

pub(super) struct Line {
    pub(super) number: u64,
    pub(super) cells: Vec<String>,
}

impl Line {
    fn is_empty(&self) -> bool {
        self.cells.iter().all(|cell| cell.trim().is_empty())
    }
}

pub(in crate::referential) fn read_table(kind: Kind, bytes: &[u8], strict: bool) -> Reading {
    let table = Table { kind, strict };
    let reading = match workbook::is_workbook(bytes) && !strict {
        true => table.read_workbook(bytes),
        false => table.read_text(bytes),
    };
    reading.unwrap_or_else(|finding| Reading::refused(vec![finding]))
}

#[derive(Clone, Copy)]
enum Column {
    Of(&'static Field),
    /// The author's own, such as remarks.
    Foreign,
    Unnamed,
}

struct Table {
    kind: Kind,
    strict: bool,
}

impl Table {
    fn read_text(&self, bytes: &[u8]) -> Result<Reading, Finding> {
        let (text, warning) = text::decode(bytes, self.strict)?;
        let delimiters = &delimited::DELIMITERS[..if self.strict { 1 } else { 4 }];
        let (delimiter, header) = delimiters
            .iter()
            .find_map(|&delimiter| {
                let lines = delimited::lines(&text, delimiter).take(HEADER_ROWS).flatten();
                Some((delimiter, self.find_header(lines.collect::<Vec<_>>().iter())?))
            })
            .ok_or_else(|| self.no_header(text.trim_start().lines().next().unwrap_or_default()))?;
        let is_title = |line: &Result<Line, Finding>| match line {
            Ok(line) => line.number < header,
            Err(finding) => finding.place.line < Some(header),
        };
        let mut reading = self.records(delimited::lines(&text, delimiter).skip_while(is_title))?;
        reading.warnings.extend(warning);
        Ok(reading)
    }

    fn read_workbook(&self, bytes: &[u8]) -> Result<Reading, Finding> {
        let mut sheets = workbook::sheets(bytes)?;
        let first = sheets.iter().find_map(|(_, lines)| lines.first());
        let first = first.map(|line| line.cells.join(", ")).unwrap_or_default();
        sheets.retain(|(_, lines)| self.find_header(lines.iter()).is_some());
        if sheets.len() > 1 {
            let names: Vec<_> = sheets.into_iter().map(|(name, _)| name).collect();
            return Err(messages::several_sheets(names.join(", ")));
        }
        let (_, lines) = sheets.pop().ok_or_else(|| self.no_header(&first))?;
        let header = self.find_header(lines.iter());
        let mut lines = lines.into_iter().skip_while(|line| Some(line.number) < header).peekable();
        // A workbook does not store the empty cells at the end of a row.
        let width = lines.peek().map_or(0, |header| header.cells.len());
        self.records(lines.map(|mut line| {
            line.cells.resize(line.cells.len().max(width), String::new());
            Ok(line)
        }))
    }

    /// The number of the first row that names two columns.
    fn find_header<'a>(&self, lines: impl Iterator<Item = &'a Line>) -> Option<u64> {
        let is_header = |line: &&Line| line.cells.iter().filter_map(|c| self.field(c)).count() > 1;
        let header = lines.take(HEADER_ROWS).find(is_header)?;
        Some(header.number).filter(|number| *number == 1 || !self.strict)
    }

    fn no_header(&self, first_line: &str) -> Finding {
        if first_line.is_empty() {
            return messages::file_empty();
        }
        let expected: Vec<_> =
            self.kind.fields().take(self.kind.usual_columns()).map(|f| f.name).collect();
        messages::header_missing(first_line, expected.join(",")).at_line(1)
    }

    fn field(&self, header: &str) -> Option<&'static Field> {
        if self.strict {
            return self.kind.fields().find(|field| field.name == header.trim());
        }
        let header = fold(header);
        let is_named = |field: &&Field| {
            field.name.eq_ignore_ascii_case(&header) || field.aliases.contains(&header.as_str())
        };
        self.kind.fields().find(is_named)
    }

    fn columns(&self, header: &Line, reading: &mut Reading) -> Vec<Column> {
        let mut refuse = |finding: Finding| reading.faults.push(finding.at_line(header.number));
        let names: Vec<_> = self.kind.fields().map(|field| field.name).collect();
        let (mut columns, mut found) = (Vec::new(), Vec::new());
        for (position, cell) in header.cells.iter().enumerate() {
            let column = match self.field(cell) {
                Some(field) => Column::Of(field),
                None if cell.trim().is_empty() => Column::Unnamed,
                None => Column::Foreign,
            };
            match column {
                Column::Of(field) if found.contains(&field.name) => {
                    refuse(messages::column_repeated(field.name))
                }
                Column::Of(field) => found.push(field.name),
                Column::Unnamed if self.strict => refuse(messages::column_unnamed(position + 1)),
                Column::Unnamed => {}
                Column::Foreign if self.strict => {
                    refuse(messages::column_unknown(cell, names.join(", ")))
                }
                Column::Foreign => {
                    reading.warnings.push(messages::column_left_out(cell, names.join(", ")))
                }
            }
            columns.push(column);
        }
        for field in self.kind.fields().take(self.kind.usual_columns()) {
            let is_needed = self.strict || matches!(field.presence, Presence::Required);
            if is_needed && !found.contains(&field.name) {
                refuse(messages::column_missing(field.name));
            }
        }
        if self.strict && !found.is_sorted_by_key(|name| names.iter().position(|n| n == name)) {
            refuse(messages::columns_out_of_order(names.join(", ")));
        }
        columns
    }

    /// The first line is the header.
    fn records(
        &self,
        mut lines: impl Iterator<Item = Result<Line, Finding>>,
    ) -> Result<Reading, Finding> {
        let header = lines.next().ok_or_else(messages::file_empty)??;
        let mut reading = Reading::default();
        let columns = self.columns(&header, &mut reading);
        if !reading.faults.is_empty() {
            return Ok(reading);
        }
        for line in lines {
            if reading.candidates.len() + reading.faults.len() >= MOST_RECORDS {
                return Err(messages::too_many_records(MOST_RECORDS));
            }
            // Printed lists repeat their header on each page.
            let is_noise = |line: &Line| line.is_empty() || line.cells == header.cells;
            match line {
                Ok(line) if !self.strict && is_noise(&line) => {}
                Ok(line) => {
                    let number = line.number;
                    match self.record(&columns, line) {
                        Ok(row) => reading.candidates.push(Candidate { line: Some(number), row }),
                        Err(finding) => reading.faults.push(finding.at_line(number)),
                    }
                }
                Err(finding) => reading.faults.push(finding),
            }
        }
        Ok(reading)
    }

    fn record(&self, columns: &[Column], line: Line) -> Result<Row, Finding> {
        if line.is_empty() {
            return Err(messages::row_empty());
        }
        let is_named = |column: &Column| !matches!(column, Column::Unnamed);
        let needed = columns.iter().rposition(is_named).map_or(0, |last| last + 1);
        let count = line.cells.len();
        if count < needed || self.strict && count > needed {
            return Err(messages::cell_count_wrong(count, needed));
        }
        let mut row = Row::new();
        for (position, cell) in line.cells.into_iter().enumerate() {
            match columns.get(position).unwrap_or(&Column::Unnamed) {
                _ if cell.trim().is_empty() => {}
                Column::Foreign => {}
                Column::Of(field) => drop(row.insert(field.name.into(), value(field, cell))),
                Column::Unnamed => return Err(messages::cell_without_column(cell, position + 1)),
            }
        }
        Ok(row)
    }
}

fn value(field: &Field, mut cell: String) -> Value {
    if cell.strip_prefix('\'').is_some_and(|rest| rest.starts_with(FORMULA_STARTS)) {
        cell.remove(0);
    }
    match field.shape {
        Shape::List(_) => {
            cell.split(LIST_SEPARATOR).filter(|item| !item.trim().is_empty()).collect()
        }
        _ => cell.into(),
    }
}
