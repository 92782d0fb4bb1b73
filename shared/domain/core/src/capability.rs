//! How the crates above plug into the core, which knows none of them by name.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::Arc;

use async_trait::async_trait;
use bytes::Bytes;
use chartrier_ports::{Collection, Fault, GroupId, ObjectId, Scope, Tenant, UnitId};
use chartrier_query::{Document, FieldTypes};
use serde_json::{Map, Value};

use crate::Core;
use crate::commit::{Head, Table};
use crate::logbook::Logbook;
use crate::operation::JobKind;
use crate::position::StoreState;

/// One part of the archive's work, such as ingest or proof. Every hook may run twice.
#[async_trait]
pub trait Capability: Send + Sync {
    /// The long operations that it runs.
    fn jobs(&self) -> Vec<JobKind> {
        Vec::new()
    }

    /// Precedes the projection of each batch of a committed operation. The records still have
    /// what the batch replaces, unless an earlier try was cut short.
    async fn before_projection(
        &self,
        _core: &Core,
        _logbook: &Logbook,
        _table: Table,
        _lines: &[Bytes],
    ) -> Result<(), Fault> {
        Ok(())
    }

    /// Follows the commit of an operation that ended within its request.
    async fn after_immediate_commit(&self, _core: &Core, _logbook: &Logbook) -> Result<(), Fault> {
        Ok(())
    }

    /// Follows every stored logbook, before its operation shows as ended.
    async fn after_logbook_stored(&self, _core: &Core, _logbook: &Logbook) -> Result<(), Fault> {
        Ok(())
    }

    /// Finishes what an operation that a rebuild has put back may have left undone.
    async fn after_replay(&self, _core: &Core, _logbook: &Logbook) -> Result<(), Fault> {
        Ok(())
    }

    /// Follows the recovery with which a process that has the archive to itself starts.
    async fn after_recovery(&self, _core: &Core) -> Result<(), Fault> {
        Ok(())
    }

    /// Destroys what it keeps about entries that an elimination has destroyed, such as text or
    /// previews made from them. The records and the index are purged afterwards.
    async fn after_elimination(&self, _core: &Core, _gone: &Eliminated<'_>) -> Result<(), Fault> {
        Ok(())
    }

    /// Refuses if a copy of the store that it keeps is that of another archive, or a later one.
    async fn check_replicas(&self, _core: &Core, _store: StoreState) -> crate::Result<()> {
        Ok(())
    }

    /// Called every minute or so, to do what is due.
    async fn maintain(&self, _core: &Core) -> Result<(), Fault> {
        Ok(())
    }
}

/// By id, the indexed fields of entries that depend on other entries.
pub type Derived = HashMap<String, Arc<Map<String, Value>>>;

/// One batch of what an elimination destroys.
pub struct Eliminated<'a> {
    pub tenant: Tenant,
    pub units: &'a [UnitId],
    pub groups: &'a [GroupId],
    pub objects: &'a [ObjectId],
}

/// Tells the core how stored entries are indexed.
#[async_trait]
pub trait Indexer: Send + Sync {
    async fn field_types(
        &self,
        core: &Core,
        collection: Collection,
    ) -> Result<Arc<dyn FieldTypes>, Fault>;

    /// What these lines are indexed with beyond their own content.
    async fn derived(
        &self,
        core: &Core,
        tenant: Tenant,
        table: Table,
        lines: &[Bytes],
    ) -> Result<Derived, Fault>;

    /// Writes documents to the index, with what is too large to derive for a whole batch at once.
    async fn put(&self, core: &Core, scope: Scope, documents: Vec<Document>) -> Result<(), Fault>;

    /// The id and version of a stored line, and what the index is given for it.
    fn searchable(&self, tenant: Tenant, table: Table, line: &[u8])
    -> Result<(Head, Value), Fault>;
}

/// All that the crates above hand to the core when an archive is assembled.
pub struct Registry {
    pub(crate) indexer: Box<dyn Indexer>,
    pub capabilities: Vec<Arc<dyn Capability>>,
    pub(crate) jobs: Vec<JobKind>,
    states: HashMap<TypeId, Arc<dyn Any + Send + Sync>>,
}

impl Registry {
    pub fn new(indexer: impl Indexer + 'static) -> Self {
        Self {
            indexer: Box::new(indexer),
            capabilities: Vec::new(),
            jobs: Vec::new(),
            states: HashMap::new(),
        }
    }

    /// Adds a capability. It finds its own settings and caches again with `capability`.
    #[must_use]
    pub fn with<T: Capability + 'static>(mut self, capability: T) -> Self {
        let capability = Arc::new(capability);
        self.jobs.extend(capability.jobs());
        self.capabilities.push(capability.clone());
        self.states.insert(TypeId::of::<T>(), capability);
        self
    }

    pub fn get<T: Capability + 'static>(&self) -> &T {
        let found = self.states.get(&TypeId::of::<T>()).and_then(|state| state.downcast_ref());
        found.expect("every capability is registered when the archive is assembled")
    }
}
