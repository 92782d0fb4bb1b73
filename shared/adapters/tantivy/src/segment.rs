//! One immutable tantivy segment, and what searches have worked out about it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use chartrier_query::{Layer, Order, Sort};
use tantivy::columnar::StrColumn;
use tantivy::postings::TermInfo;
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, InvertedIndexReader, SegmentReader, TERMINATED, TantivyError};

use crate::answer::Answer;
use crate::bits::Bits;
use crate::column::Column;
use crate::{Outcome, schema};

/// A column or an order takes about 4 bytes a document, and a term's set 1 bit.
const CACHED_COLUMNS: usize = 12;
const CACHED_SETS: usize = 256;
const CACHED_ANSWERS: usize = 32;
/// The documents of a term or a range are a set from this many, and one in this many. Fewer are a list.
const COMMON: u32 = 32;

pub(crate) struct Segment {
    pub(crate) reader: SegmentReader,
    pub(crate) terms: Arc<InvertedIndexReader>,
    words: Arc<InvertedIndexReader>,
    key_terms: Arc<InvertedIndexReader>,
    pub(crate) keys: StrColumn,
    versions: tantivy::columnar::Column<u64>,
    deleted: OnceLock<Bits>,
    caches: Arc<Caches>,
}

/// These ignore deletions, and so last as long as the segment.
#[derive(Default)]
struct Caches {
    sets: Cache<Bits, CACHED_SETS>,
    /// Apart, so that the many rare terms do not push out the common ones.
    lists: Cache<Vec<DocId>, CACHED_SETS>,
    columns: Cache<Column, CACHED_COLUMNS>,
    ranks: Cache<Vec<u32>, CACHED_COLUMNS>,
    last_keys: Cache<Vec<u8>, CACHED_SETS>,
    key_order: OnceLock<KeyOrder>,
    /// But for these, which are named after the deletions that they saw.
    answers: Cache<Answer, CACHED_ANSWERS>,
}

pub(crate) struct KeyOrder {
    /// For each document, the ordinal of its key.
    pub(crate) ranks: Vec<u32>,
    /// The documents, by key.
    pub(crate) docs: Vec<DocId>,
}

/// The cache is cleared when it is full.
pub(crate) struct Cache<T, const MOST: usize>(Mutex<HashMap<String, Arc<T>>>);

impl<T, const MOST: usize> Default for Cache<T, MOST> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T, const MOST: usize> Cache<T, MOST> {
    pub(crate) fn known(&self, name: &str) -> Outcome<Option<Arc<T>>> {
        Ok(self.0.lock()?.get(name).cloned())
    }

    pub(crate) fn get(&self, name: String, make: impl FnOnce() -> Outcome<T>) -> Outcome<Arc<T>> {
        if let Some(known) = self.known(&name)? {
            return Ok(known);
        }
        let made = Arc::new(make()?);
        let mut entries = self.0.lock()?;
        if entries.len() >= MOST {
            entries.clear();
        }
        entries.insert(name, Arc::clone(&made));
        Ok(made)
    }
}

pub(crate) fn read_docs(
    postings: &InvertedIndexReader,
    term: &TermInfo,
    mut visit: impl FnMut(&[DocId]),
) -> Outcome<()> {
    let mut blocks = postings.read_block_postings_from_terminfo(term, IndexRecordOption::Basic)?;
    while !blocks.docs().is_empty() {
        visit(blocks.docs());
        blocks.advance();
    }
    Ok(())
}

impl Segment {
    /// Takes over the caches of the same segment in `earlier`.
    pub(crate) fn open(reader: SegmentReader, earlier: &[Arc<Self>]) -> Outcome<Self> {
        let same = earlier.iter().find(|old| old.reader.segment_id() == reader.segment_id());
        let no_keys = || TantivyError::FieldNotFound(schema::KEY_NAME.to_owned());
        Ok(Self {
            terms: reader.inverted_index(schema::TERMS)?,
            words: reader.inverted_index(schema::WORDS)?,
            key_terms: reader.inverted_index(schema::KEY)?,
            keys: reader.fast_fields().str(schema::KEY_NAME)?.ok_or_else(no_keys)?,
            versions: reader.fast_fields().u64(schema::VERSION_NAME)?,
            deleted: OnceLock::new(),
            caches: same.map(|old| Arc::clone(&old.caches)).unwrap_or_default(),
            reader,
        })
    }

    pub(crate) fn answers(&self) -> &Cache<Answer, CACHED_ANSWERS> {
        &self.caches.answers
    }

    pub(crate) fn none(&self) -> Bits {
        Bits::none(self.reader.max_doc())
    }

    pub(crate) fn postings(&self, layer: Layer) -> &InvertedIndexReader {
        if layer == Layer::Terms { &self.terms } else { &self.words }
    }

    /// The live document that has this key, and its version.
    pub(crate) fn find(&self, key: &str) -> Outcome<Option<(DocId, u64)>> {
        // Ids sort by age, so this answers for most new documents without a search.
        if key.as_bytes() > self.last_key_in_scope_of(key)?.as_slice() {
            return Ok(None);
        }
        let Some(term) = self.key_terms.terms().get(key)? else { return Ok(None) };
        let mut docs =
            self.key_terms.read_postings_from_terminfo(&term, IndexRecordOption::Basic)?;
        while docs.doc() != TERMINATED && self.reader.is_deleted(docs.doc()) {
            docs.advance();
        }
        let doc = Some(docs.doc()).filter(|doc| *doc != TERMINATED);
        Ok(doc.map(|doc| (doc, self.versions.first(doc).unwrap_or(0))))
    }

    fn last_key_in_scope_of(&self, key: &str) -> Outcome<Arc<Vec<u8>>> {
        let scope = key.split_inclusive('/').next().unwrap_or_default();
        self.caches.last_keys.get(scope.to_owned(), || {
            let mut last = Vec::new();
            let end = [scope.as_bytes(), &[u8::MAX]].concat();
            if let Some(ordinal) = self.keys_up_to(&end)?.checked_sub(1) {
                self.keys.dictionary().ord_to_term(ordinal, &mut last)?;
            }
            Ok(last)
        })
    }

    /// The number of keys that do not sort after this one.
    pub(crate) fn keys_up_to(&self, key: &[u8]) -> Outcome<u64> {
        let keys = self.keys.dictionary();
        let mut later = keys.range().gt(key).into_stream()?;
        Ok(if later.advance() { later.term_ord() } else { keys.num_terms() as u64 })
    }

    /// The live documents of a scope.
    pub(crate) fn in_scope(&self, scope: &str) -> Outcome<Bits> {
        let mut docs = self.none();
        self.add_term(Layer::Terms, &schema::scope_term(scope), &mut docs)?;
        if let Some(alive) = self.reader.alive_bitset() {
            docs.subtract(self.deleted.get_or_init(|| {
                let mut deleted = self.none();
                let dead = (0..self.reader.max_doc()).filter(|doc| alive.is_deleted(*doc));
                deleted.insert_all(&Vec::from_iter(dead));
                deleted
            }));
        }
        Ok(docs)
    }

    /// Adds what `read` finds, or found under this name. A contract's filter comes with every
    /// search, and each look in the dictionary decodes a whole block, even to find nothing.
    pub(crate) fn add_cached(
        &self,
        name: String,
        into: &mut Bits,
        read: impl FnOnce(&mut Bits) -> Outcome<()>,
    ) -> Outcome<()> {
        if let Some(docs) = self.caches.sets.known(&name)? {
            into.add(&docs);
        } else if let Some(docs) = self.caches.lists.known(&name)? {
            into.insert_all(&docs);
        } else {
            let mut docs = self.none();
            read(&mut docs)?;
            into.add(&docs);
            if docs.count() >= COMMON.max(self.reader.max_doc() / COMMON).into() {
                self.caches.sets.get(name, || Ok(docs))?;
            } else {
                let mut list = Vec::new();
                docs.for_each(|doc| list.push(doc));
                self.caches.lists.get(name, || Ok(list))?;
            }
        }
        Ok(())
    }

    pub(crate) fn add_term(&self, layer: Layer, term: &str, into: &mut Bits) -> Outcome<()> {
        let postings = self.postings(layer);
        self.add_cached(format!("{layer:?}{term}"), into, |docs| {
            match postings.terms().get(term)? {
                Some(info) => read_docs(postings, &info, |block| docs.insert_all(block)),
                None => Ok(()),
            }
        })
    }

    pub(crate) fn column(&self, prefix: &str) -> Outcome<Arc<Column>> {
        self.caches.columns.get(prefix.to_owned(), || Column::read(&self.terms, prefix))
    }

    pub(crate) fn ranks(&self, sort: &Sort, column: &Column) -> Outcome<Arc<Vec<u32>>> {
        let name = sort.prefix() + if sort.order == Order::Ascending { "+" } else { "-" };
        self.caches.ranks.get(name, || Ok(column.ranks(self.reader.max_doc(), sort.order)))
    }

    pub(crate) fn key_order(&self) -> &KeyOrder {
        self.caches.key_order.get_or_init(|| {
            let mut docs: Vec<DocId> = (0..self.reader.max_doc()).collect();
            let rank = |doc: &DocId| self.keys.ords().first(*doc).unwrap_or(0) as u32;
            let ranks: Vec<u32> = docs.iter().map(rank).collect();
            docs.sort_unstable_by_key(|doc| ranks[*doc as usize]);
            KeyOrder { ranks, docs }
        })
    }
}
