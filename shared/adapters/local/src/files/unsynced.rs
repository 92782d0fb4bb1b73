//! What has changed in the store since the last sync, and the cheapest way to make it durable.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::disk::absent_as_none;

/// Beyond this many paths, one sync of the volume is cheaper than one of each.
const FEW: usize = 48;

#[derive(Default)]
struct Changes {
    paths: Vec<PathBuf>,
    too_many: bool,
}

pub(super) struct Unsynced {
    root: PathBuf,
    changes: Mutex<Changes>,
    /// Held while syncing, so that no caller returns while another still syncs its files.
    sync_lock: Mutex<()>,
}

impl Unsynced {
    pub(super) fn new(root: PathBuf) -> Self {
        Self { root, changes: Mutex::default(), sync_lock: Mutex::default() }
    }

    pub(super) fn add(&self, path: PathBuf) {
        let mut changes = self.changes.lock().unwrap_or_else(PoisonError::into_inner);
        if changes.paths.len() < FEW {
            changes.paths.push(path);
        } else {
            changes.too_many = true;
        }
    }

    pub(super) fn sync(&self, store: &Path) -> io::Result<()> {
        let _guard = self.sync_lock.lock().unwrap_or_else(PoisonError::into_inner);
        let lock = || self.changes.lock().unwrap_or_else(PoisonError::into_inner);
        let changes = std::mem::take(&mut *lock());
        let result =
            if changes.too_many { sync_volume(store) } else { self.sync_each(&changes.paths) };
        result.inspect_err(|_| lock().too_many = true)
    }

    fn sync_each(&self, paths: &[PathBuf]) -> io::Result<()> {
        paths.iter().try_for_each(|path| sync_path(path))?;
        self.sync_folders_of(paths.iter().map(PathBuf::as_path))
    }

    /// A new name is durable only once every folder above it is.
    pub(super) fn sync_folders_of<'a>(
        &self,
        paths: impl IntoIterator<Item = &'a Path>,
    ) -> io::Result<()> {
        let above = paths.into_iter().flat_map(|path| path.ancestors().skip(1));
        let folders: BTreeSet<&Path> = above.filter(|path| path.starts_with(&self.root)).collect();
        folders.into_iter().try_for_each(sync_path)
    }
}

fn sync_path(path: &Path) -> io::Result<()> {
    absent_as_none(File::open(path))?.map_or(Ok(()), |file| file.sync_all())
}

fn sync_volume(store: &Path) -> io::Result<()> {
    let store = File::open(store)?;
    #[cfg(target_os = "linux")]
    rustix::fs::syncfs(&store)?;
    #[cfg(not(target_os = "linux"))]
    {
        rustix::fs::sync();
        store.sync_all()?;
    }
    Ok(())
}
