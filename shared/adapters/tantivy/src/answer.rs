//! What one segment answers to a search. The home page and the first page of a list ask the same of
//! every document each time, and an old segment seldom changes, so it keeps its answers to those.

use std::sync::Arc;

use chartrier_query::{Counts, Facet, Search};
use tantivy::{DocId, Result as Outcome};

use crate::bits::Bits;
use crate::matcher::Matcher;
use crate::page::{Hit, Page};
use crate::segment::Segment;

/// With fewer matches, searching again is as quick.
const FEWEST_MATCHES: u64 = 1000;
/// These bound the memory of a kept answer: its hits and counts, and the text of its search.
const MOST_ITEMS: usize = 1000;
const LONGEST_NAME: usize = 16 << 10;

pub(crate) struct Answer {
    pub(crate) total: u64,
    /// For each facet.
    pub(crate) counts: Vec<Counts>,
    first: Vec<Hit>,
}

pub(crate) struct Question<'a> {
    scope: &'a str,
    search: &'a Search,
    /// `None` if its answers are not kept.
    name: Option<String>,
}

impl<'a> Question<'a> {
    pub(crate) fn new(scope: &'a str, search: &'a Search) -> Self {
        let is_plain =
            search.after.is_none() && search.offset.saturating_add(search.limit) <= MOST_ITEMS;
        let name = is_plain.then(|| format!("{scope} {search:?}"));
        Self { scope, search, name: name.filter(|name| name.len() <= LONGEST_NAME) }
    }

    /// `hidden` are the documents that a recent change replaces.
    pub(crate) fn ask(
        &self,
        segment: &'a Segment,
        hidden: &[DocId],
    ) -> Outcome<(Arc<Answer>, Option<Page<'a>>)> {
        let (scope, search) = (self.scope, self.search);
        // Deletions only add up, so their number tells which they are.
        let name = self
            .name
            .as_ref()
            .map(|name| format!("{name} {} {hidden:?}", segment.reader.num_deleted_docs()));
        if let Some(answer) =
            name.as_ref().map(|name| segment.answers().known(name)).transpose()?.flatten()
        {
            let page = (search.limit > 0)
                .then(|| Page::of_hits(segment, search, scope, answer.first.clone()));
            return Ok((answer, page.transpose()?));
        }
        let mut live = segment.in_scope(scope)?;
        hidden.iter().for_each(|doc| live.remove(*doc));
        let matches = Matcher::new(segment).select(&search.filter, &live)?;
        let mut answer = Answer {
            total: matches.count(),
            counts: vec![Counts::new(); search.facets.len()],
            first: Vec::new(),
        };
        if answer.total == 0 {
            return Ok((Arc::new(answer), None));
        }
        for (facet, counts) in search.facets.iter().zip(&mut answer.counts) {
            count(segment, facet, &matches, counts)?;
        }
        let page =
            (search.limit > 0).then(|| Page::new(segment, search, scope, &matches)).transpose()?;
        let is_worth_keeping = answer.total >= FEWEST_MATCHES
            && answer.counts.iter().map(Counts::len).sum::<usize>() <= MOST_ITEMS;
        let Some(name) = name.filter(|_| is_worth_keeping) else {
            return Ok((Arc::new(answer), page));
        };
        answer.first.extend(page.iter().flat_map(|page| &page.hits));
        Ok((segment.answers().get(name, || Ok(answer))?, page))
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
