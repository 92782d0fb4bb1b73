//! The one path by which anything changes.
//!
//! An operation writes its files to the store, then its logbook beside them. That one write is
//! the commit. Records and index are brought up to date from the files, at once or, after a crash,
//! by recovery. Operations that alter what exists take turns, tenant by tenant.

mod batch;
mod change;
mod conclude;
mod project;
mod read;
mod turn;

pub(crate) use batch::{Entry, Line, StoredFile, Table, altered};
pub(crate) use change::Change;
pub(crate) use read::CommittedCache;
pub(crate) use turn::{Patience, Turn, Turns};

/// The most entries in one stored batch, or in one call to a port.
pub(crate) const BATCH: usize = 1000;
