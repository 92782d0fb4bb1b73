//! Finds the parent of each row, from whichever of Resip's columns the sheet has.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use chartrier_finding::Finding;

use crate::columns::Role;
use crate::{Sheet, SheetRow, messages, normal_path};

/// What people write for the parent of a unit at the top, if no row has that name.
const NO_PARENT: [&str; 5] = [".", "0", "-", "/", "\\"];

impl Sheet {
    /// The index of each row's parent. It also refuses two rows for one unit.
    pub fn parents(&self) -> Result<Vec<Option<usize>>, Vec<Finding>> {
        self.parents_by(|written| normal_path(written).into())
    }

    /// The same, where `resolve` gives one path to all the spellings of a file.
    pub fn parents_by(
        &self,
        resolve: impl Fn(&str) -> PathBuf,
    ) -> Result<Vec<Option<usize>>, Vec<Finding>> {
        let (names, mut faults) = Names::of(self, &resolve);
        let mut parents = Vec::new();
        for (place, row) in self.rows.iter().enumerate() {
            let parent = names.parent(row).unwrap_or_else(|fault| {
                faults.push(fault.at_line(row.line));
                None
            });
            // Resip marks a root by making it its own parent.
            parents.push(parent.filter(|parent| *parent != place));
        }
        if let Some(row) = in_a_loop(&parents).map(|place| &self.rows[place]) {
            let link = if row.parent_id.is_some() { Role::ParentId } else { Role::ParentFile };
            faults.push(messages::sheet_loop().at_line(row.line).at_field(link.name()));
        }
        if faults.is_empty() { Ok(parents) } else { Err(faults) }
    }
}

/// The rows, by the names that other rows call them.
struct Names<'a> {
    sheet: &'a Sheet,
    resolve: &'a dyn Fn(&str) -> PathBuf,
    ids: HashMap<&'a str, usize>,
    /// Rows that have ids may share a file.
    files: HashMap<PathBuf, Vec<usize>>,
}

impl<'a> Names<'a> {
    fn of(sheet: &'a Sheet, resolve: &'a dyn Fn(&str) -> PathBuf) -> (Self, Vec<Finding>) {
        let mut names = Self { sheet, resolve, ids: HashMap::new(), files: HashMap::new() };
        let mut faults = Vec::new();
        for (place, row) in sheet.rows.iter().enumerate() {
            let mut twice = None;
            if let Some(file) = &row.file {
                let rows = names.files.entry(resolve(file)).or_default();
                twice = rows.first().map(|first| (Role::File, file, *first));
                rows.push(place);
            }
            if let Some(id) = &row.id {
                twice = names.ids.insert(id, place).map(|first| (Role::Id, id, first));
            } else if row.file.is_none() && row.object_files.is_empty() {
                let key = if sheet.has_ids { Role::Id } else { Role::File };
                faults.push(messages::sheet_empty_cell(key.name()).at_line(row.line));
            }
            if let Some((role, name, first)) = twice {
                let fault = messages::sheet_row_twice(name, sheet.rows[first].line);
                faults.push(fault.at_line(row.line).at_field(role.name()));
            }
        }
        (names, faults)
    }

    fn parent(&self, row: &SheetRow) -> Result<Option<usize>, Finding> {
        if self.sheet.follows_folders {
            let Some(file) = row.file.as_ref().or(row.object_files.first()) else {
                return Ok(None);
            };
            let path = (self.resolve)(file);
            let mut folders = path.ancestors().skip(1).map(|folder| self.of_file(folder));
            let rows = folders.find(|rows| !rows.is_empty()).unwrap_or_default();
            return self.only(rows, file).map_err(|fault| fault.at_field(Role::File.name()));
        }
        let named = |role: Role, written: &Option<String>| match written {
            Some(written) => self.named(role, written).map_err(|f| f.at_field(role.name())),
            None => Ok(&[][..]),
        };
        let by_file = named(Role::ParentFile, &row.parent_file)?;
        match named(Role::ParentId, &row.parent_id)? {
            [] => self.only(by_file, row.parent_file.as_deref().unwrap_or_default()),
            [by_id] if !by_file.is_empty() && !by_file.contains(by_id) => {
                let line = |place: usize| self.sheet.rows[place].line;
                Err(messages::sheet_two_parents(line(*by_id), line(by_file[0])))
            }
            by_id => self.only(by_id, row.parent_id.as_deref().unwrap_or_default()),
        }
    }

    /// Either column may hold either kind of name, its own kind first.
    fn named(&self, role: Role, written: &str) -> Result<&[usize], Finding> {
        let by_id = || self.ids.get(written).map(std::slice::from_ref);
        let by_file = || Some(self.of_file(&(self.resolve)(written))).filter(|r| !r.is_empty());
        let (rows, key) = match role {
            Role::ParentId if self.sheet.has_ids => (by_id().or_else(by_file), Role::Id),
            _ => (by_file().or_else(by_id), Role::File),
        };
        rows.or(NO_PARENT.contains(&written).then_some(&[]))
            .ok_or_else(|| messages::sheet_unknown_parent(written, key.name()))
    }

    fn of_file(&self, path: &Path) -> &[usize] {
        self.files.get(path).map_or(&[], Vec::as_slice)
    }

    fn only(&self, rows: &[usize], written: &str) -> Result<Option<usize>, Finding> {
        let line = |place: &usize| self.sheet.rows[*place].line;
        match rows {
            [first, second, ..] => {
                Err(messages::sheet_parent_ambiguous(written, line(first), line(second)))
            }
            _ => Ok(rows.first().copied()),
        }
    }
}

/// Finds a row that is its own ancestor. Each row is visited once.
fn in_a_loop(parents: &[Option<usize>]) -> Option<usize> {
    let mut reached_from = vec![None; parents.len()];
    (0..parents.len()).find_map(|start| {
        let mut place = start;
        while reached_from[place].is_none() {
            reached_from[place] = Some(start);
            place = parents[place]?;
        }
        (reached_from[place] == Some(start)).then_some(place)
    })
}
