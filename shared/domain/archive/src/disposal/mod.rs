//! Export, elimination and reclassification.

mod elimination;
mod export;
mod holds;
mod messages;
mod reclassification;
mod regroup;
mod report;
mod request;

use serde::{Deserialize, Serialize};

use crate::operation::Job;
pub use export::PackageKind;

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
}

impl DisposalJob {
    pub(crate) fn as_job(&self) -> &dyn Job {
        match self {
            Self::Analysis => &elimination::Analysis,
            Self::Elimination => &elimination::Action,
            Self::Reclassification => &reclassification::Reclassification,
            Self::Export => &export::Export,
        }
    }
}
