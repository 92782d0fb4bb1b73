//! Reading what is committed. An ingest's entries are hidden until its commit.
//!
//! Nothing here applies an access contract: `access` does, on top of it.

use std::collections::HashSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use chartrier_ports::{Collection, Fault, OperationId, RecordsExt, Scope, Tenant, UnitId};
use chartrier_query::{Cursor, Filter, Hits, Search};
use serde::de::DeserializeOwned;

use super::{BATCH, Entry, Table};
use crate::store::decode;
use crate::{Boxed, Core};

const CACHED_OPERATIONS: usize = 100_000;

/// Operations known to be committed, which they then stay.
#[derive(Default)]
pub(crate) struct CommittedCache(Mutex<HashSet<(Tenant, OperationId)>>);

impl CommittedCache {
    fn lock(&self) -> MutexGuard<'_, HashSet<(Tenant, OperationId)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Core {
    /// Those of `ids` whose writes are not to be seen.
    async fn uncommitted(
        &self,
        tenant: Tenant,
        mut ids: Vec<OperationId>,
    ) -> Result<HashSet<OperationId>, Fault> {
        ids.sort_unstable();
        ids.dedup();
        ids.retain(|id| !self.0.committed.lock().contains(&(tenant, *id)));
        let operations = self.operations(tenant, &ids).await?;
        let mut hidden: HashSet<_> = ids.into_iter().collect();
        let mut cache = self.0.committed.lock();
        for operation in operations.into_iter().filter(|found| found.logbook.is_committed()) {
            if cache.len() >= CACHED_OPERATIONS {
                cache.clear();
            }
            cache.insert((tenant, operation.id()));
            hidden.remove(&operation.id());
        }
        Ok(hidden)
    }

    /// The units, groups or accessions that exist among `ids`, in the same order.
    pub async fn load<T: Entry>(
        &self,
        tenant: Tenant,
        ids: &[impl ToString + Sync],
    ) -> Result<Vec<T>, Fault> {
        // Every kind of id gives its origin in the same way.
        let origin = |entry: &T| entry.id().parse().ok().map(|id: UnitId| id.origin());
        let mut entries = Vec::with_capacity(ids.len());
        for ids in ids.chunks(BATCH) {
            // An id of another shape names nothing, and may be too long for a key.
            let ids = ids.iter().map(ToString::to_string).filter(|id| id.parse::<UnitId>().is_ok());
            let keys: Vec<_> = ids.map(|id| T::TABLE.key(tenant, &id)).collect();
            for record in self.records().get(&keys).await?.into_iter().flatten() {
                entries.push(decode(&record.body, &record.key.partition)?);
            }
        }
        let hidden = self.uncommitted(tenant, entries.iter().filter_map(origin).collect()).await?;
        entries.retain(|entry| origin(entry).is_none_or(|origin| !hidden.contains(&origin)));
        Ok(entries)
    }

    /// Whether an entry of [`Table::Referentials`] exists, without reading it.
    pub async fn has_named(&self, id: &str) -> Result<bool, Fault> {
        Ok(self.records().get_one(&Table::head_key(id)).await?.is_some())
    }

    /// The entries of [`Table::Referentials`] that exist among `ids`, in the same order.
    pub async fn load_named<T: DeserializeOwned>(&self, ids: &[String]) -> Result<Vec<T>, Fault> {
        let mut entries = Vec::with_capacity(ids.len());
        for ids in ids.chunks(BATCH) {
            let keys = Vec::from_iter(
                ids.iter().map(|id| Table::Referentials.key(self.settings().admin_tenant, id)),
            );
            for record in self.records().get(&keys).await?.into_iter().flatten() {
                entries.push(decode(&record.body, &record.key.partition)?);
            }
        }
        Ok(entries)
    }

    pub async fn load_one<T: Entry>(
        &self,
        tenant: Tenant,
        id: impl ToString + Sync,
    ) -> Result<Option<T>, Fault> {
        Ok(self.load(tenant, &[id]).await?.pop())
    }

    pub fn search(
        &self,
        tenant: Tenant,
        collection: Collection,
        mut search: Search,
    ) -> Boxed<'_, Result<Hits, Fault>> {
        Box::pin(async move {
            if collection != Collection::Operations {
                let hidden = self.uncommitted(tenant, self.pending(tenant).await?).await?;
                let field =
                    if Some(collection) == Table::Accessions.collection() { "Opi" } else { "#opi" };
                let hidden = Filter::keywords(field, hidden.iter().map(OperationId::as_str));
                search.filter = Filter::all([search.filter, !hidden]);
            }
            self.index().search(Scope { tenant, collection }, &search).await
        })
    }

    pub async fn count(
        &self,
        tenant: Tenant,
        collection: Collection,
        filter: Filter,
    ) -> Result<u64, Fault> {
        Ok(self.search(tenant, collection, Search { limit: 0, ..Search::new(filter) }).await?.total)
    }

    /// The ids of all the matches, however many.
    pub async fn search_ids(
        &self,
        tenant: Tenant,
        collection: Collection,
        filter: Filter,
    ) -> Result<Vec<String>, Fault> {
        let (mut ids, mut after) = (Vec::new(), None::<Cursor>);
        loop {
            let search = Search { after, ..Search::new(filter.clone()) };
            let limit = search.limit;
            let hits = self.search(tenant, collection, search).await?.hits;
            after = hits.get(limit - 1).map(|last| last.cursor.clone());
            ids.extend(hits.into_iter().map(|hit| hit.id));
            if after.is_none() {
                return Ok(ids);
            }
        }
    }
}
