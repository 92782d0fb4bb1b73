//! What searches see: the committed segments, and the recent changes laid over them.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::sync::Arc;

use chartrier_query::{Document, Hits, Search, Tally};
use tantivy::{DocId, ReloadPolicy};

use crate::answer::Question;
use crate::segment::Segment;
use crate::{Outcome, page};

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
        let (question, mut pages) = (Question::new(scope, search), Vec::new());
        for (place, segment) in self.segments.iter().enumerate() {
            let hidden = recent.iter().filter_map(|(_, recent)| recent.hidden);
            let hidden = Vec::from_iter(hidden.filter(|it| it.segment == place).map(|it| it.doc));
            let (answer, page) = question.ask(segment, &hidden)?;
            tally.total += answer.total;
            for (sums, counts) in tally.counts.iter_mut().zip(&answer.counts) {
                for (value, count) in counts {
                    *sums.entry(value.clone()).or_default() += count;
                }
            }
            pages.extend(page);
        }
        tally.candidates.extend(page::merge(pages, search)?);
        Ok(tally.finish(search))
    }
}
