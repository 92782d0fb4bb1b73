//! Ingest, in six stages that pass each other batches through the staging area.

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
mod header;
mod log;
mod manifest;
mod messages;
mod objects;
mod persistent;
mod pipeline;
mod placement;
mod plan;
mod receive;
mod reply;
mod reply_file;
mod spool;
mod state;
mod survey;
mod task;
mod units;
mod verdict;
mod workflow;

use crate::capability::Capability;
use crate::operation::JobKind;
use crate::{Archive, Result};
use state::{Ingest, Transfer};

pub use check::{CheckOptions, CheckReport};
pub use receive::{Submission, UploadOffer};
pub(crate) use receive::{
    finish_upload, inbox_package, ingest_status, offer_upload, receive, store_origin,
    transfer_manifest, transfer_reply, upload,
};
pub use workflow::{Workflow, workflows};

/// Registers ingests with the core.
pub(crate) struct IngestCapability {
    /// Set by a home whose store charges for each write, and checks each one itself.
    pub(crate) bundle_small_objects: bool,
}

impl IngestCapability {
    pub(crate) fn of(archive: &Archive) -> &Self {
        archive.capability()
    }
}

impl Capability for IngestCapability {
    fn jobs(&self) -> Vec<JobKind> {
        vec![JobKind::of_pipeline::<Ingest>(Ingest::KIND)]
    }
}

pub fn check(
    source: &std::fs::File,
    options: &CheckOptions,
    config: &crate::Config,
) -> Result<CheckReport> {
    check::check(source, options, &config.core_settings(), &config.classification_levels)
}

pub fn header_of(
    source: impl std::io::Read + std::io::Seek,
    config: &crate::Config,
) -> Result<chartrier_seda::Header> {
    check::header_of(source, &config.core_settings())
}
