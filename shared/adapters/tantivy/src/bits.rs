//! A set of the documents of one segment.

use tantivy::DocId;

#[derive(Clone)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    pub(crate) fn none(documents: u32) -> Self {
        Self(vec![0; documents.div_ceil(64) as usize])
    }

    pub(crate) fn insert(&mut self, doc: DocId) {
        self.0[doc as usize / 64] |= 1 << (doc % 64);
    }

    pub(crate) fn insert_all(&mut self, docs: &[DocId]) {
        docs.iter().for_each(|doc| self.insert(*doc));
    }

    pub(crate) fn remove(&mut self, doc: DocId) {
        self.0[doc as usize / 64] &= !(1 << (doc % 64));
    }

    pub(crate) fn contains(&self, doc: DocId) -> bool {
        self.0[doc as usize / 64] >> (doc % 64) & 1 == 1
    }

    pub(crate) fn count(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().all(|word| *word == 0)
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    pub(crate) fn keep(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
    }

    pub(crate) fn subtract(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= !other);
    }

    /// A sample from the whole segment comes first. Picking the best few then stays quick even
    /// when each document beats the one before, as with dates sorted latest first.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(DocId)) {
        for sample in [true, false] {
            let words = (0..).zip(self.0.iter().copied());
            for (place, mut word) in words.filter(|(place, _)| (place % 32 == 0) == sample) {
                while word != 0 {
                    visit(place * 64 + word.trailing_zeros());
                    word &= word - 1;
                }
            }
        }
    }
}
