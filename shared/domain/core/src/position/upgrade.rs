//! Format 1 kept no positions, so its parts are compared by their latest operations, once.

use chartrier_ports::{Collection, OperationId, Scope, Tenant};
use chartrier_query::{Filter, Search, Sort};

use super::messages;
use crate::commit::BATCH;
use crate::store::layout;
use crate::{Core, Result};

/// How many of the index's latest operations are compared. Ids only roughly follow commits.
const COMPARED: usize = 50;

impl Core {
    pub(super) async fn check_format_1(&self) -> Result<()> {
        if self.count_marks(Collection::Accessions, Filter::exists("archive")).await? > 0 {
            return Err(messages::store_behind().into());
        }
        if self.count_marks(Collection::Accessions, Filter::everything()).await? == 0 {
            return Err(messages::index_behind().into());
        }
        for &tenant in &self.settings().tenants {
            let latest = self.latest_indexed(tenant, Filter::everything()).await?;
            let recorded = self.operations(tenant, &latest).await?;
            for ended in &recorded {
                if ended.progress.is_none() && !self.has_logbook(tenant, ended.id()).await? {
                    return Err(messages::store_behind().into());
                }
            }
            if recorded.len() < latest.len() {
                return Err(messages::records_behind().into());
            }
            self.check_stored_since(tenant, latest.get(COMPARED - 1)).await?;
        }
        Ok(())
    }

    /// The latest of the ended operations that pass the filter, newest first.
    async fn latest_indexed(&self, tenant: Tenant, filter: Filter) -> Result<Vec<OperationId>> {
        let ended = Filter::all([filter, !Filter::keyword("#outcome", "STARTED")]);
        let sort = vec![Sort::descending("#id")];
        let search = Search { sort, limit: COMPARED, ..Search::new(ended) };
        let hits =
            self.index().search(Scope { tenant, collection: Collection::Operations }, &search);
        Ok(hits.await?.hits.iter().filter_map(|hit| hit.id.parse().ok()).collect())
    }

    async fn has_logbook(&self, tenant: Tenant, id: OperationId) -> Result<bool> {
        let key = layout::operation(tenant, id).join(layout::LOGBOOK);
        Ok(self.blobs().size(&key).await?.is_some())
    }

    /// Each logbook stored from that operation on must be known to the records and to the index.
    async fn check_stored_since(&self, tenant: Tenant, from: Option<&OperationId>) -> Result<()> {
        let folder = layout::tenant(tenant).join("operations");
        let mut after = from.map(|id| layout::operation(tenant, *id).path);
        loop {
            let page = self.blobs().list(&folder, after.as_deref(), BATCH).await?;
            let logbooks = page.iter().filter(|blob| blob.key.name() == layout::LOGBOOK);
            for id in logbooks.filter_map(|blob| blob.key.path.rsplit('/').nth(1)?.parse().ok()) {
                self.check_known(tenant, id).await?;
            }
            after = page.get(BATCH - 1).map(|last| last.key.path.clone());
            if after.is_none() {
                return Ok(());
            }
        }
    }

    async fn check_known(&self, tenant: Tenant, id: OperationId) -> Result<()> {
        let operation = self.operation(tenant, id).await?.ok_or_else(messages::records_behind)?;
        // Recovery finishes one that is not over.
        if operation.progress.is_none()
            && self.latest_indexed(tenant, Filter::keyword("#id", id.as_str())).await?.is_empty()
        {
            return Err(messages::index_behind().into());
        }
        Ok(())
    }
}
