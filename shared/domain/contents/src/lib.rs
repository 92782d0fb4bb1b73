//! This crate reads what is inside the files that the archive holds. An operation extracts their
//! text and thumbnails for searches, and requests get their previews.
//!
//! Files are parsed in a child process, under limits. This crate is internal to Chartrier. Programs
//! use `chartrier-archive`.

mod batch;
mod job;
mod messages;
mod parser;
mod reading;
mod settings;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use async_trait::async_trait;
use chartrier_core::Core;
use chartrier_core::capability::{Capability, Eliminated};
use chartrier_core::logbook::{Logbook, Process};
use chartrier_core::operation::JobKind;
use chartrier_holdings::extracts;
use chartrier_ports::Fault;
use tokio::sync::Semaphore;

pub use batch::Tally;
pub use chartrier_document::Document as Preview;
pub use job::{start, start_where_due, was_ever_run};
pub use parser::{parse_if_asked, this_program};
pub use reading::{attachment, picture, preview, thumbnail};
pub use settings::Settings;

/// Beside those of extractions, so that a reader does not wait for a batch.
const PREVIEWS_AT_ONCE: usize = 2;
const MOST_PARSERS: usize = 8;

pub struct ContentsCapability {
    settings: Settings,
    /// Whether this process starts extractions by itself, and goes on with them.
    is_automatic: AtomicBool,
    extractions: Arc<Semaphore>,
    previews: Arc<Semaphore>,
}

fn parsers() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from).min(MOST_PARSERS)
}

impl ContentsCapability {
    pub fn new(settings: Settings) -> Self {
        Self {
            is_automatic: settings.automatic.into(),
            settings,
            extractions: Semaphore::new(parsers()).into(),
            previews: Semaphore::new(PREVIEWS_AT_ONCE).into(),
        }
    }

    pub fn of(core: &Core) -> &Self {
        core.capability()
    }

    pub fn set_automatic(&self, is_automatic: bool) {
        self.is_automatic.store(is_automatic, Ordering::Relaxed);
    }

    fn is_automatic(&self) -> bool {
        self.settings.can_extract() && self.is_automatic.load(Ordering::Relaxed)
    }
}

#[async_trait]
impl Capability for ContentsCapability {
    fn jobs(&self) -> Vec<JobKind> {
        vec![JobKind::of::<job::Extraction>()]
    }

    /// Whatever goes wrong here, the operation that is ending stands, and maintenance tries again.
    async fn after_logbook_stored(&self, core: &Core, logbook: &Logbook) -> Result<(), Fault> {
        let may_leave_files = matches!(
            logbook.process,
            Process::Ingest
                | Process::Preservation
                | Process::ComputeInheritedRules
                | Process::TextExtraction
        );
        if may_leave_files
            && logbook.is_committed()
            && let Err(fault) = job::start_if_due(core, logbook.origin.tenant).await
        {
            tracing::warn!("the extraction of text will start later: {fault}");
        }
        Ok(())
    }

    async fn after_elimination(&self, core: &Core, gone: &Eliminated<'_>) -> Result<(), Fault> {
        extracts::delete(core, gone.tenant, gone.objects).await
    }

    async fn maintain(&self, core: &Core) -> Result<(), Fault> {
        start_where_due(core).await
    }
}
