//! The system calls behind each blob operation.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use bytes::Bytes;
use chartrier_ports::{Area, Checksum, Fault, Key, Move, Service};

use super::unsynced::Unsynced;

/// From this size, writeback starts as soon as a file is written, so that `sync` waits less.
const EARLY_WRITEBACK: u64 = 1 << 20;
/// A file that is being uploaded goes to the disk by stretches of this size.
pub(super) const WRITEBACK_STRETCH: u64 = 32 << 20;

pub(super) struct Disk {
    root: PathBuf,
    drafts: PathBuf,
    next_draft: AtomicU64,
    unsynced: Unsynced,
}

/// The path of a temporary file that has no key yet. The file is removed on drop.
pub(super) struct Draft(PathBuf);

impl Drop for Draft {
    fn drop(&mut self) {
        // Gone already when it was published.
        let _ = fs::remove_file(&self.0);
    }
}

pub(super) fn fault(subject: impl Display, error: &io::Error) -> Fault {
    use ErrorKind::*;
    let cause = format!("{subject}: {error}");
    match error.kind() {
        TimedOut
        | Interrupted
        | ResourceBusy
        | StaleNetworkFileHandle
        | NetworkDown
        | NetworkUnreachable
        | HostUnreachable
        | NotConnected => Fault::transient(Service::Store, cause),
        _ => Fault::permanent(Service::Store, cause),
    }
}

pub(super) fn absent_as_none<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

/// Makes the parent folder only when the first try shows that it is missing.
fn with_parent<T>(path: &Path, create: impl Fn() -> io::Result<T>) -> io::Result<T> {
    match (create(), path.parent()) {
        (Err(error), Some(parent)) if error.kind() == ErrorKind::NotFound => {
            fs::create_dir_all(parent)?;
            create()
        }
        (result, _) => result,
    }
}

impl Disk {
    pub(super) fn at(folder: &Path) -> io::Result<Self> {
        let root = std::path::absolute(folder)?;
        let (drafts, unsynced) = (root.join("drafts"), Unsynced::new(root.clone()));
        Ok(Self { root, drafts, next_draft: AtomicU64::new(0), unsynced })
    }

    pub(super) fn open(folder: &Path) -> io::Result<Self> {
        let disk = Self::at(folder)?;
        absent_as_none(fs::remove_dir_all(&disk.drafts))?;
        fs::create_dir_all(&disk.drafts)?;
        fs::create_dir_all(disk.area(Area::Store))?;
        Ok(disk)
    }

    pub(super) fn area(&self, area: Area) -> PathBuf {
        self.root.join(match area {
            Area::Store => "store",
            Area::Staging => "staging",
            Area::Inbox => "inbox",
        })
    }

    pub(super) fn path(&self, key: &Key) -> io::Result<PathBuf> {
        if Path::new(&key.path).components().all(|part| matches!(part, Component::Normal(_))) {
            Ok(self.area(key.area).join(&key.path))
        } else {
            Err(io::Error::new(ErrorKind::InvalidInput, "the key leaves its area"))
        }
    }

    fn touched(&self, key: &Key, path: PathBuf) {
        if key.area == Area::Store {
            self.unsynced.add(path);
        }
    }

    pub(super) fn link(&self, file: &Path, key: &Key) -> io::Result<()> {
        let (file, path) = (fs::canonicalize(file)?, self.path(key)?);
        with_parent(&path, || std::os::unix::fs::symlink(&file, &path))
    }

    pub(super) fn read(&self, key: &Key, range: Option<Range<u64>>) -> io::Result<Bytes> {
        let file = File::open(self.path(key)?)?;
        let Range { start, end } = range.unwrap_or(0..u64::MAX);
        let length = end.min(file.metadata()?.len()).saturating_sub(start);
        let mut bytes = Vec::with_capacity(length as usize);
        if start > 0 && length > 0 {
            (&file).seek(SeekFrom::Start(start))?;
        }
        file.take(length).read_to_end(&mut bytes)?;
        Ok(bytes.into())
    }

    pub(super) fn draft(&self) -> io::Result<(Draft, File)> {
        let path = self.drafts.join(self.next_draft.fetch_add(1, Ordering::Relaxed).to_string());
        let file = File::create(&path)?;
        Ok((Draft(path), file))
    }

    pub(super) fn publish(&self, draft: Draft, file: &File, key: &Key) -> io::Result<()> {
        let path = self.path(key)?;
        // Otherwise a power cut could leave neither the old content nor the new.
        if key.area == Area::Store && path.exists() {
            file.sync_data()?;
        }
        with_parent(&path, || fs::rename(&draft.0, &path))?;
        if let size @ EARLY_WRITEBACK.. = file.metadata()?.len() {
            start_writeback(file, size);
        }
        self.touched(key, path);
        Ok(())
    }

    pub(super) fn put(&self, key: &Key, bytes: &[u8]) -> io::Result<()> {
        if key.area == Area::Store {
            let (draft, mut file) = self.draft()?;
            file.write_all(bytes)?;
            return self.publish(draft, &file, key);
        }
        let path = self.path(key)?;
        with_parent(&path, || fs::write(&path, bytes))
    }

    pub(super) fn put_new(&self, key: &Key, bytes: &[u8]) -> io::Result<bool> {
        let path = self.path(key)?;
        let (draft, mut file) = self.draft()?;
        file.write_all(bytes)?;
        file.sync_data()?;
        let written = match with_parent(&path, || link_new(&draft.0, &path)) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => false,
            result => result.map(|()| true)?,
        };
        self.unsynced.sync_folders_of([&*path])?;
        Ok(written)
    }

    pub(super) fn relocate(&self, step: &Move, buffer: &mut [u8]) -> io::Result<Checksum> {
        let (from, to) = (self.path(&step.from)?, self.path(&step.to)?);
        match with_parent(&to, || fs::rename(&from, &to)) {
            Err(error) if error.kind() == ErrorKind::CrossesDevices => {
                with_parent(&to, || fs::copy(&from, &to))?;
            }
            // No source: an earlier try has moved it, or opening the target will say so.
            result => drop(absent_as_none(result)?),
        }
        let mut file = File::open(&to)?;
        let (mut size, mut crc) = (0, crc32fast::Hasher::new());
        loop {
            let count = file.read(buffer)?;
            if count == 0 {
                break;
            }
            size += count as u64;
            crc.update(&buffer[..count]);
        }
        if size >= EARLY_WRITEBACK {
            start_writeback(&file, size);
        }
        // Within the staging area too, where a blob is only moved to be kept.
        self.unsynced.add(to);
        Ok(Checksum { size, crc32: crc.finalize() })
    }

    pub(super) fn delete(&self, key: &Key) -> io::Result<()> {
        let path = self.path(key)?;
        if absent_as_none(fs::remove_file(&path))?.is_some() {
            self.touched(key, path);
        }
        Ok(())
    }

    pub(super) fn delete_folder(&self, key: &Key) -> io::Result<()> {
        let path = self.path(key)?;
        if absent_as_none(fs::remove_dir_all(&path))?.is_some() {
            self.touched(key, path);
        }
        Ok(())
    }

    pub(super) fn sync(&self) -> io::Result<()> {
        self.unsynced.sync(&self.area(Area::Store))
    }
}

/// Gives a draft its name unless the name is taken, on file systems without hard links too.
fn link_new(draft: &Path, path: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    match renameat_with(CWD, draft, CWD, path, RenameFlags::NOREPLACE) {
        Err(rustix::io::Errno::INVAL | rustix::io::Errno::NOSYS) => fs::hard_link(draft, path),
        result => Ok(result?),
    }
}

/// Of the last stretch of a file of this size. Only a hint: durability comes from `sync`. Asking for
/// more would drop from the cache what is on the disk already, and is about to be read back.
pub(super) fn start_writeback(file: &File, size: u64) {
    let start = size.saturating_sub(1) / WRITEBACK_STRETCH * WRITEBACK_STRETCH;
    #[cfg(target_os = "linux")]
    let _ = rustix::fs::fadvise(file, start, None, rustix::fs::Advice::DontNeed);
    #[cfg(not(target_os = "linux"))]
    let _ = (file, start);
}
