//! What searches see: the committed segments, and the recent changes laid over them.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::sync::Arc;

use chartrier_query::{Counts, Document, Facet, Hits, Search, Tally};
use tantivy::{DocId, ReloadPolicy};

use crate::Outcome;
use crate::bits::Bits;
use crate::matcher::Matcher;
use crate::page::{self, Page};
use crate::segment::Segment;

#[derive(Clone, Default)]
pub(crate) struct View {
    segments: Vec<Arc<Segment>>,
    pub(crate) recent: BTreeMap<String, Arc<Recent>>,
}

pub(crate) struct Recent {
    /// `None` if it was deleted.
    pub(crate) document: Option<Document>,
    /// The committed document that it hides.
    hidden: Option<Committed>,
}

#[derive(Clone, Copy)]
struct Committed {
    segment: usize,
    doc: DocId,
    version: u64,
}

impl View {
    /// The last commit, with no recent change.
    pub(crate) fn of(index: &tantivy::Index, earlier: &Self) -> Outcome<Self> {
        let reader: tantivy::IndexReader =
            index.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?;
        let searcher = reader.searcher();
        let readers = searcher.segment_readers().iter().cloned();
        let segments = readers.map(|reader| Segment::open(reader, &earlier.segments).map(Arc::new));
        Ok(Self { segments: segments.collect::<Outcome<_>>()?, recent: BTreeMap::new() })
    }

    fn committed(&self, key: &str) -> Outcome<Option<Committed>> {
        for (place, segment) in self.segments.iter().enumerate() {
            if let Some((doc, version)) = segment.find(key)? {
                return Ok(Some(Committed { segment: place, doc, version }));
            }
        }
        Ok(None)
    }

    /// `None` if there is no such document.
    pub(crate) fn version(&self, key: &str) -> Outcome<Option<u64>> {
        Ok(match self.recent.get(key) {
            Some(recent) => recent.document.as_ref().map(|document| document.version),
            None => self.committed(key)?.map(|committed| committed.version),
        })
    }

    pub(crate) fn lay_over(&mut self, key: String, document: Option<Document>) -> Outcome<()> {
        let hidden = self.committed(&key)?;
        self.recent.insert(key, Arc::new(Recent { document, hidden }));
        Ok(())
    }

    /// `scope` is what the scope's keys start with.
    pub(crate) fn search(&self, scope: &str, search: &Search) -> Outcome<Hits> {
        let recent = self.recent.range::<str, _>((Bound::Included(scope), Bound::Unbounded));
        let recent: Vec<_> = recent.take_while(|(key, _)| key.starts_with(scope)).collect();
        let mut tally = Tally::of(search, recent.iter().filter_map(|(_, r)| r.document.as_ref()));
        let mut pages = Vec::new();
        for (place, segment) in self.segments.iter().enumerate() {
            let mut live = segment.in_scope(scope)?;
            let hidden = recent.iter().filter_map(|(_, recent)| recent.hidden);
            hidden
                .filter(|hidden| hidden.segment == place)
                .for_each(|hidden| live.remove(hidden.doc));
            let matches = Matcher::new(segment).select(&search.filter, &live)?;
            if matches.is_empty() {
                continue;
            }
            tally.total += matches.count();
            for (facet, counts) in search.facets.iter().zip(&mut tally.counts) {
                count(segment, facet, &matches, counts)?;
            }
            if search.limit > 0 {
                pages.push(Page::new(segment, search, scope, &matches)?);
            }
        }
        tally.candidates.extend(page::merge(pages, search)?);
        Ok(tally.finish(search))
    }
}

fn count(segment: &Segment, facet: &Facet, matches: &Bits, counts: &mut Counts) -> Outcome<()> {
    match facet {
        Facet::Terms(terms) => {
            segment.column(&terms.prefix)?.count(&segment.terms, matches, counts)
        }
        Facet::Filters { filters, .. } => filters.iter().try_for_each(|(name, filter)| {
            let passed = Matcher::new(segment).select(filter, matches)?;
            *counts.entry(name.clone()).or_default() += passed.count();
            Ok(())
        }),
    }
}
