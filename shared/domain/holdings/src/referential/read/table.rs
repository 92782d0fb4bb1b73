//! A table, from text or from a workbook: its header, then a record for each row.

use chartrier_finding::Finding;
use chartrier_table::{Row as TableRow, Table, Tolerance, Unreadable};
use serde_json::Value;

use super::{Candidate, MOST_RECORDS, Reading, fold};
use crate::referential::form::{Field, Presence, Shape};
use crate::referential::{Kind, Row, messages};

/// What makes a spreadsheet compute a cell. An export puts `'` before it, and an import drops that.
pub(in crate::referential) const FORMULA_STARTS: [char; 5] = ['=', '+', '-', '@', '\''];
pub(in crate::referential) const LIST_SEPARATOR: &str = "|";

pub(in crate::referential) fn read_table(kind: Kind, bytes: &[u8], strict: bool) -> Reading {
    Reader { kind, strict }.read(bytes).unwrap_or_else(|finding| Reading::refused(vec![finding]))
}

#[derive(Clone, Copy)]
enum Column {
    Of(&'static Field),
    /// The author's own, such as remarks.
    Foreign,
    Unnamed,
}

struct Reader {
    kind: Kind,
    strict: bool,
}

impl Reader {
    fn read(&self, bytes: &[u8]) -> Result<Reading, Finding> {
        let tolerance = if self.strict { Tolerance::Strict } else { Tolerance::Lenient };
        let is_header = |cells: &[String]| cells.iter().filter_map(|c| self.field(c)).count() > 1;
        let table = Table::read(bytes, tolerance, is_header).map_err(|fault| match fault {
            Unreadable::NoHeader { first_line } => self.no_header(&first_line),
            Unreadable::Fault(finding) => finding,
        })?;
        let mut reading = self.records(&table)?;
        reading.warnings.extend(table.warnings);
        Ok(reading)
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

    fn columns(&self, header: &TableRow, reading: &mut Reading) -> Vec<Column> {
        let mut refuse = |finding: Finding| reading.faults.push(finding.at_line(header.line));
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

    fn records(&self, table: &Table) -> Result<Reading, Finding> {
        let mut reading = Reading::default();
        let columns = self.columns(&table.header, &mut reading);
        if !reading.faults.is_empty() {
            return Ok(reading);
        }
        for line in table.rows() {
            if reading.candidates.len() + reading.faults.len() >= MOST_RECORDS {
                return Err(messages::too_many_records(MOST_RECORDS));
            }
            match line {
                Ok(line) => {
                    let number = line.line;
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

    fn record(&self, columns: &[Column], line: TableRow) -> Result<Row, Finding> {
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
        Shape::Object(_) | Shape::List(Shape::Object(_)) => {
            serde_json::from_str(&cell).unwrap_or(cell.into())
        }
        Shape::List(_) => {
            cell.split(LIST_SEPARATOR).filter(|item| !item.trim().is_empty()).collect()
        }
        Shape::Flag => match &*fold(&cell) {
            "vrai" | "oui" | "yes" | "x" | "1" => true.into(),
            "faux" | "non" | "no" | "0" => false.into(),
            _ => cell.into(),
        },
        _ => cell.into(),
    }
}
