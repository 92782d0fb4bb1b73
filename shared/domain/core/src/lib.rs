//! This crate is the core of the archive. It lays out the store, commits every change through one
//! path, keeps the logbooks, and runs operations.
//!
//! It knows no capability by name: each registers itself through `capability`. This crate is
//! internal to Chartrier. Programs use `chartrier-archive`.

#[doc(hidden)]
pub mod capability;
#[doc(hidden)]
pub mod commit;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod logbook;
#[doc(hidden)]
pub mod messages;
mod moment;
#[doc(hidden)]
pub mod operation;
#[doc(hidden)]
pub mod position;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod store;
#[doc(hidden)]
pub mod vitam_report;

use std::sync::Arc;

use chartrier_ports::{Blobs, Index, Ports, Records, Runner, Scanner};

use capability::{Capability, Registry};
pub use error::{Error, Refusal, Result};
pub use moment::Moment;
use settings::Settings;

/// What the most used async functions return. A plain `async fn` is compiled again, with all that
/// it awaits, in each crate that calls it.
#[doc(hidden)]
pub type Boxed<'a, T> = std::pin::Pin<Box<dyn Future<Output = T> + Send + 'a>>;

/// A handle on the ports of one archive, with no access control. Clones are cheap.
#[doc(hidden)]
#[derive(Clone)]
pub struct Core(Arc<Shared>);

struct Shared {
    ports: Ports,
    settings: Settings,
    registry: Registry,
    last_check: position::LastCheck,
    locks: commit::Locks,
    committed: commit::CommittedCache,
}

impl Core {
    pub fn new(ports: Ports, settings: Settings, registry: Registry) -> Self {
        Self(Arc::new(Shared {
            ports,
            settings,
            registry,
            last_check: position::LastCheck::default(),
            locks: commit::Locks::default(),
            committed: commit::CommittedCache::default(),
        }))
    }

    pub fn settings(&self) -> &Settings {
        &self.0.settings
    }

    /// A registered capability, with its settings and caches.
    pub fn capability<T: Capability + 'static>(&self) -> &T {
        self.0.registry.get()
    }

    pub fn capabilities(&self) -> &[Arc<dyn Capability>] {
        &self.0.registry.capabilities
    }

    pub fn blobs(&self) -> &Arc<dyn Blobs> {
        &self.0.ports.blobs
    }

    pub fn records(&self) -> &dyn Records {
        &*self.0.ports.records
    }

    pub fn index(&self) -> &dyn Index {
        &*self.0.ports.index
    }

    pub fn scanner(&self) -> Option<&Arc<dyn Scanner>> {
        self.0.ports.scanner.as_ref()
    }

    fn runner(&self) -> &dyn Runner {
        &*self.0.ports.runner
    }

    fn registry(&self) -> &Registry {
        &self.0.registry
    }
}
