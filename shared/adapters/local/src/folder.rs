//! The data folder, which one process at a time can lock.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use chartrier_ports::{Fault, Ports, Scanner};
use chartrier_tantivy::TantivyIndex;

use crate::{FileBlobs, RetryPolicy, SqliteRecords, TaskRunner};

/// How long a command waits for another one to release the folder's lock.
const LOCK_WAIT: Duration = Duration::from_secs(30);
const SERVING: &str = "serving ";

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    #[error("{folder} is in use by a server; reach it with --url {url}, or stop it first")]
    Served { folder: PathBuf, url: String },
    #[error("{folder} is in use by another chartrier command; try again when it has ended")]
    Busy { folder: PathBuf },
    #[error("cannot open {folder}: {source}")]
    Io { folder: PathBuf, source: io::Error },
    #[error(transparent)]
    Fault(#[from] Fault),
}

/// An open data folder. The system releases it when the process ends, however it ends.
pub struct DataFolder {
    blobs: Arc<FileBlobs>,
    records: Arc<SqliteRecords>,
    index: Arc<TantivyIndex>,
    runner: Arc<TaskRunner>,
    /// Last, so that it is released last.
    lock: File,
}

impl DataFolder {
    /// Opens the folder, making it if need be.
    pub fn open(folder: &Path, retry: RetryPolicy) -> Result<Self, OpenError> {
        let lock = hold(folder)?;
        Ok(Self {
            lock,
            blobs: Arc::new(FileBlobs::open(folder)?),
            records: Arc::new(SqliteRecords::open(&folder.join("db"))?),
            index: Arc::new(open_index(&folder.join("index"))?),
            runner: Arc::new(TaskRunner::new(retry)),
        })
    }

    pub fn ports(&self, scanner: Option<Arc<dyn Scanner>>) -> Ports {
        Ports {
            blobs: self.blobs.clone(),
            records: self.records.clone(),
            index: self.index.clone(),
            runner: self.runner.clone(),
            scanner,
        }
    }

    pub fn blobs(&self) -> &FileBlobs {
        &self.blobs
    }

    pub fn runner(&self) -> &TaskRunner {
        &self.runner
    }

    /// Tells other processes where to reach the archive instead of waiting for it.
    pub fn mark_served(&self, url: &str) -> io::Result<()> {
        write!(&self.lock, "{SERVING}{url}")
    }
}

/// A process that is exiting may release the folder's lock just before that of the index.
fn open_index(folder: &Path) -> Result<TantivyIndex, Fault> {
    let start = Instant::now();
    loop {
        match TantivyIndex::open(folder) {
            Err(_) if start.elapsed() < Duration::from_secs(2) => {
                std::thread::sleep(Duration::from_millis(20))
            }
            opened => return opened,
        }
    }
}

fn hold(folder: &Path) -> Result<File, OpenError> {
    let io = |source| OpenError::Io { folder: folder.into(), source };
    fs::create_dir_all(folder).map_err(io)?;
    let path = folder.join("lock");
    let lock = File::options().create(true).append(true).open(&path).map_err(io)?;
    let start = Instant::now();
    loop {
        match lock.try_lock() {
            Ok(()) => return lock.set_len(0).map(|()| lock).map_err(io),
            Err(TryLockError::Error(source)) => return Err(io(source)),
            Err(TryLockError::WouldBlock) => {}
        }
        // A server that was just killed may hold the lock for a moment more.
        let holder = fs::read_to_string(&path).unwrap_or_default();
        if let Some(url) = holder.strip_prefix(SERVING)
            && start.elapsed() > Duration::from_secs(1)
        {
            return Err(OpenError::Served { folder: folder.into(), url: url.into() });
        }
        if start.elapsed() > LOCK_WAIT {
            return Err(OpenError::Busy { folder: folder.into() });
        }
        std::thread::sleep(Duration::from_millis(20));
    }
}
