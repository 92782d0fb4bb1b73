//! This crate keeps files readable. An operation gives them to griffins, which are programs that
//! convert, validate or read them, and adds what comes back to their groups.
//!
//! A griffin reads untrusted files, so it runs confined and nothing that it says is taken on trust.
//! This crate is internal to Chartrier. Programs use `chartrier-archive`.

mod apply;
mod batch;
mod effect;
mod griffin;
mod job;
mod messages;
mod overview;
mod plan;
mod ready;
mod report;
mod settings;

use std::sync::Arc;

use async_trait::async_trait;
use chartrier_core::Core;
use chartrier_core::capability::Capability;
use chartrier_core::operation::JobKind;
use chartrier_ports::Fault;
use tokio::sync::Semaphore;

pub use griffin::run_griffin_if_asked;
pub use job::{Progress, Request, progress, start};
pub use overview::{Overview, ScenarioSummary, overview, scenarios};
pub use report::Tally;
pub use settings::Settings;

/// Registers preservations with the core.
pub struct PreservationCapability {
    settings: Settings,
    /// One for each griffin that may run at once.
    permits: Arc<Semaphore>,
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

impl PreservationCapability {
    pub fn new(settings: Settings) -> Self {
        Self { settings, permits: Semaphore::new(cores()).into() }
    }

    fn of(core: &Core) -> &Self {
        core.capability()
    }
}

#[async_trait]
impl Capability for PreservationCapability {
    fn jobs(&self) -> Vec<JobKind> {
        vec![JobKind::of::<job::Preservation>()]
    }

    async fn after_recovery(&self, _core: &Core) -> Result<(), Fault> {
        griffin::remove_abandoned_folders(&self.settings);
        Ok(())
    }
}
