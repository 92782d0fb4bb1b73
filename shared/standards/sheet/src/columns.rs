//! What the header says of each column.

use std::collections::HashMap;

use chartrier_finding::Finding;
use chartrier_seda::UnitBuilder;
use chartrier_table::{Row, fold};

use crate::field::{Field, Naming};
use crate::{Options, messages};

/// The columns that place a unit and give it files.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Id,
    ParentId,
    File,
    ParentFile,
    ObjectFiles,
}

impl Role {
    pub(crate) const ALL: [Self; 5] =
        [Self::Id, Self::ParentId, Self::File, Self::ParentFile, Self::ObjectFiles];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Id => "Id",
            Self::ParentId => "ParentId",
            Self::File => "File",
            Self::ParentFile => "ParentFile",
            Self::ObjectFiles => "ObjectFiles",
        }
    }

    fn parse(name: &str) -> Option<Self> {
        let letters = name.trim().replace([' ', '_', '-'], "");
        Self::ALL.into_iter().find(|role| role.name().eq_ignore_ascii_case(&letters))
    }
}

#[derive(Default)]
pub(crate) struct Columns {
    roles: HashMap<Role, usize>,
    pub(crate) fields: Vec<Field>,
    named: Vec<bool>,
}

pub(crate) fn is_header(cells: &[String]) -> bool {
    cells.iter().any(|cell| Role::parse(cell).is_some())
}

impl Columns {
    /// The columns, and a warning for each that may not do what its author meant.
    pub(crate) fn read(header: &Row, options: Options) -> Result<(Self, Vec<Finding>), Finding> {
        let (mut columns, mut warnings) = (Self::default(), Vec::new());
        let mut last_ignored = None;
        for column in 0..header.cells.len() {
            let name = header.cell(column);
            columns.named.push(!name.is_empty());
            let leaf = name.rsplit('.').find(|part| part.parse::<u32>().is_err()).unwrap_or(name);
            if name.is_empty() {
                continue;
            } else if let Some(role) = Role::parse(name) {
                if columns.roles.insert(role, column).is_some() {
                    return Err(messages::sheet_column_twice(name));
                }
            } else if fold(leaf) == "attr" {
                if last_ignored.is_none_or(|ignored| ignored + 1 != column) {
                    columns.owner_of_attribute(name, column, options)?.attribute_column =
                        Some(column);
                }
            } else {
                let (field, naming) = Field::named(name, column, options.version)?;
                if options.ignore_unknown_columns && naming.is_foreign() {
                    warnings.push(messages::sheet_column_left_out(name));
                    last_ignored = Some(column);
                    continue;
                }
                UnitBuilder::new(options.version).set(&field.path, "", None)?;
                warnings.extend(naming.warning(name));
                columns.fields.push(field);
            }
        }
        let has_key = [Role::Id, Role::File, Role::ObjectFiles].map(|role| columns.has(role));
        match has_key.contains(&true) {
            true => Ok((columns, warnings)),
            false => Err(messages::sheet_without_header()),
        }
    }

    /// The column that `Title.1.attr` names, or else the one just before.
    fn owner_of_attribute(
        &mut self,
        name: &str,
        column: usize,
        options: Options,
    ) -> Result<&mut Field, Finding> {
        let named = name.rsplit_once('.').map(|(path, _)| Field::named(path, 0, options.version));
        let path = named.and_then(Result::ok).map(|(field, _): (Field, Naming)| field.path);
        let by_name = self.fields.iter().rposition(|field| Some(&field.path) == path.as_ref());
        let before = self.fields.iter().rposition(|field| field.column + 1 == column);
        let owner = by_name.or(before).ok_or_else(|| messages::sheet_stray_attribute(name))?;
        match self.fields[owner].attribute_column {
            None => Ok(&mut self.fields[owner]),
            Some(_) => Err(messages::sheet_column_twice(name)),
        }
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        self.roles.contains_key(&role)
    }

    /// Empty if the sheet has no such column.
    pub(crate) fn cell<'a>(&self, row: &'a Row, role: Role) -> &'a str {
        self.roles.get(&role).map_or("", |column| row.cell(*column))
    }

    /// Refuses a value under no header, the usual sign of a separator left unquoted.
    pub(crate) fn check_width(&self, row: &Row) -> Result<(), Finding> {
        let is_stray = |column: &usize| {
            !row.cell(*column).is_empty() && self.named.get(*column) != Some(&true)
        };
        match (0..row.cells.len()).find(is_stray) {
            Some(column) => Err(messages::sheet_stray_cell(row.cell(column), column + 1)),
            None => Ok(()),
        }
    }
}
