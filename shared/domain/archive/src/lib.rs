//! A digital archive, written once against the five ports of `chartrier-ports`.
//!
//! This crate assembles the core, the policy and the capabilities into an [`Archive`]. A request
//! is admitted as an [`access::Caller`], whose methods are all that users can ask for.

pub mod access;
#[doc(hidden)]
pub mod backup;
pub mod collect;
mod config;
pub mod contents;
pub mod description;
pub mod disposal;
mod external;
mod facade;
pub mod ingest;
pub mod logbook;
mod messages;
pub mod operation;
#[doc(hidden)]
pub mod people;
pub mod preservation;
pub mod proof;
pub mod referential;
#[doc(hidden)]
pub mod schema;
pub mod unit;
pub mod update;

use std::sync::Arc;

use chartrier_collect::CollectCapability;
use chartrier_contents::ContentsCapability;
use chartrier_core::Core;
use chartrier_core::capability::Registry;
use chartrier_disposal::DisposalCapability;
use chartrier_holdings::{HoldingsCapability, HoldingsIndexer};
use chartrier_ingest::IngestCapability;
use chartrier_people::PeopleCapability;
use chartrier_ports::Ports;
use chartrier_preservation::PreservationCapability;
use chartrier_proof::ProofCapability;
use chartrier_search::SearchCapability;
use chartrier_update::UpdateCapability;

pub use config::{Antivirus, Config, Retry};

#[doc(inline)]
pub use chartrier_core::settings::Limits;
#[doc(inline)]
pub use chartrier_core::{Error, Moment, Refusal, Result};

/// A handle on an archive. Clones are cheap and share their caches.
#[derive(Clone)]
pub struct Archive {
    core: Core,
    config: Arc<Config>,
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
        let holdings = HoldingsCapability::new(
            config.classification_levels.clone(),
            config.referentials.clone(),
            config.schemes.clone(),
        );
        let registry = Registry::new(HoldingsIndexer)
            .with(holdings)
            .with(PeopleCapability::new(config.access.clone()))
            .with(IngestCapability {
                bundle_small_objects: config.bundle_small_objects,
                collector: Box::new(collect::Bridge),
            })
            .with(CollectCapability::new(config.collect.clone(), collect::Bridge))
            .with(SearchCapability::default())
            .with(UpdateCapability)
            .with(ContentsCapability::new(config.contents.clone()))
            .with(PreservationCapability::new(config.preservation.clone()))
            .with(DisposalCapability { settings: config.exports.clone() })
            .with(ProofCapability { settings: config.proof.clone(), safeguards });
        Self { core: Core::new(ports, config.core_settings(), registry), config: Arc::new(config) }
    }

    pub fn config(&self) -> &Config {
        &self.config
    }
}
