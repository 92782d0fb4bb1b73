//! Makes a unit's description and rules from its row.

use chartrier_finding::Finding;
use chartrier_seda::{SedaVersion, Unit, UnitBuilder, ValueType};
use chartrier_table::Row;

use crate::columns::Columns;
use crate::field::Field;
use crate::{messages, values};

pub(crate) struct Describer<'a> {
    columns: &'a Columns,
    version: SedaVersion,
    /// Says that a date such as 01/02/2024 was met, and how it was read.
    pub(crate) ambiguous_date: Option<Finding>,
}

/// A cell that is not empty, in SEDA's form.
struct Cell<'a> {
    field: &'a Field,
    value: String,
    attribute: Option<(&'a str, &'a str)>,
}

impl Cell<'_> {
    /// Resip writes `false` in the flags of every row, even where the unit has no such rule.
    fn is_neutral(&self) -> bool {
        self.field.is_management() && self.value == "false"
    }
}

impl<'a> Describer<'a> {
    pub(crate) fn new(columns: &'a Columns, version: SedaVersion) -> Self {
        Self { columns, version, ambiguous_date: None }
    }

    pub(crate) fn unit(&mut self, row: &Row) -> Result<Unit, Finding> {
        let mut cells: Vec<Cell> = Vec::new();
        for field in self.columns.fields.iter().filter(|field| !row.cell(field.column).is_empty()) {
            let cell = self.cell(field, row).map_err(|fault| fault.at_field(&field.path))?;
            // A final action is often written beside each rule of its category.
            let is_same =
                |other: &Cell| other.field.path == field.path && other.value == cell.value;
            if !field.is_management() || !cells.iter().any(is_same) {
                cells.push(cell);
            }
        }
        self.build(&cells).or_else(|_| {
            cells.retain(|cell| !cell.is_neutral());
            self.build(&cells)
        })
    }

    fn build(&self, cells: &[Cell]) -> Result<Unit, Finding> {
        let mut builder = UnitBuilder::new(self.version);
        for cell in cells {
            builder.set(&cell.field.path, &cell.value, cell.attribute)?;
        }
        builder.build()
    }

    fn cell<'r>(&mut self, field: &'r Field, row: &'r Row) -> Result<Cell<'r>, Finding> {
        use ValueType::{AnyDate, Boolean, Date, DateOrDateTime, DateTime, Flag};
        let written = row.cell(field.column);
        let value = match field.value_type() {
            Some(kind @ (AnyDate | Date | DateOrDateTime | DateTime)) => {
                Some(self.date(written, kind, row.line)?)
            }
            Some(Boolean | Flag) => values::boolean(written).map(|flag| flag.to_string()),
            _ => {
                let mut allowed = field.element.iter().flat_map(|element| element.enumeration());
                allowed.find(|value| value.eq_ignore_ascii_case(written)).map(|&value| value.into())
            }
        };
        let attribute = field.attribute_column.map(|column| row.cell(column));
        let attribute = attribute
            .filter(|text| !text.is_empty())
            .map(|text| values::attribute(text).ok_or_else(|| messages::sheet_bad_attribute(text)));
        let value = value.unwrap_or_else(|| written.into());
        Ok(Cell { field, value, attribute: attribute.transpose()? })
    }

    fn date(&mut self, written: &str, kind: ValueType, line: u64) -> Result<String, Finding> {
        // SEDA would take it for a year.
        if written.parse::<u32>().is_ok_and(|year| year > 9999) {
            return Err(messages::sheet_serial_date(written));
        }
        let (read, is_ambiguous) = values::date(written).unwrap_or((written.into(), false));
        if is_ambiguous && self.ambiguous_date.is_none() {
            self.ambiguous_date = Some(messages::sheet_day_first(written, &read).at_line(line));
        }
        // Spreadsheets add midnight to a day, and drop it from a time.
        Ok(match kind {
            ValueType::Date => read.trim_end_matches("T00:00:00").into(),
            ValueType::DateTime if read.len() == "2020-12-31".len() => format!("{read}T00:00:00"),
            _ => read,
        })
    }
}
