//! One field's values in one segment, read from the postings when a search first needs them.
//!
//! Nothing is written for sorting or counting, so any field can do both and indexing stays cheap.

use std::sync::OnceLock;

use chartrier_query::{Counts, Order};
use tantivy::termdict::TermStreamer;
use tantivy::{DocId, InvertedIndexReader};

use crate::Outcome;
use crate::bits::Bits;
use crate::segment::read_docs;

/// The rank of a document that has no value.
pub(crate) const MISSING: u32 = u32::MAX;
/// Looking one term up costs about as much as reading this many in order.
pub(crate) const TERMS_PER_LOOKUP: usize = 64;

/// Matches are looked up one by one when the column has this many times more entries.
const ENTRIES_PER_MATCH: u64 = 32;

/// Values are numbered from 0 in the order of their terms.
pub(crate) struct Column {
    prefix: String,
    first_ordinal: u64,
    /// The documents of each value in turn.
    docs: Vec<DocId>,
    /// Where each value's documents start, and where the last one's end.
    starts: Vec<u32>,
    by_doc: OnceLock<ValuesByDoc>,
}

/// A column turned round, to count the values of a few documents.
struct ValuesByDoc {
    first: Vec<u32>,
    /// The further values of the documents that have several, sorted.
    others: Vec<(DocId, u32)>,
}

impl Column {
    pub(crate) fn read(terms: &InvertedIndexReader, prefix: &str) -> Outcome<Self> {
        let (mut first_ordinal, mut docs, mut starts) = (None, Vec::new(), vec![0]);
        let mut stream = stream(terms, prefix)?;
        while stream.advance() {
            first_ordinal.get_or_insert(stream.term_ord());
            read_docs(terms, stream.value(), |block| docs.extend_from_slice(block))?;
            starts.push(docs.len() as u32);
        }
        let first_ordinal = first_ordinal.unwrap_or(0);
        Ok(Self { prefix: prefix.to_owned(), first_ordinal, docs, starts, by_doc: OnceLock::new() })
    }

    pub(crate) fn values(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    /// The documents of the values from `from` to `to`, excluded.
    pub(crate) fn docs(&self, from: u32, to: u32) -> &[DocId] {
        &self.docs[self.starts[from as usize] as usize..self.starts[to as usize] as usize]
    }

    pub(crate) fn key(&self, terms: &InvertedIndexReader, value: u32) -> Outcome<String> {
        let mut term = Vec::new();
        terms.terms().ord_to_term(self.first_ordinal + u64::from(value), &mut term)?;
        Ok(self.key_in(&term))
    }

    fn key_in(&self, term: &[u8]) -> String {
        String::from_utf8_lossy(term.get(self.prefix.len()..).unwrap_or_default()).into_owned()
    }

    /// The number of values below `term`.
    pub(crate) fn below(&self, terms: &InvertedIndexReader, term: &str) -> Outcome<u32> {
        let mut stream = terms.terms().range().ge(term).into_stream()?;
        let ordinal = if stream.advance() { stream.term_ord() } else { u64::MAX };
        Ok(ordinal.saturating_sub(self.first_ordinal).min(self.values().into()) as u32)
    }

    /// Turns a value into its rank in an order, and back.
    pub(crate) fn flip(&self, value: u32, order: Order) -> u32 {
        if order == Order::Ascending { value } else { self.values() - 1 - value }
    }

    /// For each document, the rank of the value that it is sorted by.
    pub(crate) fn ranks(&self, documents: u32, order: Order) -> Vec<u32> {
        let mut ranks = vec![MISSING; documents as usize];
        for value in 0..self.values() {
            for doc in self.docs(value, value + 1) {
                let rank = &mut ranks[*doc as usize];
                *rank = self.flip(value, order).min(*rank);
            }
        }
        ranks
    }

    fn by_doc(&self) -> &ValuesByDoc {
        self.by_doc.get_or_init(|| {
            let documents = self.docs.iter().max().map_or(0, |last| *last as usize + 1);
            let (mut first, mut others) = (vec![MISSING; documents], Vec::new());
            for value in 0..self.values() {
                for &doc in self.docs(value, value + 1) {
                    match &mut first[doc as usize] {
                        slot @ &mut MISSING => *slot = value,
                        _ => others.push((doc, value)),
                    }
                }
            }
            others.sort_unstable();
            ValuesByDoc { first, others }
        })
    }

    /// Each value that a match has, in order, with its number of matches.
    fn values_of(&self, matches: &Bits) -> Vec<(u32, u64)> {
        if matches.count() * ENTRIES_PER_MATCH >= self.docs.len() as u64 {
            let count = |value| {
                let docs = self.docs(value, value + 1).iter();
                (value, docs.map(|doc| u64::from(matches.contains(*doc))).sum::<u64>())
            };
            return (0..self.values()).map(count).filter(|(_, count)| *count > 0).collect();
        }
        let (ValuesByDoc { first, others }, mut values) = (self.by_doc(), Vec::new());
        matches.for_each(|doc| {
            values.extend(first.get(doc as usize).filter(|value| **value != MISSING));
            let from = &others[others.partition_point(|(other, _)| *other < doc)..];
            values.extend(from.iter().take_while(|(other, _)| *other == doc).map(|(_, it)| it));
        });
        values.sort_unstable();
        values.chunk_by(u32::eq).map(|same| (same[0], same.len() as u64)).collect()
    }

    pub(crate) fn count(
        &self,
        terms: &InvertedIndexReader,
        matches: &Bits,
        counts: &mut Counts,
    ) -> Outcome<()> {
        let found = self.values_of(matches);
        if found.len() < self.values() as usize / TERMS_PER_LOOKUP {
            for (value, count) in found {
                *counts.entry(self.key(terms, value)?).or_default() += count;
            }
            return Ok(());
        }
        let (mut stream, mut passed) = (stream(terms, &self.prefix)?, 0);
        for (value, count) in found {
            while passed <= value && stream.advance() {
                passed += 1;
            }
            *counts.entry(self.key_in(stream.key())).or_default() += count;
        }
        Ok(())
    }
}

fn stream<'a>(terms: &'a InvertedIndexReader, prefix: &str) -> Outcome<TermStreamer<'a>> {
    let end = [prefix.as_bytes(), &[u8::MAX]].concat();
    Ok(terms.terms().range().ge(prefix).lt(end).into_stream()?)
}
