//! What is asked of an index, and what it answers.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde::Serialize;

use crate::field::FieldType;
use crate::filter::Filter;
use crate::term;

/// The size of a page when none is asked for.
pub(crate) const DEFAULT_LIMIT: usize = 10_000;

/// Hits are ordered by `sort`, or if that is empty by merit; then by id.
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

/// Counts over all the matches of a search.
#[derive(Clone, Debug)]
pub enum Facet {
    Terms(TermsFacet),
    /// One bucket for each named filter, even if empty.
    Filters {
        name: String,
        filters: Vec<(String, Filter)>,
    },
}

/// The most frequent values of a field.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TermsFacet {
    pub name: String,
    /// What the field's terms start with.
    pub prefix: String,
    pub size: usize,
    kind: FieldType,
}

impl Facet {
    /// The `size` most frequent values of a field of type `kind`, most frequent first.
    pub fn terms(name: impl Into<String>, field: &str, kind: FieldType, size: usize) -> Self {
        Self::Terms(TermsFacet { name: name.into(), prefix: term::prefix(field), size, kind })
    }
}

impl TermsFacet {
    /// The result, given the number of matches that have each key (a term less the prefix).
    pub fn result(&self, counts: impl IntoIterator<Item = (String, u64)>) -> FacetResult {
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        let bucket =
            |(key, count): (String, u64)| Bucket { value: term::value_of(self.kind, &key), count };
        let buckets = counts.into_iter().take(self.size).map(bucket).collect();
        FacetResult { name: self.name.clone(), buckets }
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

/// Serialises as an element of `$facetResults`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct FacetResult {
    pub name: String,
    pub buckets: Vec<Bucket>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Bucket {
    pub value: String,
    pub count: u64,
}

/// A hit's place in the order of a search. It displays as an opaque string, safe in a URL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cursor {
    /// The number of merits passed; 0 in a sorted search.
    pub score: u32,
    /// One for each of the search's sorts.
    pub keys: Vec<Option<String>>,
    pub id: String,
}

impl Cursor {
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
