//! Describes a package from a spreadsheet, in the convention of Resip: a unit a row.

mod columns;
mod describe;
mod files;
mod hierarchy;
mod messages;
mod table;

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use chartrier_finding::Finding;
use chartrier_seda::SedaVersion;

use super::{Node, Tree, folder, name_of};
use crate::failure::{Failure, Result};
use crate::output;
use columns::{Columns, Role};
use describe::Describer;
use files::Locator;
use table::Row;

const MOST_MEBIBYTES: u64 = 512;
const LISTED_FAULTS: usize = 100;

impl Tree {
    /// The tree and its warnings. Without `folder`, the files lie beside the sheet.
    pub(crate) fn of_sheet(
        sheet: &Path,
        folder: Option<&Path>,
        version: SedaVersion,
        skipped: &Path,
    ) -> Result<(Self, Vec<Finding>)> {
        let bytes = read(sheet)?;
        let beside = sheet.parent().filter(|parent| parent.is_dir()).unwrap_or(Path::new("."));
        let canonical = |path: &Path| path.canonicalize().map_err(Failure::at(path));
        let locator = Locator {
            folder: canonical(folder.unwrap_or(beside))?,
            sheet_folder: canonical(beside)?,
        };
        let in_sheet = |findings: Vec<Finding>| -> Vec<Finding> {
            let listed = findings.into_iter().take(LISTED_FAULTS);
            listed.map(|finding| finding.in_file(sheet.display().to_string())).collect()
        };
        let (nodes, mut warnings) = nodes(&bytes, &locator, version).map_err(in_sheet)?;
        if let Some(folder) = folder {
            warnings.extend(left_out(&nodes, folder, &[sheet, skipped]));
        }
        Ok((Self { name: output::plain(&name_of(&locator.folder)), nodes }, in_sheet(warnings)))
    }
}

fn read(sheet: &Path) -> Result<Vec<u8>> {
    let (mut bytes, most) = (Vec::new(), MOST_MEBIBYTES << 20);
    let file = std::fs::File::open(sheet).map_err(Failure::at(sheet))?;
    if file.metadata()?.len() > most
        || file.take(most + 1).read_to_end(&mut bytes).map_err(Failure::at(sheet))? as u64 > most
    {
        let fault = messages::sheet_too_large(MOST_MEBIBYTES);
        return Err(fault.in_file(sheet.display().to_string()).into());
    }
    Ok(bytes)
}

/// A node for each row, in order, and the warnings.
fn nodes(
    bytes: &[u8],
    locator: &Locator,
    version: SedaVersion,
) -> Result<(Vec<Node>, Vec<Finding>), Vec<Finding>> {
    let (header, rows) = table::read(bytes, columns::is_header).map_err(|fault| vec![fault])?;
    let columns =
        Columns::read(&header, version).map_err(|fault| vec![fault.at_line(header.line)])?;
    if rows.is_empty() {
        return Err(vec![messages::sheet_without_rows().at_line(header.line)]);
    }
    let mut describer = Describer { columns: &columns, version, ambiguous_date: None };
    let (mut read, mut faults) = (Vec::new(), Vec::new());
    for row in &rows {
        match ReadRow::of(row, locator, &mut describer) {
            Ok(row) => read.push(row),
            Err(fault) => faults.push(fault.at_line(row.line)),
        }
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    let files: Vec<_> = read.iter_mut().map(|row| row.file.take()).collect();
    let parents = hierarchy::parents(&rows, &files, &columns, locator)?;
    let mut nodes: Vec<_> = read.into_iter().map(|row| row.node).collect();
    for (place, parent) in parents.into_iter().enumerate() {
        parent.inspect(|parent| nodes[*parent].children.push(place));
    }
    Ok((nodes, Vec::from_iter(describer.ambiguous_date)))
}

struct ReadRow {
    node: Node,
    /// What its `File` column leads to.
    file: Option<PathBuf>,
}

impl ReadRow {
    fn of(row: &Row, locator: &Locator, describer: &mut Describer) -> Result<Self, Finding> {
        let cell = |role| describer.columns.cell(row, role);
        let find = |role: Role, path| locator.find(path).map_err(|f| f.at_field(role.name()));
        let file = Some(cell(Role::File)).filter(|path| !path.is_empty());
        let file = file.map(|path| find(Role::File, path)).transpose()?;
        let mut paths: Vec<_> = file.iter().filter(|path| path.is_file()).cloned().collect();
        let objects = cell(Role::ObjectFiles).split('|').map(str::trim);
        for written in objects.filter(|path| !path.is_empty()) {
            let path = find(Role::ObjectFiles, written)?;
            if path.is_dir() {
                return Err(messages::sheet_folder_as_object(written).at_field("ObjectFiles"));
            }
            if !paths.contains(&path) {
                paths.push(path);
            }
        }
        let files = files::attach(paths);
        let title = files.first().map(|file| file.name.clone());
        let title = title.or_else(|| file.as_deref().map(|path| output::plain(&name_of(path))));
        let level = if files.is_empty() { "RecordGrp" } else { "Item" };
        let unit = describer.unit(row, title.unwrap_or_default().trim(), level)?;
        Ok(Self { node: Node { unit, children: Vec::new(), files }, file })
    }
}

/// A warning if the folder has files that no row names.
fn left_out(nodes: &[Node], folder: &Path, skipped: &[&Path]) -> Option<Finding> {
    let packed: HashSet<_> = nodes.iter().flat_map(|node| &node.files).map(|f| &f.path).collect();
    // A folder that cannot be listed is not an error, since every named file was found.
    let found = folder::walk(folder, skipped).ok()?;
    let mut left = found.iter().filter(|file| !file.is_folder && !packed.contains(&file.path));
    let first = left.next()?.path.strip_prefix(&found[0].path).ok()?;
    Some(messages::sheet_files_left_out(left.count() + 1, first.display()))
}
