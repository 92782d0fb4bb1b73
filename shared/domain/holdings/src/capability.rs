//! The holdings' settings and caches, and how their entries are indexed.

use std::sync::Arc;

use async_trait::async_trait;
use bytes::Bytes;
use chartrier_core::Core;
use chartrier_core::capability::{Capability, Derived, Indexer};
use chartrier_core::commit::{Entry, Head, Table};
use chartrier_core::logbook::{Logbook, Origin};
use chartrier_core::operation::JobKind;
use chartrier_core::store::decode;
use chartrier_finding::Language;
use chartrier_ports::{Collection, Fault, Scope, Tenant};
use chartrier_query::{Document, FieldTypes};
use serde_json::Value;

use crate::unit::{self, Accession, Group, Unit};
use crate::{description, referential, reindexing};

/// What a process keeps about the holdings between requests.
pub struct HoldingsCapability {
    /// The levels that a unit may declare. Empty allows any.
    pub classification_levels: Vec<String>,
    pub referentials: referential::Settings,
    pub schemes: description::Settings,
    pub(crate) snapshots: referential::Cache,
    pub(crate) descriptions: description::State,
}

impl HoldingsCapability {
    pub fn new(
        classification_levels: Vec<String>,
        referentials: referential::Settings,
        schemes: description::Settings,
    ) -> Self {
        Self {
            classification_levels,
            referentials,
            schemes,
            snapshots: referential::Cache::default(),
            descriptions: description::State::default(),
        }
    }

    pub fn of(core: &Core) -> &Self {
        core.capability()
    }
}

#[async_trait]
impl Capability for HoldingsCapability {
    fn jobs(&self) -> Vec<JobKind> {
        vec![JobKind::of::<reindexing::Reindexing>()]
    }

    async fn before_projection(
        &self,
        core: &Core,
        logbook: &Logbook,
        table: Table,
        lines: &[Bytes],
    ) -> Result<(), Fault> {
        match table {
            Table::Units => reindexing::note_changed_units(core, &logbook.origin, lines).await,
            Table::Groups => reindexing::note_changed_groups(core, &logbook.origin, lines).await,
            _ => Ok(()),
        }
    }

    async fn after_immediate_commit(&self, core: &Core, logbook: &Logbook) -> Result<(), Fault> {
        reindexing::note_retyped(core, logbook).await
    }

    async fn after_logbook_stored(&self, core: &Core, logbook: &Logbook) -> Result<(), Fault> {
        reindexing::catch_up(core, logbook).await
    }

    async fn after_recovery(&self, core: &Core) -> Result<(), Fault> {
        reindexing::start_where_due(core).await
    }

    async fn maintain(&self, core: &Core) -> Result<(), Fault> {
        reindexing::start_where_due(core).await
    }
}

/// Who reads or changes a referential. The policy makes one from an admitted request.
#[derive(Clone)]
pub struct Requester {
    pub core: Core,
    pub origin: Origin,
    pub language: Language,
    /// Whether no unit is hidden from it.
    pub sees_whole_tenant: bool,
}

impl Requester {
    pub fn tenant(&self) -> Tenant {
        self.origin.tenant
    }
}

pub struct HoldingsIndexer;

#[async_trait]
impl Indexer for HoldingsIndexer {
    async fn field_types(
        &self,
        core: &Core,
        collection: Collection,
    ) -> Result<Arc<dyn FieldTypes>, Fault> {
        unit::field_types(core, collection).await
    }

    async fn derived(
        &self,
        core: &Core,
        tenant: Tenant,
        table: Table,
        lines: &[Bytes],
    ) -> Result<Derived, Fault> {
        reindexing::derived(core, tenant, table, lines).await
    }

    async fn put(&self, core: &Core, scope: Scope, documents: Vec<Document>) -> Result<(), Fault> {
        reindexing::put_documents(core, scope, documents).await
    }

    fn searchable(
        &self,
        tenant: Tenant,
        table: Table,
        line: &[u8],
    ) -> Result<(Head, Value), Fault> {
        match table {
            Table::Units => searchable::<Unit>(line, tenant),
            Table::Groups => searchable::<Group>(line, tenant),
            Table::Accessions => searchable::<Accession>(line, tenant),
            Table::Referentials => Ok((decode(line, "a referential")?, Value::Null)),
        }
    }
}

fn searchable<T: Entry>(line: &[u8], tenant: Tenant) -> Result<(Head, Value), Fault> {
    let entry: T = decode(line, T::TABLE.name())?;
    Ok((Head { id: entry.id().into(), version: entry.version() }, entry.into_searchable(tenant)))
}
