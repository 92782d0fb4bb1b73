//! The units that a batch operation works on.

use std::collections::BTreeMap;

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_ports::{Collection, GroupId, UnitId};
use chartrier_query::{MultipleQuery, Search};

use crate::{ReadScope, messages};

impl ReadScope<'_> {
    /// The ids of all the units that the query finds and the contract allows, within any `$limit`
    /// that it gives. Refuses more than its `$threshold`.
    pub async fn select_units(self, query: &MultipleQuery) -> Result<Vec<UnitId>> {
        Ok(self.select_at_most(query, u64::MAX).await?.unwrap_or_default())
    }

    /// The same, or `None` if they are more than `most`.
    #[doc(hidden)]
    pub async fn select_at_most(
        self,
        query: &MultipleQuery,
        most: u64,
    ) -> Result<Option<Vec<UnitId>>> {
        let (search, count) = self.selection(Collection::Units, query).await?;
        if count > most {
            return Ok(None);
        }
        let (core, tenant) = (self.core, self.tenant());
        let ids = if query.limit_given || search.offset > 0 || search.after.is_some() {
            let mut ids = Vec::new();
            let mut next = Some(search);
            while let Some(search) = next {
                let hits = core.search(tenant, Collection::Units, search.clone()).await?;
                let is_full = hits.hits.len() == search.limit && !query.limit_given;
                let after = hits.hits.last().filter(|_| is_full).map(|last| last.cursor.clone());
                ids.extend(hits.hits.into_iter().map(|hit| hit.id));
                next = after.map(|after| Search { after: Some(after), offset: 0, ..search });
            }
            ids
        } else {
            core.search_ids(tenant, Collection::Units, search.filter).await?
        };
        // Units may have come in since they were counted.
        check_threshold(query, ids.len() as u64)?;
        Ok((ids.len() as u64 <= most)
            .then(|| ids.iter().filter_map(|id| id.parse().ok()).collect()))
    }

    /// The groups that these units use, each with those of the units that use it.
    pub async fn groups_used_by(self, ids: &[UnitId]) -> Result<BTreeMap<GroupId, Vec<UnitId>>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for ids in ids.chunks(BATCH) {
            for unit in self.units(ids).await? {
                unit.group
                    .into_iter()
                    .for_each(|group| groups.entry(group).or_default().push(unit.id));
            }
        }
        Ok(groups)
    }

    /// The search for all that a query selects, and how much that is at most.
    pub async fn selection(
        self,
        collection: Collection,
        query: &MultipleQuery,
    ) -> Result<(Search, u64)> {
        let filter = self.resolve(collection, query).await?;
        let total = self.core.count(self.tenant(), collection, filter.clone()).await?;
        let most = if query.limit_given { query.search.limit as u64 } else { u64::MAX };
        let count = total.saturating_sub(query.search.offset as u64).min(most);
        check_threshold(query, count)?;
        Ok((Search { filter, facets: Vec::new(), ..query.search.clone() }, count))
    }
}

fn check_threshold(query: &MultipleQuery, count: u64) -> Result<()> {
    match query.threshold.filter(|threshold| count > *threshold) {
        Some(threshold) => {
            Err(messages::threshold_exceeded(count, threshold).at_field("$threshold").into())
        }
        None => Ok(()),
    }
}
