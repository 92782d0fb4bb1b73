//! This crate takes a SEDA package into the archive. It checks the manifest and the files, stores
//! the units and objects, and writes the reply. Its six stages pass each other batches through the
//! staging area.
//!
//! This crate is internal to Chartrier. Programs use `chartrier-archive`.

mod antivirus;
mod attachment;
mod batch;
mod bundle;
mod check;
mod citations;
mod container;
mod declaration;
mod digest;
mod existing;
mod graph;
mod groups;
mod handover;
mod header;
mod log;
mod manifest;
mod messages;
mod objects;
mod outline;
mod persistent;
mod pipeline;
mod placement;
mod plan;
mod receive;
mod reply;
mod reply_file;
mod seda1;
mod signatures;
mod spool;
mod standalone;
mod state;
mod task;
mod units;
mod verdict;
mod workflow;

use chartrier_core::Core;
use chartrier_core::capability::Capability;
use chartrier_core::operation::JobKind;

use state::{Ingest, Transfer};

pub use check::{CheckOptions, CheckReport, check, header_of};
pub use handover::{CheckedBatch, CheckedPackage, Collector};
pub use receive::{
    Submission, UploadOffer, finish_upload, inbox_package, ingest_status, offer_upload, receive,
    store_origin, transfer_manifest, transfer_reply, upload,
};
pub use seda1::Seda1Package;
pub use workflow::{Workflow, workflows};

/// Registers ingests with the core.
pub struct IngestCapability {
    /// Set by a home whose store charges for each write, and checks each one itself.
    pub bundle_small_objects: bool,
    pub collector: Box<dyn Collector>,
}

impl IngestCapability {
    pub(crate) fn of(core: &Core) -> &Self {
        core.capability()
    }
}

impl Capability for IngestCapability {
    fn jobs(&self) -> Vec<JobKind> {
        vec![JobKind::of_pipeline::<Ingest>(Ingest::KIND)]
    }
}
