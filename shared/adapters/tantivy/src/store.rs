//! Writing: small changes go to the view and the journal, large ones to tantivy.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::{Arc, Mutex, RwLock};

use chartrier_query::Document;
use tantivy::directory::MmapDirectory;
use tantivy::indexer::{IndexWriterOptions, LogMergePolicy, NoMergePolicy};
use tantivy::{IndexWriter, TantivyError, Term};

use crate::journal::{Change, Journal};
use crate::view::View;
use crate::{Outcome, schema};

/// Beyond either of these, recent changes cost more to search and to replay than to commit.
const RECENT_CHANGES: usize = 1000;
const RECENT_BYTES: u64 = 4 << 20;
/// Bounds the memory that remembers the versions of uncommitted documents.
const UNCOMMITTED_CHANGES: usize = 200_000;
/// tantivy queues 10,000 documents whatever their size, and only a commit waits for that queue.
const UNCOMMITTED_HEAVY_BYTES: usize = 64 << 20;
const HEAVY_DOCUMENT_BYTES: usize = 8 << 10;
/// For each thread.
const WRITER_BYTES: usize = 40 << 20;
/// One alone cannot keep up with a large ingest.
const WRITER_THREADS: usize = 2;
/// This is twice tantivy's default: searches barely slow down, and long ingests merge half as
/// often.
const SEGMENTS_PER_MERGE: usize = 16;

pub(crate) struct Store {
    index: tantivy::Index,
    view: RwLock<Arc<View>>,
    writing: Mutex<Writing>,
}

struct Writing {
    /// Started by the first large write.
    writer: Option<IndexWriter>,
    /// The number of commits so far.
    generation: u64,
    /// The keys of the recent changes that the journal lacks.
    unjournalled: BTreeSet<String>,
    /// The versions given to the writer since the last commit. While there are any, every change
    /// goes to the writer, and the view does not change.
    uncommitted: HashMap<String, Option<u64>>,
    /// The size of the heavy ones among them.
    heavy_bytes: usize,
    /// Once the writer has failed, changes of other callers may be lost, and no flush may succeed.
    failure: Option<String>,
    /// Last, as it holds the lock on the folder.
    journal: Journal,
}

impl Store {
    pub(crate) fn open(folder: &Path) -> Outcome<Self> {
        std::fs::create_dir_all(folder)?;
        let mut journal = Journal::open(folder)?;
        let index = tantivy::Index::open_or_create(MmapDirectory::open(folder)?, schema::schema())?;
        schema::register_tokenizers(index.tokenizers());
        let generation =
            index.load_metas()?.payload.and_then(|text| text.parse().ok()).unwrap_or(0);
        let mut view = View::of(&index, &View::default())?;
        for (key, document) in journal.replay(generation)? {
            view.lay_over(key, document)?;
        }
        let writing = Writing {
            writer: None,
            generation,
            unjournalled: BTreeSet::new(),
            uncommitted: HashMap::new(),
            heavy_bytes: 0,
            failure: None,
            journal,
        };
        Ok(Self { index, view: RwLock::new(Arc::new(view)), writing: Mutex::new(writing) })
    }

    pub(crate) fn view(&self) -> Outcome<Arc<View>> {
        Ok(Arc::clone(&*self.view.read()?))
    }

    pub(crate) fn write(&self, changes: Vec<Change>) -> Outcome<()> {
        let mut writing = self.writing.lock()?;
        writing.check()?;
        let documents = changes.iter().filter_map(|(_, document)| document.as_ref());
        let bytes: u64 = documents.map(|document| document.content.size() as u64).sum();
        let is_small = self.view()?.recent.len() + changes.len() <= RECENT_CHANGES
            && writing.journal.bytes() + bytes <= RECENT_BYTES;
        if !(is_small && writing.uncommitted.is_empty()) {
            return writing.guard(|writing| self.send_to_writer(writing, changes));
        }
        let mut view = self.view.write()?;
        let view = Arc::make_mut(&mut view);
        for (key, document) in changes {
            if has_effect(document.as_ref(), view.version(&key)?) {
                view.lay_over(key.clone(), document)?;
                writing.unjournalled.insert(key);
            }
        }
        Ok(())
    }

    /// Gives the changes to the writer, after the recent ones if it does not have them yet.
    fn send_to_writer(&self, writing: &mut Writing, changes: Vec<Change>) -> Outcome<()> {
        let view = self.view()?;
        if writing.uncommitted.is_empty() {
            for (key, recent) in &view.recent {
                writing.send(&self.index, key.clone(), recent.document.as_ref(), true)?;
            }
        }
        for (key, document) in changes {
            let known =
                writing.uncommitted.get(&key).copied().map_or_else(|| view.version(&key), Ok)?;
            if has_effect(document.as_ref(), known) {
                writing.send(&self.index, key, document.as_ref(), known.is_some())?;
            }
        }
        let is_full = writing.uncommitted.len() >= UNCOMMITTED_CHANGES
            || writing.heavy_bytes >= UNCOMMITTED_HEAVY_BYTES;
        if is_full { self.commit(writing) } else { Ok(()) }
    }

    /// Callers that waited for the lock meanwhile find their changes synced already.
    pub(crate) fn flush(&self) -> Outcome<()> {
        let mut writing = self.writing.lock()?;
        writing.check()?;
        if !writing.uncommitted.is_empty() {
            return writing.guard(|writing| self.commit(writing));
        }
        let (view, writing) = (self.view()?, &mut *writing);
        let recent = writing.unjournalled.iter().filter_map(|key| view.recent.get_key_value(key));
        let changes: Vec<_> = recent.map(|(key, recent)| (key, &recent.document)).collect();
        if !changes.is_empty() {
            writing.journal.append(writing.generation, &changes)?;
            writing.unjournalled.clear();
        }
        Ok(())
    }

    pub(crate) fn clear(&self) -> Outcome<()> {
        let mut writing = self.writing.lock()?;
        // A new writer has no document in flight and no merge under way.
        (writing.writer, writing.failure) = (None, None);
        writing.guard(|writing| {
            writing.writer(&self.index)?.delete_all_documents()?;
            self.commit(writing)?;
            // Deleting all documents resets the opstamps that order a writer's changes.
            writing.writer = None;
            Ok(())
        })
    }

    /// Empties the journal, then rewrites each segment that has a deleted document.
    pub(crate) fn purge(&self) -> Outcome<()> {
        let mut writing = self.writing.lock()?;
        writing.check()?;
        writing.guard(|writing| {
            self.send_to_writer(writing, Vec::new())?;
            self.commit(writing)
        })?;
        // A segment that is being merged cannot be merged again.
        writing.writer.take().map(IndexWriter::wait_merging_threads).transpose()?;
        let mut writer: IndexWriter = self.index.writer_with_num_threads(1, WRITER_BYTES)?;
        writer.set_merge_policy(Box::new(NoMergePolicy));
        let segments = self.index.searchable_segment_metas()?.into_iter();
        let stale: Vec<_> = segments.filter(|it| it.has_deletes()).map(|it| it.id()).collect();
        for segment in stale {
            writer.merge(&[segment]).wait()?;
        }
        let view = View::of(&self.index, &*self.view()?)?;
        *self.view.write()? = Arc::new(view);
        writer.garbage_collect_files().wait()?;
        writer.wait_merging_threads()
    }

    fn commit(&self, writing: &mut Writing) -> Outcome<()> {
        writing.generation += 1;
        let payload = writing.generation.to_string();
        let mut commit = writing.writer(&self.index)?.prepare_commit()?;
        commit.set_payload(&payload);
        commit.commit()?;
        let view = View::of(&self.index, &*self.view()?)?;
        *self.view.write()? = Arc::new(view);
        writing.unjournalled = BTreeSet::new();
        writing.uncommitted = HashMap::new();
        writing.heavy_bytes = 0;
        Ok(writing.journal.empty()?)
    }
}

/// `known` is the version that the index has, if it has the document.
fn has_effect(document: Option<&Document>, known: Option<u64>) -> bool {
    document.map_or(known.is_some(), |document| known <= Some(document.version))
}

impl Writing {
    fn check(&self) -> Outcome<()> {
        match &self.failure {
            Some(cause) => {
                Err(TantivyError::SystemError(format!("mend this, then restart: {cause}")))
            }
            None => Ok(()),
        }
    }

    fn guard(&mut self, work: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        self.failure = work(self).err().map(|error| error.to_string());
        self.check()
    }

    fn writer(&mut self, index: &tantivy::Index) -> Outcome<&mut IndexWriter> {
        let options = IndexWriterOptions::builder()
            .memory_budget_per_thread(WRITER_BYTES)
            .num_worker_threads(WRITER_THREADS);
        let start = || {
            let mut merging = LogMergePolicy::default();
            merging.set_min_num_segments(SEGMENTS_PER_MERGE);
            let writer = index.writer_with_options(options.num_merge_threads(1).build());
            writer.inspect(|writer| writer.set_merge_policy(Box::new(merging)))
        };
        let writer = self.writer.take().map_or_else(start, Ok)?;
        Ok(self.writer.insert(writer))
    }

    fn send(
        &mut self,
        index: &tantivy::Index,
        key: String,
        document: Option<&Document>,
        replaces: bool,
    ) -> Outcome<()> {
        let writer = self.writer(index)?;
        if replaces {
            writer.delete_term(Term::from_field_text(schema::KEY, &key));
        }
        if let Some(document) = document {
            writer.add_document(schema::fields(&key, document))?;
            let size = document.content.size();
            self.heavy_bytes += if size >= HEAVY_DOCUMENT_BYTES { size } else { 0 };
        }
        self.uncommitted.insert(key, document.map(|document| document.version));
        Ok(())
    }
}

impl Drop for Writing {
    /// Without this wait, a command that ends soon after each commit would never merge segments.
    fn drop(&mut self) {
        // A merge that fails loses nothing, and the next writer starts it again.
        let _ = self.writer.take().map(IndexWriter::wait_merging_threads);
    }
}
