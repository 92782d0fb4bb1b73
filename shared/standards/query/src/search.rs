//! What is asked of an index, and what it answers.

use std::cmp::Ordering;
use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use crate::facet::{Facet, FacetResult};
use crate::filter::Filter;
use crate::term;

/// The size of a page when none is asked for.
const DEFAULT_LIMIT: usize = 10_000;
/// Boosts beyond this many clauses do not count in the ranking.
const BOOST_CLAUSES: usize = 100;

/// Hits are ordered by `sort`, or by score if that is empty; then by id.
#[derive(Clone, Debug)]
pub struct Search {
    pub filter: Filter,
    pub sort: Vec<Sort>,
    /// Hits to skip, counted from `after`.
    pub offset: usize,
    pub limit: usize,
    /// The cursor of the last hit of the page before, from the same search.
    pub after: Option<Cursor>,
    pub facets: Vec<Facet>,
}

impl Search {
    /// The first 10,000 hits.
    pub fn new(filter: Filter) -> Self {
        let (sort, facets) = (Vec::new(), Vec::new());
        Self { filter, sort, offset: 0, limit: DEFAULT_LIMIT, after: None, facets }
    }

    /// The boosts: filters that each add a point to a hit's score. A sorted search has none.
    pub fn merits(&self) -> Vec<&Filter> {
        let mut boosts = Vec::new();
        if self.sort.is_empty() {
            self.filter.collect_boosts(&mut boosts);
        }
        let mut clauses = 0;
        boosts.retain(|boost| {
            clauses += boost.clauses().max(1);
            clauses <= BOOST_CLAUSES
        });
        boosts
    }

    /// The order of hits.
    pub fn compare(&self, a: &Cursor, b: &Cursor) -> Ordering {
        let by_key = |(place, sort): (usize, &Sort)| match (a.key(place), b.key(place)) {
            (Some(a), Some(b)) if sort.order == Order::Ascending => a.cmp(b),
            (Some(a), Some(b)) => b.cmp(a),
            (a, b) => a.is_none().cmp(&b.is_none()),
        };
        let by_score = if self.sort.is_empty() { b.score.cmp(&a.score) } else { Ordering::Equal };
        let by_keys = self.sort.iter().enumerate().map(by_key).fold(by_score, Ordering::then);
        by_keys.then_with(|| a.id.cmp(&b.id))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Ascending,
    Descending,
}

/// Sorts by a field's least value, or its greatest if descending. Documents without one come last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sort {
    pub field: String,
    pub order: Order,
}

impl Sort {
    pub fn ascending(field: impl Into<String>) -> Self {
        Self { field: field.into(), order: Order::Ascending }
    }

    pub fn descending(field: impl Into<String>) -> Self {
        Self { field: field.into(), order: Order::Descending }
    }

    /// What the field's terms start with; the rest of each is a sort key.
    pub fn prefix(&self) -> String {
        term::prefix(&self.field)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hits {
    /// All the matches, whatever the page.
    pub total: u64,
    pub hits: Vec<Hit>,
    pub facets: Vec<FacetResult>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hit {
    pub id: String,
    pub cursor: Cursor,
}

impl From<Cursor> for Hit {
    fn from(cursor: Cursor) -> Self {
        Self { id: cursor.id.clone(), cursor }
    }
}

/// A hit's place in the order of a search. It displays as an opaque string, safe in a URL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cursor {
    /// The number of boosts that the hit passes; 0 in a sorted search.
    pub score: u32,
    /// One for each of the search's sorts.
    pub keys: Vec<Option<String>>,
    pub id: String,
}

impl Cursor {
    /// The key for the search's sort at this place.
    pub fn key(&self, place: usize) -> Option<&str> {
        self.keys.get(place)?.as_deref()
    }

    /// Reads what `to_string` wrote.
    pub fn parse(text: &str) -> Option<Self> {
        let (score, keys, id) = serde_json::from_slice(&URL_SAFE_NO_PAD.decode(text).ok()?).ok()?;
        Some(Self { score, keys, id })
    }
}

impl fmt::Display for Cursor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let json = serde_json::json!([self.score, self.keys, self.id]);
        formatter.write_str(&URL_SAFE_NO_PAD.encode(json.to_string()))
    }
}
