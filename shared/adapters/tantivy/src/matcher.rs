//! Running a filter on one segment.

use chartrier_query::{Filter, Layer, Pattern};
use tantivy::postings::{Postings, TermInfo};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet};

use crate::bits::Bits;
use crate::column::TERMS_PER_LOOKUP;
use crate::segment::{Segment, read_docs};
use crate::{Outcome, schema};

/// A range of more terms than this is read from the field's column, which is cached.
const STREAMED_TERMS: usize = 2000;
/// A list of up to this many terms is looked up one by one, through the segment's cache.
const TERMS_LOOKED_UP: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Matcher<'a> {
    segment: &'a Segment,
    /// What the terms and words of the part being tested start with; empty for a whole document.
    part: &'a str,
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(segment: &'a Segment) -> Self {
        Self { segment, part: "" }
    }

    /// The documents of `within` that pass the filter.
    pub(crate) fn select(self, filter: &Filter, within: &Bits) -> Outcome<Bits> {
        let mut passed = self.segment.none();
        if !within.is_empty() {
            self.add(filter, within, &mut passed)?;
            passed.keep(within);
        }
        Ok(passed)
    }

    /// Adds documents that pass the filter: all those of `within`, and perhaps others.
    fn add(self, filter: &Filter, within: &Bits, into: &mut Bits) -> Outcome<()> {
        match filter {
            Filter::All(filters) => {
                let narrow = |left: Bits, filter| self.select(filter, &left);
                into.add(&filters.iter().try_fold(within.clone(), narrow)?);
            }
            Filter::Any(filters) => filters.iter().try_for_each(|f| self.add(f, within, into))?,
            Filter::Not(filter) => {
                let mut others = within.clone();
                others.subtract(&self.select(filter, within)?);
                into.add(&others);
            }
            Filter::Terms(terms) if terms.len() > TERMS_LOOKED_UP => {
                self.add_many(terms.iter().map(|term| self.with_prefix(term)).collect(), into)?;
            }
            Filter::Terms(terms) => {
                terms.iter().try_for_each(|term| self.add_term(Layer::Terms, term, into))?;
            }
            Filter::Range { layer, from, to } => self.add_range(*layer, from, to, into)?,
            Filter::Pattern(pattern) => self.add_pattern(pattern, into)?,
            Filter::Phrase { words, prefix } => match words.as_slice() {
                [word] => self.add_term(Layer::Words, word, into)?,
                _ => self.add_phrase(words, *prefix, within, into)?,
            },
            Filter::Part(filter) if self.part.is_empty() => self.add_parts(filter, within, into)?,
            Filter::Part(_) => {}
            Filter::Ranked { filter, .. } => self.add(filter, within, into)?,
        }
        Ok(())
    }

    fn with_prefix(self, term: &str) -> String {
        [self.part, term].concat()
    }

    fn add_term(self, layer: Layer, term: &str, into: &mut Bits) -> Outcome<()> {
        self.segment.add_term(layer, &self.with_prefix(term), into)
    }

    /// Walks the terms and the dictionary side by side, and jumps only over long gaps.
    fn add_many(self, mut terms: Vec<String>, into: &mut Bits) -> Outcome<()> {
        terms.sort_unstable();
        let (postings, mut rest) = (&self.segment.terms, &terms[..]);
        while let Some(first) = rest.first() {
            let mut stream = postings.terms().range().ge(first).into_stream()?;
            let mut gap = 0;
            while gap < TERMS_PER_LOOKUP && !rest.is_empty() {
                if !stream.advance() {
                    return Ok(());
                }
                let reached =
                    rest.iter().take_while(|term| term.as_bytes() <= stream.key()).count();
                if reached > 0 && rest[reached - 1].as_bytes() == stream.key() {
                    read_docs(postings, stream.value(), |block| into.insert_all(block))?;
                }
                (rest, gap) = (&rest[reached..], if reached > 0 { 0 } else { gap + 1 });
            }
        }
        Ok(())
    }

    fn add_range(self, layer: Layer, from: &str, to: &str, into: &mut Bits) -> Outcome<()> {
        let (from, to) = (&*self.with_prefix(from), &*self.with_prefix(to));
        let name = format!("{:?}", (layer, from, to));
        self.segment.add_cached(name, into, |docs| self.read_range(layer, from, to, docs))
    }

    fn read_range(self, layer: Layer, from: &str, to: &str, into: &mut Bits) -> Outcome<()> {
        let postings = self.segment.postings(layer);
        let mut stream = postings.terms().range().ge(from).lt(to).into_stream()?;
        let field = from.find('=').filter(|_| layer == Layer::Terms).map(|end| &from[..=end]);
        let mut streamed = 0;
        while stream.advance() {
            read_docs(postings, stream.value(), |block| into.insert_all(block))?;
            streamed += 1;
            if let Some(field) = field.filter(|_| streamed == STREAMED_TERMS) {
                let column = self.segment.column(field)?;
                let (from, to) = (column.below(postings, from)?, column.below(postings, to)?);
                into.insert_all(column.docs(from, to));
                break;
            }
        }
        Ok(())
    }

    /// Visits the terms or words that start with `prefix`, without their part's own prefix.
    fn expand(
        self,
        layer: Layer,
        prefix: &str,
        mut visit: impl FnMut(&str, &TermInfo) -> Outcome<()>,
    ) -> Outcome<()> {
        let from = self.with_prefix(prefix);
        let to = [from.as_bytes(), &[u8::MAX]].concat();
        let mut stream =
            self.segment.postings(layer).terms().range().ge(&from).lt(to).into_stream()?;
        while let Some((term, info)) = stream.next() {
            visit(&String::from_utf8_lossy(&term[self.part.len()..]), info)?;
        }
        Ok(())
    }

    fn add_pattern(self, pattern: &Pattern, into: &mut Bits) -> Outcome<()> {
        let postings = self.segment.postings(pattern.layer);
        self.expand(pattern.layer, &pattern.prefix, |term, info| {
            if pattern.matches(term) {
                read_docs(postings, info, |block| into.insert_all(block))?;
            }
            Ok(())
        })
    }

    fn add_phrase(
        self,
        words: &[String],
        prefix: bool,
        within: &Bits,
        into: &mut Bits,
    ) -> Outcome<()> {
        let (whole, start) = words.split_at(words.len() - usize::from(prefix));
        let mut candidates = within.clone();
        for word in whole {
            let mut docs = self.segment.none();
            self.add_term(Layer::Words, word, &mut docs)?;
            candidates.keep(&docs);
        }
        // The positions where the phrase so far ends.
        let mut ends: Option<Vec<(DocId, u32)>> = None;
        for word in whole {
            let info = self.segment.postings(Layer::Words).terms().get(self.with_prefix(word))?;
            let Some(info) = info else { return Ok(()) };
            ends = Some(self.occurrences(&info, &candidates, ends.as_deref())?);
        }
        let mut add = |ends: Vec<(DocId, u32)>| ends.iter().for_each(|(doc, _)| into.insert(*doc));
        match start.first() {
            Some(start) => self.expand(Layer::Words, start, |_, info| {
                self.occurrences(info, &candidates, ends.as_deref()).map(&mut add)
            })?,
            None => add(ends.unwrap_or_default()),
        }
        Ok(())
    }

    /// The occurrences of a word in the candidates, in order; if `after` is given, only those that
    /// follow one.
    fn occurrences(
        self,
        word: &TermInfo,
        candidates: &Bits,
        mut after: Option<&[(DocId, u32)]>,
    ) -> Outcome<Vec<(DocId, u32)>> {
        let record = IndexRecordOption::WithFreqsAndPositions;
        let mut docs =
            self.segment.postings(Layer::Words).read_postings_from_terminfo(word, record)?;
        let (mut occurrences, mut positions) = (Vec::new(), Vec::new());
        while docs.doc() != tantivy::TERMINATED {
            let doc = docs.doc();
            if candidates.contains(doc) {
                docs.positions(&mut positions);
                if let Some(rest) = &mut after {
                    positions.retain(|position| skip_to(rest, (doc, position.wrapping_sub(1))));
                }
                occurrences.extend(positions.iter().map(|position| (doc, *position)));
            }
            docs.advance();
        }
        Ok(occurrences)
    }

    fn add_parts(self, filter: &Filter, within: &Bits, into: &mut Bits) -> Outcome<()> {
        for place in 0.. {
            let (part, mut holders) = (schema::part_term(place), self.segment.none());
            self.add_term(Layer::Terms, &part, &mut holders)?;
            holders.keep(within);
            if holders.is_empty() {
                break;
            }
            into.add(&Matcher { segment: self.segment, part: &part }.select(filter, &holders)?);
        }
        Ok(())
    }
}

/// Drops the sorted occurrences before `wanted`, and tells whether it is the next.
fn skip_to(occurrences: &mut &[(DocId, u32)], wanted: (DocId, u32)) -> bool {
    if wanted.1 == u32::MAX {
        return false;
    }
    let mut reach = 1;
    while reach < occurrences.len() && occurrences[reach] < wanted {
        reach *= 2;
    }
    let near = &occurrences[..reach.min(occurrences.len())];
    *occurrences = &occurrences[near.partition_point(|place| *place < wanted)..];
    occurrences.first() == Some(&wanted)
}
