use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

/// The XML ids of a document. They share one buffer, as there may be millions.
#[derive(Default)]
pub(crate) struct IdSet {
    /// Each id, followed by a space.
    text: String,
    starts: HashTable<usize>,
    hasher: RandomState,
}

impl IdSet {
    pub(crate) fn contains(&self, id: &str) -> bool {
        self.has(self.hasher.hash_one(id), id)
    }

    /// Adds an XML name, and says whether it is new.
    pub(crate) fn insert(&mut self, id: &str) -> bool {
        let hash = self.hasher.hash_one(id);
        if self.has(hash, id) {
            return false;
        }
        let rehash = |start: &usize| self.hasher.hash_one(id_at(&self.text, *start));
        self.starts.insert_unique(hash, self.text.len(), rehash);
        self.text.extend([id, " "]);
        true
    }

    fn has(&self, hash: u64, id: &str) -> bool {
        self.starts.find(hash, |start| id_at(&self.text, *start) == id).is_some()
    }
}

fn id_at(text: &str, start: usize) -> &str {
    let length = text[start..].bytes().take_while(|byte| *byte != b' ').count();
    &text[start..start + length]
}
