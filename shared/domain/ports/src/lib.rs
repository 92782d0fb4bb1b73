//! Defines the five ports that the archive is written against (blobs, records, index, runner and
//! antivirus), and the values that they exchange.
//!
//! Adapters depend on this crate alone, so that they need not be rebuilt with the archive.

mod blobs;
#[cfg(feature = "contract")]
pub mod contract;
mod fault;
mod ids;
mod index;
mod records;
mod runner;
mod scanner;

use std::sync::Arc;

pub use blobs::{Area, BlobInfo, Blobs, BlobsExt, Checksum, DirectUpload, Key, Move, Upload};
pub use fault::{Fault, Service};
pub use ids::{GroupId, MalformedId, ObjectId, OperationId, Tenant, UnitId};
pub use index::{Collection, Index, Scope};
pub use records::{Record, RecordKey, Records, RecordsExt, ScanPage};
pub use runner::{Engine, Finished, Next, Run, Runner, Stage};
pub use scanner::{Scan, Scanner, Verdict};

/// One adapter for each port.
#[derive(Clone)]
pub struct Ports {
    pub blobs: Arc<dyn Blobs>,
    pub records: Arc<dyn Records>,
    pub index: Arc<dyn Index>,
    pub runner: Arc<dyn Runner>,
    pub scanner: Option<Arc<dyn Scanner>>,
}
