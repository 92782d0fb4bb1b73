//! Finds the parent of each row.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use chartrier_finding::Finding;

use super::columns::{Columns, Role};
use super::files::Locator;
use super::messages;
use super::table::Row;

/// The key by which other rows refer to a row.
#[derive(PartialEq, Eq, Hash)]
enum Name<'a> {
    Id(&'a str),
    File(PathBuf),
}

/// The index of each row's parent. `files` holds the resolved `File` column of each row.
pub(super) fn parents(
    rows: &[Row],
    files: &[Option<PathBuf>],
    columns: &Columns,
    locator: &Locator,
) -> Result<Vec<Option<usize>>, Vec<Finding>> {
    let key = if columns.has(Role::Id) { Role::Id } else { Role::File };
    let (mut places, mut faults) = (HashMap::new(), Vec::new());
    for (place, (row, file)) in rows.iter().zip(files).enumerate() {
        let written = columns.cell(row, key);
        let name = match file {
            _ if key == Role::Id && !written.is_empty() => Name::Id(written),
            Some(file) if key == Role::File => Name::File(file.clone()),
            _ => {
                faults.push(messages::sheet_empty_cell(key.name()).at_line(row.line));
                continue;
            }
        };
        if let Some(first) = places.insert(name, place) {
            let fault = messages::sheet_row_twice(written, rows[first].line);
            faults.push(fault.at_line(row.line).at_field(key.name()));
        }
    }
    let of_file = |path: &Path| places.get(&Name::File(path.into())).copied();
    let link = if key == Role::Id { Role::ParentId } else { Role::ParentFile };
    let mut parents = Vec::new();
    for (row, file) in rows.iter().zip(files) {
        let written = columns.cell(row, link);
        let parent = match link {
            Role::ParentFile if !columns.has(link) => {
                file.iter().flat_map(|file| file.ancestors().skip(1)).find_map(of_file)
            }
            _ if written.is_empty() => None,
            Role::ParentFile => locator.find(written).ok().as_deref().and_then(of_file),
            _ => places.get(&Name::Id(written)).copied(),
        };
        if parent.is_none() && !matches!(written, "" | ".") {
            let fault = messages::sheet_unknown_parent(written, key.name());
            faults.push(fault.at_line(row.line).at_field(link.name()));
        }
        parents.push(parent);
    }
    if let Some(place) = in_a_loop(&parents) {
        faults.push(messages::sheet_loop().at_line(rows[place].line).at_field(link.name()));
    }
    if faults.is_empty() { Ok(parents) } else { Err(faults) }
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
