//! Counts over all the matches of a search.

use std::collections::HashMap;

use serde::Serialize;

use crate::field::FieldType;
use crate::filter::Filter;
use crate::search::Order;
use crate::term;

#[derive(Clone, Debug)]
pub enum Facet {
    Terms(TermsFacet),
    /// One bucket for each filter, even if empty. Their names are distinct.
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
    order: Order,
}

/// A facet's counts so far, by the key of a value (its term less the prefix) or by a filter's name.
pub type Counts = HashMap<String, u64>;

impl Facet {
    /// The `size` most frequent values of a field of type `kind`, most frequent first.
    pub fn terms(name: impl Into<String>, field: &str, kind: FieldType, size: usize) -> Self {
        Self::ordered_terms(name.into(), field, kind, size, Order::Descending)
    }

    pub(crate) fn ordered_terms(
        name: String,
        field: &str,
        kind: FieldType,
        size: usize,
        order: Order,
    ) -> Self {
        Self::Terms(TermsFacet { name, prefix: term::prefix(field), size, kind, order })
    }

    pub fn result(&self, counts: Counts) -> FacetResult {
        match self {
            Self::Terms(terms) => {
                FacetResult { name: terms.name.clone(), buckets: terms.buckets(counts) }
            }
            Self::Filters { name, filters } => {
                let bucket = |(value, _): &(String, Filter)| Bucket {
                    value: value.clone(),
                    count: counts.get(value).copied().unwrap_or(0),
                };
                FacetResult { name: name.clone(), buckets: filters.iter().map(bucket).collect() }
            }
        }
    }
}

impl TermsFacet {
    fn buckets(&self, counts: Counts) -> Vec<Bucket> {
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        counts.truncate(self.size);
        if self.order == Order::Ascending {
            counts.sort_by_key(|(_, count)| *count);
        }
        let bucket =
            |(key, count): (String, u64)| Bucket { value: term::value_of(self.kind, &key), count };
        counts.into_iter().map(bucket).collect()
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
