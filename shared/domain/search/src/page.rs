//! One page of the results of a search.

use std::collections::VecDeque;

use chartrier_core::error::broken;
use chartrier_core::{Refusal, Result};
use chartrier_policy::Caller;
use chartrier_query::{Cursor, FacetResult, Hits, Projection, Search};
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use crate::messages;

/// The most bytes of results in one page.
const LARGEST_PAGE: usize = 256 << 20;

#[derive(Debug)]
#[non_exhaustive]
pub struct Page {
    /// All the matches, whatever the page.
    pub total: u64,
    pub offset: usize,
    pub limit: usize,
    /// Already written out, which takes a fraction of the memory.
    pub results: Vec<Box<RawValue>>,
    pub facets: Vec<FacetResult>,
    /// Where the next page starts, if there may be one.
    pub next: Option<Cursor>,
    bytes: usize,
    /// Those of the hits that are still to fill it.
    ahead: VecDeque<Cursor>,
}

impl Page {
    /// An empty page, and the ids of what is to fill it.
    #[doc(hidden)]
    pub fn of(search: &Search, found: Hits) -> (Self, Vec<String>) {
        let Hits { total, hits, facets } = found;
        let (offset, limit) = (search.offset, search.limit);
        let more = hits.len() == limit && ((offset + limit) as u64) < total;
        let next = hits.last().filter(|_| more).map(|last| last.cursor.clone());
        let (ids, ahead) = hits.into_iter().map(|hit| (hit.id, hit.cursor)).unzip();
        (Self { total, offset, limit, results: Vec::new(), facets, next, bytes: 0, ahead }, ids)
    }

    /// Ends the page after the result `id`, with its cursor, if it has reached `budget` bytes.
    pub(crate) fn ends_after(&mut self, id: &str, budget: Option<u64>) -> bool {
        if budget.is_none_or(|budget| (self.bytes as u64) < budget) {
            return false;
        }
        let last = std::iter::from_fn(|| self.ahead.pop_front()).find(|cursor| cursor.id == id);
        if !self.ahead.is_empty() {
            self.next = last;
        }
        true
    }

    #[doc(hidden)]
    pub fn push(&mut self, result: Value, projection: &Projection) -> Result<()> {
        self.push_whole(&projection.apply(result))
    }

    pub(crate) fn push_whole(&mut self, result: &Value) -> Result<()> {
        let result = to_raw_value(result).map_err(broken)?;
        self.bytes += result.get().len();
        if self.bytes > LARGEST_PAGE {
            return Err(Refusal::TooLarge.with(messages::page_too_large(LARGEST_PAGE >> 20)));
        }
        self.results.push(result);
        Ok(())
    }
}

/// The size at which the page of a query ends early. One that gives its `$limit` gets it in full.
pub(crate) fn budget(caller: &Caller, body: &Value) -> Option<u64> {
    body["$filter"]["$limit"].is_null().then_some(caller.core.settings().limits.page_bytes)
}

/// The projection of a read by id. Clients send it with the empty parts of a query.
pub(crate) fn projection(body: &Value) -> Result<Projection> {
    let mut body = body.clone();
    if let Some(parts) = body.as_object_mut() {
        let is_empty =
            |part: &Value| *part == serde_json::json!({}) || *part == serde_json::json!([]);
        parts.retain(|key, part| {
            !(["$roots", "$query", "$filter", "$facets"].contains(&key.as_str()) && is_empty(part))
        });
    }
    Ok(Projection::parse(&body)?)
}
