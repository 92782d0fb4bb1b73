//! A sheet and its rows.

use chartrier_finding::Finding;
use chartrier_seda::{SedaVersion, Unit};
use chartrier_table::{Row, Table, Tolerance, Unreadable};
use unicode_normalization::UnicodeNormalization;

use crate::columns::{Columns, Role, is_header};
use crate::describe::Describer;
use crate::messages;

/// Reading stops at this many faulty rows.
const MOST_FAULTS: usize = 100;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub version: SedaVersion,
    /// As Vitam's collect does, leaves out a column that is neither SEDA's nor under `Content.`.
    /// Otherwise it is a field of the author's own. Either way there is a warning.
    pub ignore_unknown_columns: bool,
}

#[derive(Debug)]
pub struct Sheet {
    /// In the order of the file. There is at least one.
    pub rows: Vec<SheetRow>,
    /// What was guessed, and each row or column that was not used.
    pub warnings: Vec<Finding>,
    /// Whether no column names parents, so that the folders of `File` give them.
    pub(crate) follows_folders: bool,
    pub(crate) has_ids: bool,
}

/// Paths are as written.
#[derive(Clone, Debug)]
pub struct SheetRow {
    pub line: u64,
    pub id: Option<String>,
    pub parent_id: Option<String>,
    pub file: Option<String>,
    pub parent_file: Option<String>,
    pub object_files: Vec<String>,
    /// Only what the row gives: it may lack a title and a level.
    pub unit: Unit,
}

impl Sheet {
    /// Reads delimited text or a workbook. Each fault has its line.
    pub fn read(bytes: &[u8], options: Options) -> Result<Self, Vec<Finding>> {
        let mut table = Table::read(bytes, Tolerance::Lenient, is_header).map_err(|fault| {
            vec![match fault {
                Unreadable::NoHeader { .. } => messages::sheet_without_header(),
                Unreadable::Fault(finding) => with_sheet_code(finding),
            }]
        })?;
        let in_header = |finding: Finding| finding.at_line(table.header.line);
        let mut warnings = std::mem::take(&mut table.warnings);
        let (columns, doubts) =
            Columns::read(&table.header, options).map_err(|fault| vec![in_header(fault)])?;
        warnings.extend(doubts.into_iter().map(in_header));
        let mut describer = Describer::new(&columns, options.version);
        let (mut rows, mut faults) = (Vec::new(), Vec::new());
        for row in table.rows() {
            let read = |row: Row| {
                SheetRow::read(&row, &columns, &mut describer).map_err(|f| f.at_line(row.line))
            };
            match row.map_err(with_sheet_code).and_then(read) {
                Ok(row) => rows.push(row),
                Err(_) if faults.len() == MOST_FAULTS => break,
                Err(fault) => faults.push(fault),
            }
        }
        if rows.is_empty() && faults.is_empty() {
            faults.push(in_header(messages::sheet_without_rows()));
        }
        if !faults.is_empty() {
            return Err(faults);
        }
        warnings.extend(describer.ambiguous_date);
        let follows_folders = !columns.has(Role::ParentId) && !columns.has(Role::ParentFile);
        Ok(Self { rows, warnings, follows_folders, has_ids: columns.has(Role::Id) })
    }
}

impl SheetRow {
    fn read(row: &Row, columns: &Columns, describer: &mut Describer) -> Result<Self, Finding> {
        columns.check_width(row)?;
        let cell = |role| Some(columns.cell(row, role)).filter(|cell| !cell.is_empty());
        let objects = columns.cell(row, Role::ObjectFiles).split('|').map(str::trim);
        Ok(Self {
            line: row.line,
            id: cell(Role::Id).map(Into::into),
            parent_id: cell(Role::ParentId).map(Into::into),
            file: cell(Role::File).map(Into::into),
            parent_file: cell(Role::ParentFile).map(Into::into),
            object_files: objects.filter(|path| !path.is_empty()).map(Into::into).collect(),
            unit: describer.unit(row)?,
        })
    }

    /// Its `File`, as [`normal_path`] writes it.
    pub fn path(&self) -> Option<String> {
        self.file.as_deref().map(normal_path)
    }

    /// Its unit, with a title and a level where the row gives none.
    pub fn into_unit(self, default_title: &str, has_objects: bool) -> Result<Unit, Finding> {
        let mut unit = self.unit;
        let level = if has_objects { "Item" } else { "RecordGrp" };
        unit.content.entry("DescriptionLevel").or_insert(level.into());
        if !unit.content.contains_key("Title") && !unit.content.contains_key("Title_") {
            if default_title.trim().is_empty() {
                return Err(messages::sheet_empty_cell("Title").at_line(self.line));
            }
            unit.content.insert("Title".into(), default_title.trim().into());
        }
        Ok(unit)
    }
}

/// A path with slashes and composed accents, and without empty or `.` parts.
pub fn normal_path(written: &str) -> String {
    let parts = written.split(['/', '\\']).filter(|part| !matches!(*part, "" | "."));
    parts.collect::<Vec<_>>().join("/").nfc().collect()
}

/// Scripts know these faults of a sheet under codes of its own.
fn with_sheet_code(finding: Finding) -> Finding {
    let code = match finding.code.as_str() {
        "FILE_NOT_TEXT" | "WORKBOOK_TOO_OLD" | "WORKBOOK_UNREADABLE" => "SHEET_NOT_TEXT",
        "ENCODING_AMBIGUOUS" | "ENCODING_DAMAGED" => "SHEET_MIXED_ENCODINGS",
        "QUOTE_UNCLOSED" => "SHEET_OPEN_QUOTE",
        _ => return finding,
    };
    let renamed = Finding::from_catalogue(code, finding.cause.clone(), finding.remedy.clone());
    finding.place.line.into_iter().fold(renamed, Finding::at_line)
}
