//! Describes a package from a spreadsheet and the files that it names.

mod files;
mod left_out;

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use chartrier_finding::Finding;
use chartrier_seda::SedaVersion;
use chartrier_sheet::{ObjectName, Options, Sheet, SheetRow, is_object_name, object_names};

use super::walk::{Links, entries};
use super::{Attached, Node, Tree, Walk, messages, name_of, names};
use crate::failure::{Failure, Result};
use crate::output;
use files::Locator;

const MOST_MEBIBYTES: u64 = 512;
const LISTED_FAULTS: usize = 100;

impl Tree {
    /// Without `folder`, the files lie beside the sheet.
    pub(crate) fn of_sheet(
        path: &Path,
        folder: Option<&Path>,
        version: SedaVersion,
        skipped: &Path,
        walk: &mut Walk,
    ) -> Result<Self> {
        let bytes = read(path)?;
        let beside = path.parent().filter(|parent| parent.is_dir()).unwrap_or(Path::new("."));
        let canonical = |path: &Path| path.canonicalize().map_err(Failure::at(path));
        let locator = Locator {
            folder: canonical(folder.unwrap_or(beside))?,
            sheet_folder: canonical(beside)?,
            follows_links: walk.links == Some(Links::Follow),
            listings: Default::default(),
        };
        let in_sheet = |finding: Finding| finding.in_file(path.display().to_string());
        let refusal = |faults: Vec<Finding>| {
            Failure::Refused(faults.into_iter().take(LISTED_FAULTS).map(in_sheet).collect())
        };
        let mut sheet =
            Sheet::read(&bytes, Options { version, ..Options::default() }).map_err(refusal)?;
        walk.warnings.extend(std::mem::take(&mut sheet.warnings).into_iter().map(in_sheet));
        let (nodes, used) = nodes(sheet, &locator, &mut walk.warnings).map_err(refusal)?;
        walk.warnings.extend(left_out::left_out(&locator.folder, &used, &[path, skipped]));
        Ok(Self { name: output::plain(&name_of(&locator.folder)), nodes })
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

/// A node for each row, in order, and the files and folders that they use.
fn nodes(
    sheet: Sheet,
    locator: &Locator,
    warnings: &mut Vec<Finding>,
) -> Result<(Vec<Node>, HashSet<PathBuf>), Vec<Finding>> {
    let found = all(sheet
        .rows
        .iter()
        .map(|row| RowFiles::find(row, locator).map_err(|fault| fault.at_line(row.line))))?;
    let parents = sheet.parents_by(|written| locator.find(written).unwrap_or(written.into()))?;
    let named = found.iter().flat_map(|files| files.objects.iter().chain(&files.folder));
    let named: HashSet<PathBuf> = named.cloned().collect();
    let mut nodes = all(sheet.rows.into_iter().zip(found).map(|(row, mut files)| {
        files.add_exported_objects(&named, locator);
        files.into_node(row, warnings)
    }))?;
    for (place, parent) in parents.into_iter().enumerate() {
        parent.inspect(|parent| nodes[*parent].children.push(place));
    }
    let mut used = named;
    used.extend(nodes.iter().flat_map(|node| &node.files).map(|file| file.path.clone()));
    Ok((nodes, used))
}

/// All the values, or all the faults.
fn all<T>(results: impl Iterator<Item = Result<T, Finding>>) -> Result<Vec<T>, Vec<Finding>> {
    let mut faults = Vec::new();
    let values = results.filter_map(|one| one.map_err(|fault| faults.push(fault)).ok()).collect();
    if faults.is_empty() { Ok(values) } else { Err(faults) }
}

#[derive(Default)]
struct RowFiles {
    /// Its `File`, if that is a folder.
    folder: Option<PathBuf>,
    objects: Vec<PathBuf>,
}

impl RowFiles {
    fn find(row: &SheetRow, locator: &Locator) -> Result<Self, Finding> {
        let mut files = Self::default();
        if let Some(written) = &row.file {
            match locator.find(written).map_err(|fault| fault.at_field("File"))? {
                path if path.is_dir() => files.folder = Some(path),
                path => files.objects.push(path),
            }
        }
        for written in &row.object_files {
            let path = locator.find(written).map_err(|fault| fault.at_field("ObjectFiles"))?;
            if path.is_dir() {
                return Err(messages::sheet_folder_as_object(written).at_field("ObjectFiles"));
            }
            if !files.objects.contains(&path) {
                files.objects.push(path);
            }
        }
        Ok(files)
    }

    /// Resip exports the objects of a unit to its folder, and does not name them in the sheet.
    /// Whatever is not taken here is reported as left out.
    fn add_exported_objects(&mut self, named: &HashSet<PathBuf>, locator: &Locator) {
        let inside = self.folder.iter().flat_map(|folder| entries(folder).unwrap_or_default());
        let is_object = |path: &PathBuf| {
            is_object_name(&name_of(path))
                && !named.contains(path)
                && path.is_file()
                && (locator.follows_links || !path.is_symlink())
        };
        self.objects.extend(inside.map(|entry| entry.path()).filter(is_object));
    }

    fn into_node(self, row: SheetRow, warnings: &mut Vec<Finding>) -> Result<Node, Finding> {
        let names: Vec<_> = self.objects.iter().map(|at| names::described(at, warnings)).collect();
        let objects = self.objects.into_iter().zip(object_names(&names));
        let files: Vec<_> = objects
            .map(|(path, ObjectName { version, name })| Attached { path, version, name })
            .collect();
        let title = match self.folder.filter(|_| row.object_files.is_empty()) {
            Some(folder) => Some(names::described(&folder, warnings)),
            None => files.first().map(|file| file.name.clone()),
        };
        let unit = row.into_unit(&title.unwrap_or_default(), !files.is_empty())?;
        Ok(Node { unit, children: Vec::new(), files })
    }
}
