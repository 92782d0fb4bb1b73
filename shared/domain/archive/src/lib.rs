//! The archive's logic, written once against the five ports.

pub mod access;
mod commit;
mod config;
pub mod description;
pub mod disposal;
mod error;
pub mod ingest;
pub mod logbook;
mod messages;
mod moment;
pub mod operation;
pub mod proof;
pub mod referential;
mod store;
pub mod unit;
pub mod update;

use std::sync::Arc;

use chartrier_ports::{Blobs, Index, Ports, Records, Runner};

pub use config::{Antivirus, Config, Limits, Retry};
pub use error::{Error, Refusal, Result};
pub use moment::Moment;

/// A handle on an archive. Clones are cheap and share their caches.
#[derive(Clone)]
pub struct Archive(Arc<Shared>);

struct Shared {
    ports: Ports,
    config: Config,
    format_checked: tokio::sync::OnceCell<()>,
    locks: commit::Locks,
    committed: commit::CommittedCache,
    referentials: referential::Cache,
    descriptions: description::State,
    safeguards: proof::Safeguards,
}

impl Archive {
    /// Touches no port, so that a function starts fast.
    pub fn new(ports: Ports, config: Config) -> Self {
        Self::with_safeguards(ports, config, proof::Safeguards::default())
    }

    /// The same for an archive that has a key for its seals, or replicas.
    pub fn with_safeguards(
        mut ports: Ports,
        config: Config,
        mut safeguards: proof::Safeguards,
    ) -> Self {
        ports.blobs = safeguards.replicate(ports.blobs);
        let (format_checked, locks, committed, referentials, descriptions) = Default::default();
        Self(Arc::new(Shared {
            ports,
            config,
            format_checked,
            locks,
            committed,
            referentials,
            descriptions,
            safeguards,
        }))
    }

    pub fn config(&self) -> &Config {
        &self.0.config
    }

    pub(crate) fn blobs(&self) -> &Arc<dyn Blobs> {
        &self.0.ports.blobs
    }

    pub(crate) fn records(&self) -> &dyn Records {
        &*self.0.ports.records
    }

    pub(crate) fn index(&self) -> &dyn Index {
        &*self.0.ports.index
    }

    pub(crate) fn runner(&self) -> &dyn Runner {
        &*self.0.ports.runner
    }
}
