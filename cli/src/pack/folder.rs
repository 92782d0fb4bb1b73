//! Describes a folder: a unit for it, and for each folder and file in it.

use std::path::Path;

use chartrier_seda::Unit;

use super::walk::Found;
use super::{Attached, Node, Tree, Walk, name_of, names};
use crate::failure::Result;
use crate::output;

pub(super) fn modified(path: &Path) -> Option<String> {
    let time = jiff::Timestamp::try_from(path.metadata().ok()?.modified().ok()?).ok()?;
    Some(format!("{time:.0}"))
}

impl Tree {
    pub(crate) fn of_folder(folder: &Path, skipped: &[&Path], walk: &mut Walk) -> Result<Self> {
        let mut nodes: Vec<Node> = Vec::new();
        for (place, Found { path, parent, is_folder, .. }) in
            walk.list(folder, skipped)?.into_iter().enumerate()
        {
            let name = names::described(&path, &mut walk.warnings);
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
