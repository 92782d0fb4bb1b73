//! The holdings' settings and caches, and how their entries are indexed.

use std::sync::Arc;

use async_trait::async_trait;
use chartrier_finding::Language;
use chartrier_ports::{Collection, Fault, Tenant};
use chartrier_query::FieldTypes;
use serde_json::Value;

use crate::capability::{Capability, Indexer};
use crate::commit::{Entry, Head, Table};
use crate::logbook::{Logbook, Origin};
use crate::store::decode;
use crate::unit::{self, Accession, Group, Unit};
use crate::{Archive, description, referential};

/// What a process keeps about the holdings between requests.
pub(crate) struct HoldingsCapability {
    /// The levels that a unit may declare. Empty allows any.
    pub(crate) classification_levels: Vec<String>,
    pub(crate) referentials: referential::Settings,
    pub(crate) schemes: description::Settings,
    pub(crate) editions: referential::Cache,
    pub(crate) descriptions: description::State,
}

impl HoldingsCapability {
    pub(crate) fn new(
        classification_levels: Vec<String>,
        referentials: referential::Settings,
        schemes: description::Settings,
    ) -> Self {
        Self {
            classification_levels,
            referentials,
            schemes,
            editions: referential::Cache::default(),
            descriptions: description::State::default(),
        }
    }

    pub(crate) fn of(archive: &Archive) -> &Self {
        archive.capability()
    }
}

#[async_trait]
impl Capability for HoldingsCapability {
    async fn after_immediate_commit(
        &self,
        archive: &Archive,
        logbook: &Logbook,
    ) -> Result<(), Fault> {
        referential::reindex_retyped(&archive, logbook).await
    }
}

/// Who reads or changes a referential. The policy makes one from an admitted request.
#[derive(Clone)]
pub(crate) struct Requester {
    pub(crate) archive: Archive,
    pub(crate) origin: Origin,
    pub(crate) language: Language,
}

impl Requester {
    pub(crate) fn tenant(&self) -> Tenant {
        self.origin.tenant
    }
}

pub(crate) struct HoldingsIndexer;

#[async_trait]
impl Indexer for HoldingsIndexer {
    async fn field_types(
        &self,
        archive: &Archive,
        collection: Collection,
    ) -> Result<Arc<dyn FieldTypes>, Fault> {
        unit::field_types(&archive, collection).await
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
