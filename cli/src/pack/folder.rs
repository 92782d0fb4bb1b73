//! Describes a folder: a unit for it, and for each folder and file in it.

use std::fs;
use std::path::{Path, PathBuf};

use chartrier_seda::Unit;

use super::{Attached, Node, Tree, name_of};
use crate::failure::{Failure, Result};
use crate::{messages, output};

/// A folder or a file, with the index of its parent folder.
pub(super) struct Found {
    pub(super) path: PathBuf,
    pub(super) parent: Option<usize>,
    pub(super) is_folder: bool,
}

/// The folder and all that is in it, level by level and by name. Paths in `skipped` are left out.
pub(super) fn walk(folder: &Path, skipped: &[&Path]) -> Result<Vec<Found>> {
    let root = folder.canonicalize().map_err(Failure::at(folder))?;
    let skipped: Vec<PathBuf> =
        skipped.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let mut found = vec![Found { path: root, parent: None, is_folder: true }];
    let mut next = 0;
    while let Some(Found { path, is_folder, .. }) = found.get(next) {
        if *is_folder {
            let entries = fs::read_dir(path).and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
            let mut entries = entries.map_err(Failure::at(path))?;
            entries.sort_by_key(fs::DirEntry::file_name);
            for entry in entries.iter().filter(|entry| !skipped.contains(&entry.path())) {
                let kind = entry.file_type()?;
                if !kind.is_dir() && !kind.is_file() {
                    return Err(messages::not_a_plain_file()
                        .in_file(entry.path().display().to_string())
                        .into());
                }
                found.push(Found {
                    path: entry.path(),
                    parent: Some(next),
                    is_folder: kind.is_dir(),
                });
            }
        }
        next += 1;
    }
    Ok(found)
}

pub(super) fn modified(path: &Path) -> Option<String> {
    let time = jiff::Timestamp::try_from(path.metadata().ok()?.modified().ok()?).ok()?;
    Some(format!("{time:.0}"))
}

impl Tree {
    pub(crate) fn of_folder(folder: &Path, skipped: &[&Path]) -> Result<Self> {
        let mut nodes: Vec<Node> = Vec::new();
        for (place, Found { path, parent, is_folder }) in
            walk(folder, skipped)?.into_iter().enumerate()
        {
            let name = output::plain(&name_of(&path));
            let mut unit = Unit::default();
            unit.content.insert(
                "DescriptionLevel".into(),
                if is_folder { "RecordGrp" } else { "Item" }.into(),
            );
            // A title may not be blank, though a name may.
            unit.content.insert(
                "Title".into(),
                if name.trim().is_empty() { format!("{name:?}") } else { name.clone() }.into(),
            );
            unit.content.extend(
                modified(&path)
                    .filter(|_| !is_folder)
                    .map(|time| ("TransactedDate".into(), time.into())),
            );
            let file =
                (!is_folder).then(|| Attached { path, version: "BinaryMaster_1".into(), name });
            parent.inspect(|parent| nodes[*parent].children.push(place));
            nodes.push(Node { unit, children: Vec::new(), files: file.into_iter().collect() });
        }
        Ok(Self { name: output::plain(&name_of(folder)), nodes })
    }
}
