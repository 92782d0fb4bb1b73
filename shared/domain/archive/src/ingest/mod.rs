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

use chartrier_ports::Stage;

use crate::logbook::Origin;
use crate::{Archive, Result};
use batch::Batch;
pub use check::{CheckOptions, CheckReport, check, header_of};
pub use receive::{Submission, UploadOffer};
pub(crate) use reply::reply;
pub(crate) use state::Ingest;
use state::Transfer;
pub use workflow::{Workflow, workflows};

/// Runs one batch of any stage but the last.
pub(crate) async fn execute(
    archive: &Archive,
    origin: &Origin,
    ingest: &Ingest,
    stage: Stage,
    number: u32,
) -> Result<()> {
    let transfer = Transfer::new(archive, origin, ingest);
    match (stage, ingest.batches.nth(number)) {
        (Stage::Container, _) => container::check(transfer).await,
        (Stage::Manifest, _) => manifest::check(transfer).await,
        (Stage::Digest, batch @ Batch::Groups(_)) => groups::check(transfer, batch).await,
        (Stage::Digest, batch @ Batch::Units(_)) => units::check(transfer, batch).await,
        (Stage::Digest, batch @ Batch::Scan(_)) => antivirus::scan_batch(transfer, batch).await,
        (Stage::Placement, batch) => Ok(placement::place(&transfer, batch).await?),
        (Stage::Indexing, batch) => Ok(placement::index(&transfer, batch).await?),
        _ => Ok(()),
    }
}
