//! This crate takes units out of the archive or moves them within it. It exports them as packages,
//! eliminates those whose rules allow it, and reclassifies them under other parents. Each of these
//! runs as a job.
//!
//! This crate is internal to Chartrier. Programs use `chartrier-archive`.

mod elimination;
mod export;
mod holds;
mod messages;
mod reclassification;
mod regroup;
mod report;
mod request;

use async_trait::async_trait;
use chartrier_core::Core;
use chartrier_core::capability::Capability;
use chartrier_core::logbook::Logbook;
use chartrier_core::operation::{Job, JobKind, JobState};
use chartrier_ports::Fault;
use serde::{Deserialize, Serialize};

use elimination::{complete_elimination, purge};
use export::expire_exports;

pub use elimination::procedure;
pub use elimination::{
    destroy_stored, start_analysis, start_elimination, start_transfer_reply, start_version_deletion,
};
pub use export::finding_aid::{Component, FindingAid, FindingAidRequest, finding_aid};
pub use export::{PackageKind, discard_package, exported_package, start_export};
pub use holds::{Hold, holds_on};
pub use reclassification::start_reclassification;

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// How long the package of an export can be downloaded.
    pub days: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { days: 7 }
    }
}

/// Each job finds its request in its staging folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum DisposalJob {
    Analysis,
    Elimination,
    Reclassification,
    Export,
    VersionDeletion,
    EliminationRequest,
}

impl JobState for DisposalJob {
    const KIND: &str = "Disposal";

    fn job(&self) -> &dyn Job {
        match self {
            Self::Analysis => &elimination::Analysis,
            Self::Elimination => &elimination::Action,
            Self::Reclassification => &reclassification::Reclassification,
            Self::Export => &export::Export,
            Self::VersionDeletion => &elimination::VersionDeletion,
            Self::EliminationRequest => &procedure::Drafting,
        }
    }
}

/// Registers exports, eliminations and reclassifications with the core.
pub struct DisposalCapability {
    pub settings: Settings,
}

impl DisposalCapability {
    pub(crate) fn of(core: &Core) -> &Self {
        core.capability()
    }
}

#[async_trait]
impl Capability for DisposalCapability {
    fn jobs(&self) -> Vec<JobKind> {
        vec![JobKind::of::<DisposalJob>()]
    }

    async fn after_replay(&self, core: &Core, logbook: &Logbook) -> Result<(), Fault> {
        // Only one that was cut short can have left anything in the records or the index.
        if complete_elimination(core, logbook).await? { purge(core).await } else { Ok(()) }
    }

    async fn maintain(&self, core: &Core) -> Result<(), Fault> {
        expire_exports(core).await
    }
}
