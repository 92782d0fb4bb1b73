//! The units before and after one unit among the results of a search.

use chartrier_core::Result;
use chartrier_policy::Caller;
use chartrier_ports::Collection;
use chartrier_query::Search;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use crate::holdings::{Holdings, parse_query};

/// The unit is looked for among this many results, and then among this many.
const RESULTS_READ: [usize; 2] = [200, 10_000];

#[derive(Default, Serialize, JsonSchema)]
pub struct Neighbours {
    /// From 1. It is absent if the unit is not among the first 10,000 results.
    position: Option<usize>,
    total: u64,
    previous: Option<String>,
    next: Option<String>,
}

pub async fn neighbours(caller: &Caller, id: &str, body: &Value) -> Result<Neighbours> {
    let query = parse_query(caller, Holdings::Units, body).await?;
    let filter = caller.read().resolve(Collection::Units, &query).await?;
    let mut found = Neighbours::default();
    for most in RESULTS_READ {
        let search = Search {
            sort: query.search.sort.clone(),
            limit: most + 1,
            ..Search::new(filter.clone())
        };
        let hits = caller.core.search(caller.tenant(), Collection::Units, search).await?;
        let place = hits.hits.iter().take(most).position(|hit| hit.id == id);
        let at = |place: Option<usize>| Some(hits.hits.get(place?)?.id.clone());
        let position = place.map(|place| place + 1);
        let previous = at(place.and_then(|place| place.checked_sub(1)));
        found = Neighbours { position, total: hits.total, previous, next: at(position) };
        if place.is_some() || hits.hits.len() <= most {
            break;
        }
    }
    Ok(found)
}
