//! One page of the results of a search.

use chartrier_core::error::broken;
use chartrier_core::{Refusal, Result};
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
}

impl Page {
    /// An empty page, and the ids of what is to fill it.
    pub(crate) fn of(search: &Search, found: Hits) -> (Self, Vec<String>) {
        let Hits { total, hits, facets } = found;
        let (offset, limit) = (search.offset, search.limit);
        let more = hits.len() == limit && ((offset + limit) as u64) < total;
        let next = hits.last().filter(|_| more).map(|last| last.cursor.clone());
        let page = Self { total, offset, limit, results: Vec::new(), facets, next, bytes: 0 };
        (page, hits.into_iter().map(|hit| hit.id).collect())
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
