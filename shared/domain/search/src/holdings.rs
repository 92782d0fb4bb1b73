//! Searching units and object groups.

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_holdings::inheritance::{self, SUMMARY, VALID};
use chartrier_holdings::unit::Unit;
use chartrier_policy::Caller;
use chartrier_ports::Collection;
use chartrier_query::{Mode, MultipleQuery, Projection, Search};
use serde_json::Value;

use crate::{Page, messages, page};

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
        let page = load_page(&self.caller, self.holdings, &search, &self.projection, None).await?;
        self.left -= search.limit as u64;
        self.next =
            page.next.clone().map(|after| Search { after: Some(after), offset: 0, ..search });
        Ok(Some(page))
    }
}

pub async fn search(caller: &Caller, holdings: Holdings, body: &Value) -> Result<Page> {
    let query = parse_query(caller, holdings, body).await?;
    let filter = caller.read().resolve(holdings.collection(), &query).await?;
    let search = Search { filter, ..query.search };
    load_page(caller, holdings, &search, &query.projection, page::budget(caller, body)).await
}

/// Every result, unless the query gives a `$limit`. Refuses more than its `$threshold`.
pub async fn list(caller: &Caller, holdings: Holdings, body: &Value) -> Result<Listing> {
    let query = parse_query(caller, holdings, body).await?;
    let (search, left) = caller.read().selection(holdings.collection(), &query).await?;
    let (caller, projection) = (caller.clone(), query.projection);
    Ok(Listing { caller, holdings, projection, next: Some(search), left })
}

pub(crate) async fn parse_query(
    caller: &Caller,
    holdings: Holdings,
    body: &Value,
) -> Result<MultipleQuery> {
    let types = caller.types_for(holdings.collection(), body).await?;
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
    budget: Option<u64>,
) -> Result<Page> {
    let hits = caller.core.search(caller.tenant(), holdings.collection(), search.clone()).await?;
    let (mut page, ids) = Page::of(search, hits);
    for ids in ids.chunks(BATCH) {
        for (id, result) in load_results(caller, holdings, ids, projection).await? {
            page.push_whole(&result)?;
            if page.ends_after(&id, budget) {
                return Ok(page);
            }
        }
    }
    Ok(page)
}

/// Each with its id, which the projection may leave out.
async fn load_results(
    caller: &Caller,
    holdings: Holdings,
    ids: &[String],
    projection: &Projection,
) -> Result<Vec<(String, Value)>> {
    let (core, tenant) = (&caller.core, caller.tenant());
    if holdings == Holdings::Groups {
        let groups = caller.read().groups(ids).await?.into_iter();
        return Ok(groups
            .map(|group| (group.id.to_string(), projection.apply(group.to_json(tenant))))
            .collect());
    }
    let units: Vec<Unit> = core.load(tenant, ids).await?;
    let mut results = shown(caller, &units, projection).await?;
    if holdings == Holdings::UnitsWithInheritedRules {
        let rules = inheritance::inherited_rules(core, tenant, &units).await?;
        for (result, rules) in results.iter_mut().zip(rules) {
            result["InheritedRules"] = rules.to_json();
        }
    }
    Ok(units.iter().map(|unit| unit.id.to_string()).zip(results).collect())
}

pub async fn read_unit(caller: &Caller, id: &str, body: &Value) -> Result<Value> {
    let projection = page::projection(body)?;
    let unit = caller.read().unit(id).await?;
    Ok(shown(caller, &[unit], &projection).await?.pop().unwrap_or_default())
}

/// The summary of a unit's rules is large, so only Vitam's answers have it unless it is asked for.
pub(crate) async fn shown(
    caller: &Caller,
    units: &[Unit],
    projection: &Projection,
) -> Result<Vec<Value>> {
    let (core, tenant) = (&caller.core, caller.tenant());
    let is_wanted = |field| {
        projection.names(field) || core.settings().vitam_answers && projection.includes(field)
    };
    let mut summaries = match is_wanted(SUMMARY) || is_wanted(VALID) {
        true => inheritance::shown_summaries(core, tenant, units).await?.into_iter(),
        false => Vec::new().into_iter(),
    };
    let show = |unit: &Unit| {
        let mut json = unit.to_json(tenant);
        for (name, value) in summaries.next().into_iter().flatten() {
            json[name] = value;
        }
        projection.apply(json)
    };
    Ok(units.iter().map(show).collect())
}
