//! The search box: a search of units that says why each one matches, and corrects spelling.

mod matches;
mod neighbours;
mod spelling;
mod texts;

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_holdings::unit::Unit;
use chartrier_policy::Caller;
use chartrier_ports::Collection;
use chartrier_query::find::{Find, OPERATOR, Reach};
use chartrier_query::{Filter, Hits, Search};
use serde_json::Value;

use crate::holdings::{Holdings, parse_query, shown};
use crate::{Page, page};
pub use neighbours::{Neighbours, neighbours};

/// The results of a page beyond these do not say why they match.
const EXPLAINED: usize = 100;
const FORMAT_FACET: &str = "#format";
const LISTED_FORMATS: usize = 12;

pub struct Found {
    pub page: Page,
    /// What was searched for instead, as the text itself finds nothing.
    pub corrected: Option<String>,
}

/// `body` is a request on units, with the operand of `$find` beside its other parts.
pub async fn find(caller: &Caller, body: &Value) -> Result<Found> {
    let mut request = body.clone();
    let operand = request.as_object_mut().and_then(|parts| parts.shift_remove(OPERATOR));
    let mut find = Find::parse(&operand.unwrap_or_else(|| "".into()), caller.reach().await?)?;
    let query = parse_query(caller, Holdings::Units, &request).await?;
    let filter = caller.read().resolve(Collection::Units, &query).await?;
    let mut search = Search { filter, ..query.search };
    let has_facets = !search.facets.is_empty();
    search.facets.extend(has_facets.then(|| Reach::format_facet(FORMAT_FACET)));

    let (mut hits, mut corrected) = (run(caller, &search, &find).await?, None);
    if hits.total == 0
        && let Some(other) = spelling::corrected(caller, &find).await?
    {
        let others = run(caller, &search, &other).await?;
        if others.total > 0 {
            (hits, corrected, find) = (others, Some(other.text().to_owned()), other);
        }
    }
    if let Some(formats) = hits.facets.pop() {
        hits.facets.push(find.reach().formats_in(formats, LISTED_FORMATS));
    }

    let (mut page, ids) = Page::of(&search, hits);
    let (first, others) = ids.split_at(ids.len().min(EXPLAINED));
    for (number, ids) in [first].into_iter().chain(others.chunks(BATCH)).enumerate() {
        let units: Vec<Unit> = caller.core.load(caller.tenant(), ids).await?;
        let mut results = shown(caller, &units, &query.projection).await?;
        if number == 0 {
            matches::explain(caller, &find, &units, &mut results).await?;
        }
        for (unit, result) in units.iter().zip(&results) {
            page.push_whole(result)?;
            if page.ends_after(unit.id.as_str(), page::budget(caller, body)) {
                return Ok(Found { page, corrected });
            }
        }
    }
    Ok(Found { page, corrected })
}

async fn run(caller: &Caller, search: &Search, find: &Find) -> Result<Hits> {
    let filter = Filter::all([search.filter.clone(), find.filter()]);
    Ok(caller
        .core
        .search(caller.tenant(), Collection::Units, Search { filter, ..search.clone() })
        .await?)
}
