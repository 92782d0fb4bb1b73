//! The first hits of one segment, in the order of a search.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::sync::Arc;

use chartrier_query::{Cursor, Order, Search};
use tantivy::DocId;

use crate::Outcome;
use crate::bits::Bits;
use crate::column::{Column, MISSING};
use crate::matcher::Matcher;
use crate::segment::Segment;

/// The matches of a search without a sort are ranked one by one when the segment has this many
/// times more documents. Otherwise the segment is walked in the order of its keys.
const DOCS_PER_MATCH: u64 = 64;

#[derive(Clone, Copy)]
pub(crate) struct Hit {
    doc: DocId,
    /// The number of boosts that it passes.
    score: u32,
}

/// Hits are ranked as numbers, and converted to cursors only when they are needed.
pub(crate) struct Page<'a> {
    segment: &'a Segment,
    search: &'a Search,
    scope: &'a str,
    columns: Vec<Arc<Column>>,
    /// The rank of each document for each sort.
    ranks: Vec<Arc<Vec<u32>>>,
    pub(crate) hits: Vec<Hit>,
    built: usize,
    ready: VecDeque<Cursor>,
}

/// A rank on a scale that also has a point between each two ranks, for a cursor to fall on.
fn on_scale(rank: u32) -> i64 {
    2 * i64::from(rank) + 1
}

impl<'a> Page<'a> {
    fn empty(segment: &'a Segment, search: &'a Search, scope: &'a str) -> Outcome<Self> {
        let (mut columns, mut ranks) = (Vec::new(), Vec::new());
        for sort in &search.sort {
            let column = segment.column(&sort.prefix())?;
            ranks.push(segment.ranks(sort, &column)?);
            columns.push(column);
        }
        let (hits, ready) = (Vec::new(), VecDeque::new());
        Ok(Self { segment, search, scope, columns, ranks, hits, built: 0, ready })
    }

    pub(crate) fn new(
        segment: &'a Segment,
        search: &'a Search,
        scope: &'a str,
        matches: &Bits,
    ) -> Outcome<Self> {
        let mut page = Self::empty(segment, search, scope)?;
        let wanted = search.offset.saturating_add(search.limit);
        let tiers = page.by_score(matches)?;
        for (score, matches) in tiers.iter().enumerate().rev() {
            let score = score as u32;
            let after = match search.after.as_ref() {
                Some(after) if tiers.len() > 1 && score > after.score => continue,
                Some(after) if tiers.len() > 1 && score < after.score => None,
                after => after,
            };
            if page.hits.len() < wanted && !matches.is_empty() {
                let docs = page.first(matches, after, wanted - page.hits.len())?;
                page.hits.extend(docs.into_iter().map(|doc| Hit { doc, score }));
            }
        }
        page.build_cursors()?;
        Ok(page)
    }

    /// The matches that pass no boost, those that pass one, and so on.
    fn by_score(&self, matches: &Bits) -> Outcome<Vec<Bits>> {
        let mut tiers = vec![matches.clone()];
        for boost in self.search.merits() {
            let passed = Matcher::new(self.segment).select(boost, matches)?;
            tiers.push(self.segment.none());
            for score in (0..tiers.len() - 1).rev() {
                let mut raised = tiers[score].clone();
                raised.keep(&passed);
                tiers[score].subtract(&raised);
                tiers[score + 1].add(&raised);
            }
        }
        Ok(tiers)
    }

    /// For a search whose first hits are known.
    pub(crate) fn of_hits(
        segment: &'a Segment,
        search: &'a Search,
        scope: &'a str,
        hits: Vec<Hit>,
    ) -> Outcome<Self> {
        let mut page = Self { hits, ..Self::empty(segment, search, scope)? };
        page.build_cursors()?;
        Ok(page)
    }

    /// The cursor's place on the scale of each rank, then on that of keys.
    fn locate(&self, after: &Cursor) -> Outcome<Vec<i64>> {
        let mut places = Vec::new();
        for (place, (sort, column)) in self.search.sort.iter().zip(&self.columns).enumerate() {
            places.push(match after.key(place) {
                None => on_scale(MISSING),
                Some(key) => {
                    let (terms, term) = (&self.segment.terms, sort.prefix() + key);
                    let present = terms.terms().term_ord(&term)?.is_some();
                    let upwards = 2 * i64::from(column.below(terms, &term)?) + i64::from(present);
                    let downwards = 2 * i64::from(column.values()) - upwards;
                    if sort.order == Order::Ascending { upwards } else { downwards }
                }
            });
        }

        let key = [self.scope, &after.id].concat();
        places.push(2 * self.segment.keys_up_to(key.as_bytes())? as i64);
        Ok(places)
    }

    fn first(&self, matches: &Bits, after: Option<&Cursor>, wanted: usize) -> Outcome<Vec<DocId>> {
        let after = after.map(|after| self.locate(after)).transpose()?;
        let by_key = self.segment.key_order();
        let mut criteria: Vec<&[u32]> = self.ranks.iter().map(|ranks| ranks.as_slice()).collect();
        criteria.push(&by_key.ranks);
        let is_after = |doc: DocId| {
            let places = criteria.iter().map(|ranks| on_scale(ranks[doc as usize]));
            after.as_ref().is_none_or(|after| places.gt(after.iter().copied()))
        };
        if self.ranks.is_empty() && matches.count() * DOCS_PER_MATCH >= by_key.docs.len() as u64 {
            let rest = &by_key.docs[by_key.docs.partition_point(|doc| !is_after(*doc))..];
            return Ok(rest
                .iter()
                .copied()
                .filter(|doc| matches.contains(*doc))
                .take(wanted)
                .collect());
        }
        let compare = |a: &DocId, b: &DocId| {
            let mut orders =
                criteria.iter().map(|ranks| ranks[*a as usize].cmp(&ranks[*b as usize]));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        let (mut best, mut first_refused) = (Vec::new(), None);
        matches.for_each(|doc| {
            if first_refused.is_none_or(|refused| compare(&doc, &refused).is_lt()) && is_after(doc)
            {
                best.push(doc);
                if best.len() / 2 > wanted {
                    first_refused = Some(*best.select_nth_unstable_by(wanted, compare).1);
                    best.truncate(wanted);
                }
            }
        });
        best.sort_unstable_by(compare);
        best.truncate(wanted);
        Ok(best)
    }

    /// Builds the next cursors, twice as many each time, as keys are cheaper to read together.
    fn build_cursors(&mut self) -> Outcome<()> {
        let batch = &self.hits[self.built..self.hits.len().min(2 * self.built + 2)];
        let key_ranks = &self.segment.key_order().ranks;
        let ordinal = |hit: &Hit| u64::from(key_ranks[hit.doc as usize]);
        let mut ordinals: Vec<u64> = batch.iter().map(ordinal).collect();
        ordinals.sort_unstable();
        let mut ids = Vec::with_capacity(batch.len());
        self.segment.keys.dictionary().sorted_ords_to_term_cb(&ordinals, |key| {
            ids.push(String::from_utf8_lossy(&key[self.scope.len()..]).into_owned());
        })?;
        for hit in batch {
            let id = std::mem::take(&mut ids[ordinals.partition_point(|o| *o < ordinal(hit))]);
            let cursor = self.cursor(*hit, id)?;
            self.ready.push_back(cursor);
        }
        self.built += batch.len();
        Ok(())
    }

    fn cursor(&self, Hit { doc, score }: Hit, id: String) -> Outcome<Cursor> {
        let rank = |place: usize| self.ranks[place][doc as usize];
        let mut keys = Vec::new();
        for (place, (sort, column)) in self.search.sort.iter().zip(&self.columns).enumerate() {
            let value = (rank(place) != MISSING).then(|| column.flip(rank(place), sort.order));
            keys.push(value.map(|value| column.key(&self.segment.terms, value)).transpose()?);
        }
        Ok(Cursor { score, keys, id })
    }
}

/// The first hits of all the pages together.
pub(crate) fn merge(mut pages: Vec<Page>, search: &Search) -> Outcome<Vec<Cursor>> {
    let mut hits = Vec::new();
    while hits.len() < search.offset.saturating_add(search.limit) {
        let open = pages.iter_mut().filter(|page| !page.ready.is_empty());
        let Some(page) = open.min_by(|a, b| search.compare(&a.ready[0], &b.ready[0])) else {
            break;
        };
        hits.extend(page.ready.pop_front());
        if page.ready.is_empty() {
            page.build_cursors()?;
        }
    }
    Ok(hits)
}
