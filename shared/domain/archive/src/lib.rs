//! The archive's logic, written once against the five ports.

pub mod access;
mod capability;
mod commit;
mod config;
pub mod description;
pub mod disposal;
mod error;
mod external;
mod facade;
mod holdings;
pub mod ingest;
mod inheritance;
pub mod logbook;
mod messages;
mod moment;
pub mod operation;
mod people;
mod policy;
pub mod proof;
pub mod referential;
mod search;
mod settings;
mod store;
pub mod unit;
pub mod update;

use std::sync::Arc;

use chartrier_ports::{Blobs, Index, Ports, Records, Runner};

pub use config::{Antivirus, Config, Retry};
pub use error::{Error, Refusal, Result};
pub use moment::Moment;
pub use settings::Limits;

/// A handle on an archive. Clones are cheap and share their caches.
#[derive(Clone)]
pub struct Archive(Arc<Shared>);

struct Shared {
    ports: Ports,
    config: Config,
    format_checked: tokio::sync::OnceCell<()>,
    locks: commit::Locks,
    committed: commit::CommittedCache,
    settings: settings::Settings,
    registry: capability::Registry,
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
        let registry = capability::Registry::new(holdings::HoldingsIndexer)
            .with(holdings::HoldingsCapability::new(
                config.classification_levels.clone(),
                config.referentials.clone(),
                config.schemes.clone(),
            ))
            .with(people::PeopleCapability::new(config.access.clone()))
            .with(ingest::IngestCapability { bundle_small_objects: config.bundle_small_objects })
            .with(update::UpdateCapability)
            .with(disposal::DisposalCapability { settings: config.exports.clone() })
            .with(proof::ProofCapability { settings: config.proof.clone(), safeguards });
        Self(Arc::new(Shared {
            ports,
            settings: config.core_settings(),
            config,
            registry,
            format_checked: tokio::sync::OnceCell::new(),
            locks: commit::Locks::default(),
            committed: commit::CommittedCache::default(),
        }))
    }

    pub fn config(&self) -> &Config {
        &self.0.config
    }

    pub(crate) fn settings(&self) -> &settings::Settings {
        &self.0.settings
    }

    /// A registered capability, with its settings and caches.
    pub(crate) fn capability<T: capability::Capability + 'static>(&self) -> &T {
        self.0.registry.get()
    }

    pub(crate) fn capabilities(&self) -> &[Arc<dyn capability::Capability>] {
        &self.0.registry.capabilities
    }

    fn registry(&self) -> &capability::Registry {
        &self.0.registry
    }

    pub(crate) fn scanner(&self) -> Option<&Arc<dyn chartrier_ports::Scanner>> {
        self.0.ports.scanner.as_ref()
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
