//! Searches without an index, one document at a time. This defines the result of a [`Search`].

use crate::document::{Content, Document};
use crate::facet::{Counts, Facet};
use crate::filter::{Filter, Layer};
use crate::search::{Cursor, Hit, Hits, Order, Search};

pub fn evaluate<'a>(search: &Search, documents: impl IntoIterator<Item = &'a Document>) -> Hits {
    Tally::of(search, documents).finish(search)
}

/// What a search has found so far. An index adds its own findings before finishing.
#[derive(Debug)]
#[non_exhaustive]
pub struct Tally {
    pub total: u64,
    /// Matches that come after the search's cursor, in any order.
    pub candidates: Vec<Cursor>,
    /// One for each facet.
    pub counts: Vec<Counts>,
}

impl Tally {
    pub fn of<'a>(search: &Search, documents: impl IntoIterator<Item = &'a Document>) -> Self {
        let counts = vec![Counts::new(); search.facets.len()];
        let mut tally = Self { total: 0, candidates: Vec::new(), counts };
        let boosts = search.merits();
        for document in documents.into_iter().filter(|document| search.filter.matches(document)) {
            tally.total += 1;
            for (facet, counts) in search.facets.iter().zip(&mut tally.counts) {
                for key in buckets(facet, document) {
                    *counts.entry(key.to_owned()).or_default() += 1;
                }
            }
            let cursor = cursor(search, &boosts, document);
            if search.after.as_ref().is_none_or(|after| search.compare(&cursor, after).is_gt()) {
                tally.candidates.push(cursor);
            }
        }
        tally
    }

    pub fn finish(mut self, search: &Search) -> Hits {
        self.candidates.sort_unstable_by(|a, b| search.compare(a, b));
        let page = self.candidates.into_iter().skip(search.offset).take(search.limit);
        let facets = search.facets.iter().zip(self.counts);
        Hits {
            total: self.total,
            hits: page.map(Hit::from).collect(),
            facets: facets.map(|(facet, counts)| facet.result(counts)).collect(),
        }
    }
}

fn keys<'a>(document: &'a Document, prefix: &str) -> impl Iterator<Item = &'a str> {
    document.content.terms().filter_map(move |term| term.strip_prefix(prefix))
}

fn buckets<'a>(facet: &'a Facet, document: &'a Document) -> Vec<&'a str> {
    let mut buckets: Vec<&str> = match facet {
        Facet::Terms(terms) => keys(document, &terms.prefix).collect(),
        Facet::Filters { filters, .. } => {
            let passed = filters.iter().filter(|(_, filter)| filter.matches(document));
            passed.map(|(name, _)| name.as_str()).collect()
        }
    };
    buckets.sort_unstable();
    buckets.dedup();
    buckets
}

fn cursor(search: &Search, boosts: &[&Filter], document: &Document) -> Cursor {
    let keys = search.sort.iter().map(|sort| {
        let prefix = sort.prefix();
        let keys = keys(document, &prefix);
        if sort.order == Order::Ascending { keys.min() } else { keys.max() }.map(str::to_owned)
    });
    let score = boosts.iter().map(|boost| u32::from(boost.matches(document))).sum();
    Cursor { score, keys: keys.collect(), id: document.id.clone() }
}

impl Filter {
    pub fn matches(&self, document: &Document) -> bool {
        self.passes(&document.content, &document.parts)
    }

    fn passes(&self, content: &Content, parts: &[Content]) -> bool {
        match self {
            Self::All(filters) => filters.iter().all(|filter| filter.passes(content, parts)),
            Self::Any(filters) => filters.iter().any(|filter| filter.passes(content, parts)),
            Self::Not(filter) => !filter.passes(content, parts),
            Self::Terms(terms) => content.has(Layer::Terms, |term| {
                terms.binary_search_by(|wanted| wanted.as_str().cmp(term)).is_ok()
            }),
            Self::Range { layer, from, to } => {
                content.has(*layer, |item| from.as_str() <= item && item < to.as_str())
            }
            Self::Pattern(pattern) => content.has(pattern.layer, |item| pattern.matches(item)),
            Self::Phrase { words, prefix } => content.has_phrase(words, *prefix),
            Self::Part(filter) => parts.iter().any(|part| filter.passes(part, &[])),
            Self::Ranked { filter, .. } => filter.passes(content, parts),
        }
    }
}

impl Content {
    fn has(&self, layer: Layer, test: impl Fn(&str) -> bool) -> bool {
        match layer {
            Layer::Terms => self.terms().any(test),
            Layer::Words => self.words().split_terminator(' ').any(test),
        }
    }

    fn has_phrase(&self, words: &[String], prefix: bool) -> bool {
        let (phrase, text) = (words.join(" ") + if prefix { "" } else { " " }, self.words());
        text.starts_with(&phrase) || text.contains(&format!(" {phrase}"))
    }
}
