//! Makes packages from folders and spreadsheets.

mod folder;
mod messages;
mod names;
pub(crate) mod seda1;
mod sheet;
mod source;
mod walk;
mod write;

use std::path::PathBuf;

use chartrier_seda::{SedaVersion, Unit};

pub(crate) use names::name_of;
use names::shown;
pub(crate) use source::Source;
pub(crate) use walk::Walk;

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
