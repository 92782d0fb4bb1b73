//! Makes packages from folders and spreadsheets.

mod folder;
pub(crate) mod seda1;
mod sheet;
mod source;
mod write;

use std::path::{Path, PathBuf};

use chartrier_seda::{SedaVersion, Unit};

pub(crate) use source::Source;

/// The header fields of a package.
pub(crate) struct Terms {
    pub(crate) agency: String,
    pub(crate) contract: String,
    pub(crate) version: SedaVersion,
}

/// The units to pack, with their files.
pub(crate) struct Tree {
    name: String,
    nodes: Vec<Node>,
}

struct Node {
    unit: Unit,
    /// Indexes into the tree's nodes.
    children: Vec<usize>,
    files: Vec<Attached>,
}

struct Attached {
    path: PathBuf,
    /// Its `DataObjectVersion`.
    version: String,
    /// Its original name.
    name: String,
}

impl Tree {
    /// The numbers of units and of objects.
    pub(crate) fn counts(&self) -> (u64, u64) {
        (self.nodes.len() as u64, self.nodes.iter().map(|node| node.files.len() as u64).sum())
    }
}

/// The last part of a path, even of one such as `.`.
pub(crate) fn name_of(path: &Path) -> String {
    let named = if path.file_name().is_some() {
        path.into()
    } else {
        path.canonicalize().unwrap_or_else(|_| path.into())
    };
    named.file_name().unwrap_or(named.as_os_str()).to_string_lossy().into_owned()
}
