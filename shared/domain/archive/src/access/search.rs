//! Searching units and object groups.

use chartrier_ports::{Collection, UnitId};
use chartrier_query::{Mode, MultipleQuery, Projection, Search};
use serde_json::Value;

use super::{Caller, Page, messages, page};
use crate::commit::BATCH;
use crate::unit::{self, Group, Unit};
use crate::{Result, inheritance};

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Holdings {
    Units,
    UnitsWithInheritedRules,
    Groups,
}

impl Holdings {
    fn collection(self) -> Collection {
        if self == Self::Groups { Collection::Groups } else { Collection::Units }
    }
}

/// All the results of a search, a batch at a time.
pub struct Listing {
    caller: Caller,
    holdings: Holdings,
    projection: Projection,
    /// `None` at the end.
    next: Option<Search>,
    left: u64,
}

impl Listing {
    /// How many results are still to come.
    pub fn left(&self) -> u64 {
        self.left
    }

    pub async fn next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut search) = self.next.take().filter(|_| self.left > 0) else { return Ok(None) };
        search.limit = self.left.min(BATCH as u64) as usize;
        let page = self.caller.page(self.holdings, &search, &self.projection).await?;
        self.left -= search.limit as u64;
        self.next =
            page.next.clone().map(|after| Search { after: Some(after), offset: 0, ..search });
        Ok(Some(page))
    }
}

impl Caller {
    pub async fn search(&self, holdings: Holdings, body: &Value) -> Result<Page> {
        let query = self.parse(holdings, body).await?;
        let filter = self.resolve(holdings.collection(), &query).await?;
        self.page(holdings, &Search { filter, ..query.search }, &query.projection).await
    }

    /// Every result, unless the query gives a `$limit`. Refuses more than its `$threshold`.
    pub async fn list(&self, holdings: Holdings, body: &Value) -> Result<Listing> {
        let query = self.parse(holdings, body).await?;
        let (search, left) = self.selection(holdings.collection(), &query).await?;
        let (caller, projection) = (self.clone(), query.projection);
        Ok(Listing { caller, holdings, projection, next: Some(search), left })
    }

    /// The ids of all the units that the query finds and the contract allows, within any `$limit`
    /// that it gives. Refuses more than its `$threshold`.
    pub(crate) async fn select_units(&self, query: &MultipleQuery) -> Result<Vec<UnitId>> {
        let (search, _) = self.selection(Collection::Units, query).await?;
        let (archive, tenant) = (&self.archive, self.tenant());
        let ids = if query.limit_given || search.offset > 0 || search.after.is_some() {
            let mut ids = Vec::new();
            let mut next = Some(search);
            while let Some(search) = next {
                let hits = archive.search(tenant, Collection::Units, search.clone()).await?;
                let (page, found) = Page::of(&search, hits);
                ids.extend(found);
                let after = page.next.filter(|_| !query.limit_given);
                next = after.map(|after| Search { after: Some(after), offset: 0, ..search });
            }
            ids
        } else {
            archive.search_ids(tenant, Collection::Units, search.filter).await?
        };
        Ok(ids.iter().filter_map(|id| id.parse().ok()).collect())
    }

    /// The search for all that a query selects, and how much that is at most.
    async fn selection(
        &self,
        collection: Collection,
        query: &MultipleQuery,
    ) -> Result<(Search, u64)> {
        let filter = self.resolve(collection, query).await?;
        let total = self.archive.count(self.tenant(), collection, filter.clone()).await?;
        let most = if query.limit_given { query.search.limit as u64 } else { u64::MAX };
        let count = total.saturating_sub(query.search.offset as u64).min(most);
        if let Some(threshold) = query.threshold.filter(|threshold| count > *threshold) {
            return Err(messages::threshold_exceeded(count, threshold)
                .at_field("$threshold")
                .into());
        }
        Ok((Search { filter, facets: Vec::new(), ..query.search.clone() }, count))
    }

    async fn parse(&self, holdings: Holdings, body: &Value) -> Result<MultipleQuery> {
        let types = unit::field_types(&self.archive, holdings.collection()).await?;
        if body["$projection"]["$fields"].get("$rules").is_some() {
            return Err(messages::rules_not_projected()
                .at_field("$projection.$fields.$rules")
                .into());
        }
        Ok(MultipleQuery::parse(body, Mode::Search, &*types)?)
    }

    async fn page(
        &self,
        holdings: Holdings,
        search: &Search,
        projection: &Projection,
    ) -> Result<Page> {
        let (archive, tenant) = (&self.archive, self.tenant());
        let hits = archive.search(tenant, holdings.collection(), search.clone()).await?;
        let (mut page, ids) = Page::of(search, hits);
        for ids in ids.chunks(BATCH) {
            match holdings {
                Holdings::Units => {
                    for unit in archive.load::<Unit>(tenant, ids).await? {
                        page.push(unit.to_json(tenant), projection)?;
                    }
                }
                Holdings::UnitsWithInheritedRules => {
                    let units: Vec<Unit> = archive.load(tenant, ids).await?;
                    for (unit, rules) in units
                        .iter()
                        .zip(inheritance::inherited_rules(&archive, tenant, &units).await?)
                    {
                        let mut json = projection.apply(unit.to_json(tenant));
                        json["InheritedRules"] = rules.to_json();
                        page.push_whole(&json)?;
                    }
                }
                Holdings::Groups => {
                    for group in archive.load::<Group>(tenant, ids).await? {
                        page.push(self.show_group(group), projection)?;
                    }
                }
            }
        }
        Ok(page)
    }

    pub async fn read_unit(&self, id: &str, body: &Value) -> Result<Value> {
        let projection = page::projection(body)?;
        Ok(projection.apply(self.visible_unit(id).await?.to_json(self.tenant())))
    }
}
