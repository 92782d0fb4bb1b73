//! Implements the archive's ports on one machine: blobs as files, records in SQLite, the index in
//! tantivy, and runs as tasks of the process.

mod files;
mod folder;
mod sqlite;
mod tasks;

use chartrier_ports::{Fault, Service};

pub use files::FileBlobs;
pub use folder::{DataFolder, OpenError};
pub use sqlite::SqliteRecords;
pub use tasks::{RetryPolicy, TaskRunner};

/// Runs blocking disk work off the threads that serve requests.
async fn blocking<T: Send + 'static>(
    service: Service,
    work: impl FnOnce() -> Result<T, Fault> + Send + 'static,
) -> Result<T, Fault> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Fault::permanent(service, error))?
}
