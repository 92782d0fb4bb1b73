//! A set of the documents of one segment.
//!
//! It is cut into blocks. An empty block takes no room and a copy shares its blocks, so the work on
//! a small set does not grow with the segment.

use std::sync::Arc;

use tantivy::DocId;

const WORDS: usize = 256;
const DOCS_PER_BLOCK: u32 = WORDS as u32 * 64;

type Block = [u64; WORDS];

/// A block that is present has at least one document.
#[derive(Clone)]
pub(crate) struct Bits(Vec<Option<Arc<Block>>>);

fn block_of(doc: DocId) -> usize {
    (doc / DOCS_PER_BLOCK) as usize
}

fn word_of(doc: DocId) -> usize {
    doc as usize / 64 % WORDS
}

/// Replaces each word of a block that is present, and drops the block if that empties it.
fn narrow(slot: &mut Option<Arc<Block>>, word_after: impl Fn(usize, u64) -> u64) {
    let Some(block) = slot else { return };
    let after: Block = std::array::from_fn(|place| word_after(place, block[place]));
    if after == [0; WORDS] {
        *slot = None;
    } else if after != **block {
        *slot = Some(Arc::new(after));
    }
}

impl Bits {
    pub(crate) fn none(documents: u32) -> Self {
        Self(vec![None; documents.div_ceil(DOCS_PER_BLOCK) as usize])
    }

    pub(crate) fn insert(&mut self, doc: DocId) {
        self.insert_all(&[doc]);
    }

    pub(crate) fn insert_all(&mut self, docs: &[DocId]) {
        for docs in docs.chunk_by(|one, next| block_of(*one) == block_of(*next)) {
            let block = self.0[block_of(docs[0])].get_or_insert_with(|| Arc::new([0; WORDS]));
            let block = Arc::make_mut(block);
            docs.iter().for_each(|doc| block[word_of(*doc)] |= 1 << (doc % 64));
        }
    }

    pub(crate) fn remove(&mut self, doc: DocId) {
        let mask = |place| u64::from(place == word_of(doc)) << (doc % 64);
        narrow(&mut self.0[block_of(doc)], |place, word| word & !mask(place));
    }

    pub(crate) fn contains(&self, doc: DocId) -> bool {
        let block = self.0[block_of(doc)].as_ref();
        block.is_some_and(|block| block[word_of(doc)] >> (doc % 64) & 1 == 1)
    }

    pub(crate) fn count(&self) -> u64 {
        let count = |block: &Arc<Block>| block.iter().map(|word| word.count_ones()).sum::<u32>();
        self.0.iter().flatten().map(|block| u64::from(count(block))).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }

    pub(crate) fn add(&mut self, other: &Self) {
        for (slot, other) in self.0.iter_mut().zip(&other.0) {
            match (slot, other) {
                (Some(block), Some(other)) if !Arc::ptr_eq(block, other) => {
                    let words = Arc::make_mut(block).iter_mut();
                    words.zip(other.iter()).for_each(|(word, other)| *word |= other);
                }
                (slot @ None, _) => slot.clone_from(other),
                _ => {}
            }
        }
    }

    pub(crate) fn keep(&mut self, other: &Self) {
        for (slot, other) in self.0.iter_mut().zip(&other.0) {
            match other {
                Some(other) if slot.as_ref().is_some_and(|it| Arc::ptr_eq(it, other)) => {}
                Some(other) => narrow(slot, |place, word| word & other[place]),
                None => *slot = None,
            }
        }
    }

    pub(crate) fn subtract(&mut self, other: &Self) {
        for (slot, other) in self.0.iter_mut().zip(&other.0) {
            if let Some(other) = other {
                narrow(slot, |place, word| word & !other[place]);
            }
        }
    }

    /// A sample from the whole segment comes first. Picking the best few then stays quick even
    /// when each document beats the one before, as with dates sorted latest first.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(DocId)) {
        for is_sample in [true, false] {
            for (number, block) in (0..).zip(&self.0) {
                let Some(block) = block else { continue };
                for (place, &(mut word)) in (0..).zip(block.iter()) {
                    while word != 0 && (place % 32 == 0) == is_sample {
                        visit(number * DOCS_PER_BLOCK + place * 64 + word.trailing_zeros());
                        word &= word - 1;
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::{Bits, DOCS_PER_BLOCK};

    const DOCUMENTS: u32 = 3 * DOCS_PER_BLOCK + 70;

    #[test]
    fn it_agrees_with_a_plain_set_and_leaves_its_copies_alone() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut sets = vec![(Bits::none(DOCUMENTS), BTreeSet::new()); 4];
        for _ in 0..400 {
            let (other, others) = sets[random.usize(..4)].clone();
            let (bits, docs) = &mut sets[random.usize(..4)];
            match random.u8(..6) {
                0 => {
                    bits.add(&other);
                    docs.extend(others);
                }
                1 => {
                    bits.keep(&other);
                    docs.retain(|doc| others.contains(doc));
                }
                2 => {
                    bits.subtract(&other);
                    docs.retain(|doc| !others.contains(doc));
                }
                3 => docs.pop_first().into_iter().for_each(|doc| bits.remove(doc)),
                _ => {
                    let new = Vec::from_iter((0..random.u8(..6)).map(|_| random.u32(..DOCUMENTS)));
                    bits.insert_all(&new);
                    docs.extend(new);
                }
            }
            for (bits, docs) in &sets {
                let mut listed = Vec::new();
                bits.for_each(|doc| listed.push(doc));
                listed.sort_unstable();
                assert!(listed.iter().eq(docs) && docs.iter().all(|doc| bits.contains(*doc)));
                assert_eq!((bits.count(), bits.is_empty()), (docs.len() as u64, docs.is_empty()));
            }
        }
    }
}
