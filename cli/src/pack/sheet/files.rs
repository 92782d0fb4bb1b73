//! Finds the files that cells name.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use chartrier_finding::Finding;
use chartrier_sheet::normal_path;

use crate::pack::{messages, names};

/// Both folders are canonical.
pub(super) struct Locator {
    /// No file outside it is packed, unless a link in it is followed.
    pub(super) folder: PathBuf,
    pub(super) sheet_folder: PathBuf,
    pub(super) follows_links: bool,
    /// The entries of the folders that were searched, by their decoded and composed names.
    pub(super) listings: RefCell<HashMap<PathBuf, HashMap<String, PathBuf>>>,
}

impl Locator {
    /// A path from the folder or else from the sheet. A link keeps its own name and place.
    pub(super) fn find(&self, written: &str) -> Result<PathBuf, Finding> {
        let missing = || messages::sheet_file_missing(written, self.folder.display());
        let mut bases = [&self.folder, &self.sheet_folder].into_iter();
        let path = bases.find_map(|base| self.below(base, written)).ok_or_else(missing)?;
        let real = path.canonicalize().map_err(|_| missing())?;
        let is_direct = path.starts_with(&self.folder)
            && path.components().all(|part| part != Component::ParentDir);
        if !(real.starts_with(&self.folder) || is_direct && self.follows_links) {
            return Err(messages::sheet_file_outside(written, self.folder.display()));
        }
        if !real.is_file() && !real.is_dir() {
            return Err(crate::messages::not_a_plain_file());
        }
        Ok(if is_direct { path.components().collect() } else { real })
    }

    /// The names on disk may have other separators, other forms of accents, or another encoding.
    fn below(&self, base: &Path, written: &str) -> Option<PathBuf> {
        let exact =
            [written.into(), written.replace('\\', "/")].map(|path: String| base.join(path));
        exact.into_iter().find(|path| path.exists()).or_else(|| {
            normal_path(written).split('/').try_fold(base.into(), |folder: PathBuf, name| {
                let mut listings = self.listings.borrow_mut();
                listings.entry(folder).or_insert_with_key(|at| listing(at)).get(name).cloned()
            })
        })
    }
}

fn listing(folder: &Path) -> HashMap<String, PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.map(|entry| (normal_path(&names::decoded(&entry.file_name())), entry.path())).collect()
}
