//! The one path by which anything changes.
//!
//! An operation writes its files to the store, then its logbook beside them. That one write is
//! the commit. Records and index are brought up to date from the files, at once or, after a crash,
//! by recovery. Operations that alter what exists hold their tenant's lock.

mod batch;
mod cache;
mod change;
mod conclude;
mod lock;
mod project;
mod read;
mod redaction;
mod report;

pub use batch::{Entry, Head, Line, StoredFile, Table, altered, put_verified};
pub use cache::RecordCache;
pub use change::Change;
pub use lock::STAGE_LOCK_WAIT;
pub(crate) use lock::{Lock, Locks, REQUEST_LOCK_WAIT};
pub(crate) use read::CommittedCache;
pub use redaction::Redactions;
pub use report::ReportLines;

/// The most entries in one stored batch, or in one call to a port.
pub const BATCH: usize = 1000;
