//! What the header says of each column.

use std::collections::HashMap;

use chartrier_finding::Finding;
use chartrier_seda::{SedaVersion, TermType, UnitBuilder, UnitPath, unit_paths};

use super::messages;
use super::table::Row;

/// The columns that place a unit and give it files.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Id,
    ParentId,
    File,
    ParentFile,
    ObjectFiles,
}

impl Role {
    const ALL: [Self; 5] =
        [Self::Id, Self::ParentId, Self::File, Self::ParentFile, Self::ObjectFiles];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Id => "Id",
            Self::ParentId => "ParentId",
            Self::File => "File",
            Self::ParentFile => "ParentFile",
            Self::ObjectFiles => "ObjectFiles",
        }
    }

    fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|role| role.name().eq_ignore_ascii_case(name))
    }
}

/// A column of the description.
pub(super) struct Field {
    pub(super) path: String,
    pub(super) column: usize,
    pub(super) attribute_column: Option<usize>,
    pub(super) term_type: Option<TermType>,
}

pub(super) struct Columns {
    roles: HashMap<Role, usize>,
    pub(super) fields: Vec<Field>,
    named: Vec<bool>,
}

pub(super) fn is_header(row: &Row) -> bool {
    row.cells.iter().any(|cell| Role::parse(cell).is_some())
}

/// A path that starts with an element of SEDA, with the standard's capitals, and its type.
/// Otherwise `title` would silently become a field of one's own.
fn standard_path(path: &str, known: &[UnitPath]) -> Option<(String, Option<TermType>)> {
    let mut parts = path.split('.').peekable();
    parts.next_if(|part| part.eq_ignore_ascii_case("Content"));
    let (mut spelled, mut term_type) = (Vec::new(), None);
    for part in parts {
        let mut fitting = known.iter().filter(|at| !spelled.is_empty() || !at.path.contains('.'));
        match fitting.find(|at| at.seda_name.eq_ignore_ascii_case(part)) {
            Some(element) => {
                term_type = element.term_type;
                spelled.push(element.seda_name);
            }
            None if spelled.is_empty() => return None,
            None => spelled.push(part),
        }
    }
    Some((spelled.join("."), term_type))
}

impl Columns {
    pub(super) fn read(header: &Row, version: SedaVersion) -> Result<Self, Finding> {
        let known = unit_paths();
        let (mut roles, mut fields) = (HashMap::new(), Vec::<Field>::new());
        for (column, name) in header.cells.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            let leaf = name.rsplit('.').find(|part| part.parse::<u32>().is_err()).unwrap_or(name);
            if let Some(role) = Role::parse(name) {
                if roles.insert(role, column).is_some() {
                    return Err(messages::sheet_column_twice(name));
                }
            } else if leaf.eq_ignore_ascii_case("attr") {
                let before = fields.last_mut().filter(|field| field.column + 1 == column);
                before.ok_or_else(|| messages::sheet_stray_attribute(name))?.attribute_column =
                    Some(column);
            } else {
                let (path, term_type) = standard_path(name, &known).unwrap_or((name.clone(), None));
                UnitBuilder::new(version).set(&path, "", None)?;
                fields.push(Field { path, column, attribute_column: None, term_type });
            }
        }
        let named = header.cells.iter().map(|name| !name.is_empty()).collect();
        Self { roles, fields, named }.checked()
    }

    fn checked(self) -> Result<Self, Finding> {
        let is_known = if self.has(Role::Id) {
            !self.has(Role::ParentFile)
        } else {
            self.has(Role::File) && !self.has(Role::ParentId)
        };
        if is_known { Ok(self) } else { Err(messages::sheet_without_header()) }
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.roles.contains_key(&role)
    }

    /// Empty if the sheet has no such column.
    pub(super) fn cell<'a>(&self, row: &'a Row, role: Role) -> &'a str {
        self.roles.get(&role).and_then(|column| row.cells.get(*column)).map_or("", String::as_str)
    }

    /// Refuses a value under no header, the usual sign of a separator left unquoted.
    pub(super) fn check_width(&self, row: &Row) -> Result<(), Finding> {
        let is_stray = |(column, cell): &(usize, &String)| {
            !cell.is_empty() && self.named.get(*column) != Some(&true)
        };
        match row.cells.iter().enumerate().find(is_stray) {
            Some((column, cell)) => Err(messages::sheet_stray_cell(cell, column + 1)),
            None => Ok(()),
        }
    }
}
