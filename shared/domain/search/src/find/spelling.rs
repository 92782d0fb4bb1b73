//! The nearest spelling of a search that finds nothing.
//!
//! The index only points at units within the caller's scope. The words are then taken from what
//! the caller may read of those units, so a suggestion can betray nothing.

use chartrier_core::Result;
use chartrier_holdings::unit::{Object, Unit};
use chartrier_policy::Caller;
use chartrier_ports::Collection;
use chartrier_query::find::{Doubt, Find};
use chartrier_query::{Filter, Search};

use super::texts::{Files, each_value};

/// A search with more words to doubt than this is not corrected.
const MOST_DOUBTS: usize = 8;
const UNITS_READ: usize = 10;

pub(super) async fn corrected(caller: &Caller, find: &Find) -> Result<Option<Find>> {
    let doubts = find.doubts();
    if doubts.is_empty() || doubts.len() > MOST_DOUBTS {
        return Ok(None);
    }
    let (scope, mut corrections) = (caller.read().filter(Collection::Units).await?, Vec::new());
    for doubt in &doubts {
        let known = Filter::all([scope.clone(), find.as_typed(doubt)]);
        if caller.core.count(caller.tenant(), Collection::Units, known).await? == 0 {
            let Some(word) = nearest(caller, find, doubt, &scope).await? else { return Ok(None) };
            corrections.push((doubt, word));
        }
    }
    Ok((!corrections.is_empty()).then(|| find.clone().corrected(&corrections)))
}

async fn nearest(
    caller: &Caller,
    find: &Find,
    doubt: &Doubt,
    scope: &Filter,
) -> Result<Option<String>> {
    for edits in doubt.edits() {
        let filter = Filter::all([scope.clone(), find.near(doubt, edits)]);
        let search = Search { limit: UNITS_READ, ..Search::new(filter) };
        let hits = caller.core.search(caller.tenant(), Collection::Units, search).await?.hits;
        let units: Vec<Unit> =
            caller.read().units(&Vec::from_iter(hits.into_iter().map(|hit| hit.id))).await?;
        let files = Files::of(caller, find.reach(), &units).await?;
        let is_searched = |object: &Object| find.reach().contents.contains(&object.usage.number());
        let extracts = files.extracts(caller, &units, is_searched).await?;
        let mut candidates = doubt.candidates(edits);
        for unit in &units {
            each_value(unit, &mut |_, value| candidates.read(value));
            files.objects(unit).iter().for_each(|object| candidates.read(object.name()));
        }
        extracts.values().for_each(|extract| candidates.read(&extract.text));
        if let Some(word) = candidates.best() {
            return Ok(Some(word));
        }
    }
    Ok(None)
}
