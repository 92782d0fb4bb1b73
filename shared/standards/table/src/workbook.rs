//! The cells of .xlsx and .ods workbooks, as text.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use calamine::{Data, ExcelDateTime, Ods, Reader, Xlsx};
use chartrier_finding::Finding;
use regex::Regex;

use crate::messages;
use crate::table::{MOST_COLUMNS, Row};

const LARGEST_UNPACKED: u64 = 256 << 20;
/// The most cells, with the empty ones between them.
const MOST_CELLS: u64 = 5_000_000;
const OLE2: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether the bytes start as a workbook does, and not as text.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(OLE2)
}

/// Each sheet's name, and its rows that are not empty.
pub(crate) fn sheets(bytes: &[u8]) -> Result<Vec<(String, Vec<Row>)>, Finding> {
    if bytes.starts_with(OLE2) {
        return Err(messages::workbook_too_old());
    }
    let unreadable = messages::workbook_unreadable;
    let entries = chartrier_container::list(Cursor::new(bytes), false)
        .map_err(|error| unreadable(error.to_string()))?;
    if entries.iter().map(|entry| entry.size).fold(0, u64::saturating_add) > LARGEST_UNPACKED {
        return Err(too_large());
    }
    // Reading each part shows that it is no larger than it says.
    let mut open_document = None;
    for entry in &entries {
        let mut part = Vec::new();
        let mut reader = entry.open(Cursor::new(bytes)).map_err(|e| unreadable(e.to_string()))?;
        reader.read_to_end(&mut part).map_err(|error| unreadable(error.to_string()))?;
        if entry.name == "content.xml" {
            open_document = Some(part);
        }
    }
    // The parser may panic on a damaged file.
    let read = std::panic::catch_unwind(|| match open_document {
        Some(content) if !fits_once_repeated(&String::from_utf8_lossy(&content)) => {
            Err(too_large())
        }
        Some(_) => read_ods(bytes),
        None => read_xlsx(bytes),
    });
    read.unwrap_or_else(|_| Err(unreadable("XML".into())))
}

fn too_large() -> Finding {
    messages::workbook_too_large(LARGEST_UNPACKED >> 20, MOST_CELLS)
}

fn read_xlsx(bytes: &[u8]) -> Result<Vec<(String, Vec<Row>)>, Finding> {
    let unreadable = messages::workbook_unreadable;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let is_grid = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<_> =
        workbook.sheets_metadata().iter().filter(is_grid).map(|sheet| sheet.name.clone()).collect();
    let (mut sheets, mut grid) = (Vec::new(), Grid::default());
    for name in names {
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(unreadable)?;
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            let (row, column) = cell.get_position();
            grid.set(row.into(), column as usize, &cell.get_value().clone().into())?;
        }
        sheets.push((name, grid.take_rows()));
    }
    Ok(sheets)
}

fn read_ods(bytes: &[u8]) -> Result<Vec<(String, Vec<Row>)>, Finding> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(messages::workbook_unreadable)?;
    let (mut sheets, mut grid) = (Vec::new(), Grid::default());
    for (name, range) in workbook.worksheets() {
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            grid.set(u64::from(top) + row as u64, left as usize + column, data)?;
        }
        sheets.push((name, grid.take_rows()));
    }
    Ok(sheets)
}

/// A few bytes of OpenDocument can repeat a cell or a space without end, and the parser obeys.
fn fits_once_repeated(content: &str) -> bool {
    let tags = Regex::new(
        r"<(table:table|table:table-row|table:(?:covered-)?table-cell|text:s)(\s[^>]*)?>",
    );
    let counts = Regex::new(r#"(?:-repeated|text:c)\s*=\s*["']\+?(\d+)"#);
    let (Ok(tags), Ok(counts)) = (tags, counts) else { return false };
    let (mut rows, mut row_repeats, mut columns) = (0_u64, 1_u64, 0_u64);
    let (mut widest, mut copies, mut size, mut end) = (0_u64, 0_u64, 0_u64, 0);
    for tag in tags.find_iter(content) {
        let text = tag.as_str();
        let count = counts.captures(text).map_or(1, |found| found[1].parse().unwrap_or(u64::MAX));
        size = size.saturating_add(copies.saturating_mul((tag.start() - end) as u64));
        end = tag.end();
        if text.starts_with("<table:table-row") {
            (rows, row_repeats, columns, copies) = (rows.saturating_add(count), count, 0, 0);
        } else if !text.contains("-cell") && text.starts_with("<table:table") {
            (rows, widest, copies) = (0, 0, 0);
        } else if text.starts_with("<text:s") {
            size = size.saturating_add(copies.max(1).saturating_mul(count));
        } else {
            columns = columns.saturating_add(count);
            let is_filled = text.contains("office:") || text.contains("table:formula");
            copies = if is_filled { row_repeats.saturating_mul(count) } else { 0 };
            widest = widest.max(if is_filled { columns } else { 0 });
            size = size.saturating_add(copies.saturating_mul(text.len() as u64));
            if is_filled && rows.saturating_mul(widest) > MOST_CELLS {
                return false;
            }
        }
    }
    size <= LARGEST_UNPACKED
}

#[derive(Default)]
struct Grid {
    rows: BTreeMap<u64, Vec<String>>,
    /// In all the sheets so far.
    cells: u64,
    bytes: u64,
}

impl Grid {
    fn set(&mut self, row: u64, column: usize, data: &Data) -> Result<(), Finding> {
        let text = match data {
            Data::Empty => return Ok(()),
            Data::Error(error) => return Err(messages::cell_in_error(error).at_line(row + 1)),
            Data::DateTime(date) => date_text(date),
            other => other.to_string().replace("\r\n", "\n"),
        };
        let cells = self.rows.entry(row).or_default();
        self.cells += (column + 1).saturating_sub(cells.len()) as u64;
        self.bytes += text.len() as u64;
        if column >= MOST_COLUMNS || self.cells > MOST_CELLS || self.bytes > LARGEST_UNPACKED {
            return Err(too_large());
        }
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
        Ok(())
    }

    fn take_rows(&mut self) -> Vec<Row> {
        let rows = std::mem::take(&mut self.rows).into_iter();
        rows.map(|(row, cells)| Row { line: row + 1, cells }).collect()
    }
}

/// A day, a time, or both, as the cell has them.
fn date_text(date: &ExcelDateTime) -> String {
    let seconds = (date.as_f64() * 86_400.0).round() as u64;
    let clock = |time: u64| format!("{:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60);
    if date.is_duration() || (0.0..1.0).contains(&date.as_f64()) {
        return clock(seconds);
    }
    let (year, month, day, ..) = date.to_ymd_hms_milli();
    match seconds % 86_400 {
        0 => format!("{year:04}-{month:02}-{day:02}"),
        time => format!("{year:04}-{month:02}-{day:02}T{}", clock(time)),
    }
}
