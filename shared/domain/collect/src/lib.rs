//! This crate is the staging area where transfers are prepared: Vitam's collect service.
//!
//! A project holds the header of future transfers. Each of its transactions gathers units and
//! files, is turned into a SIP, and is handed to the ordinary ingest. All of it lies in the staging
//! blobs, in a folder of the context that made it, so neither a search nor a rebuild touches it.
//!
//! This crate is internal to Chartrier. Programs use `chartrier-archive`.

mod draft;
mod edits;
mod elimination;
mod folders;
mod intake;
mod messages;
mod metadata;
mod objects;
mod package;
mod pages;
mod parts;
mod projects;
mod purge;
mod query;
mod revisions;
mod sending;
mod sheet;
mod sip;
mod staged;
mod survey;
mod terms;
mod transactions;
mod tree;
mod units;
mod workspace;

use std::sync::Arc;

use async_trait::async_trait;
use chartrier_core::capability::Capability;
use chartrier_core::logbook::Origin;
use chartrier_core::operation::JobKind;
use chartrier_core::{Core, Result};
use chartrier_ports::{Fault, Key};
use serde::Deserialize;
use tokio::sync::Mutex;

pub use edits::BulkResult;
pub use intake::{Destination, Upload};
pub use metadata::MetadataFormat;
pub use objects::ObjectName;
pub use projects::Project;
pub use sending::Dispatch;
pub use sip::SipImport;
pub use survey::{Branch, Extent, Node, Summary, Survey};
pub use terms::Terms;
pub use transactions::{Status, Transaction};
pub use workspace::Workspace;

/// The `[collect]` table of the configuration.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// How long the content of a transaction is kept once it is archived or given up.
    pub purge_minutes: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { purge_minutes: 60 }
    }
}

/// Takes a finished package to the ingest, which this crate does not know.
#[async_trait]
pub trait Ingester: Send + Sync {
    /// Starts the operation `origin.id`, once however often it is called, and leaves the package.
    async fn start(
        &self,
        core: &Core,
        origin: Origin,
        package: Key,
        name: Option<String>,
        dispatch: Dispatch,
    ) -> Result<()>;
}

/// Registers collect with the core.
pub struct CollectCapability {
    settings: Settings,
    ingester: Box<dyn Ingester>,
    /// Queue the edits of one process, which would otherwise make each other start again.
    edit_queues: [Arc<Mutex<()>>; 64],
}

impl CollectCapability {
    pub fn new(settings: Settings, ingester: impl Ingester + 'static) -> Self {
        let edit_queues = std::array::from_fn(|_| Arc::default());
        Self { settings, ingester: Box::new(ingester), edit_queues }
    }

    fn of(core: &Core) -> &Self {
        core.capability()
    }
}

#[async_trait]
impl Capability for CollectCapability {
    fn jobs(&self) -> Vec<JobKind> {
        vec![JobKind::of::<intake::Intake>(), JobKind::of::<sending::Build>()]
    }

    async fn maintain(&self, core: &Core) -> Result<(), Fault> {
        purge::purge_due(core, self.settings.purge_minutes).await
    }
}
