//! Searching units and object groups.

use chartrier_ports::{Collection, UnitId};
use chartrier_query::{Mode, MultipleQuery, Projection, Search};
use serde_json::Value;

use super::objects::show_group;
use super::{Page, messages, page};
use crate::commit::BATCH;
use crate::policy::Caller;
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
        let page = load_page(&self.caller, self.holdings, &search, &self.projection).await?;
        self.left -= search.limit as u64;
        self.next =
            page.next.clone().map(|after| Search { after: Some(after), offset: 0, ..search });
        Ok(Some(page))
    }
}

pub(crate) async fn search(caller: &Caller, holdings: Holdings, body: &Value) -> Result<Page> {
    let query = parse_query(&caller, holdings, body).await?;
    let filter = caller.resolve(holdings.collection(), &query).await?;
    load_page(&caller, holdings, &Search { filter, ..query.search }, &query.projection).await
}

/// Every result, unless the query gives a `$limit`. Refuses more than its `$threshold`.
pub(crate) async fn list(caller: &Caller, holdings: Holdings, body: &Value) -> Result<Listing> {
    let query = parse_query(&caller, holdings, body).await?;
    let (search, left) = caller.selection(holdings.collection(), &query).await?;
    let (caller, projection) = (caller.clone(), query.projection);
    Ok(Listing { caller, holdings, projection, next: Some(search), left })
}

async fn parse_query(caller: &Caller, holdings: Holdings, body: &Value) -> Result<MultipleQuery> {
    let types = unit::field_types(&caller.archive, holdings.collection()).await?;
    if body["$projection"]["$fields"].get("$rules").is_some() {
        return Err(messages::rules_not_projected().at_field("$projection.$fields.$rules").into());
    }
    Ok(MultipleQuery::parse(body, Mode::Search, &*types)?)
}

async fn load_page(
    caller: &Caller,
    holdings: Holdings,
    search: &Search,
    projection: &Projection,
) -> Result<Page> {
    let (archive, tenant) = (&caller.archive, caller.tenant());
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
                for (unit, rules) in
                    units.iter().zip(inheritance::inherited_rules(&archive, tenant, &units).await?)
                {
                    let mut json = projection.apply(unit.to_json(tenant));
                    json["InheritedRules"] = rules.to_json();
                    page.push_whole(&json)?;
                }
            }
            Holdings::Groups => {
                for group in archive.load::<Group>(tenant, ids).await? {
                    page.push(show_group(&caller, group), projection)?;
                }
            }
        }
    }
    Ok(page)
}

pub(crate) async fn read_unit(caller: &Caller, id: &str, body: &Value) -> Result<Value> {
    let projection = page::projection(body)?;
    Ok(projection.apply(caller.visible_unit(id).await?.to_json(caller.tenant())))
}
