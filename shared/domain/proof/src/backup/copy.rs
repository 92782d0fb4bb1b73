//! Copies the files of a backup, and checks each against the digest that the archive gave it.

use std::collections::HashSet;
use std::sync::Arc;

use bytes::Bytes;
use chartrier_core::commit::{Line, StoredFile};
use chartrier_core::logbook::Logbook;
use chartrier_core::store::{Commit, layout};
use chartrier_finding::Finding;
use chartrier_ports::{Area, Blobs, BlobsExt, Fault, Key, Tenant};
use serde::Deserialize;

use super::{Backup, Named};
use crate::copies::{all_children, digest, matches, operation_parents};
use crate::messages;
use crate::replicas::StoreCopy;

/// One sync serves this many operations, or this many bytes. An interruption loses no more.
const OPERATIONS_PER_SYNC: usize = 500;
const BYTES_PER_SYNC: u64 = 256 << 20;

pub(super) struct Copier {
    source: Arc<dyn Blobs>,
    target: StoreCopy,
    done: Backup,
    /// To be copied even if the target has them.
    again: HashSet<Named>,
    damaged: Vec<Named>,
    /// The logbooks of the operations whose other files are copied, but not synced yet.
    waiting: Vec<(Key, Bytes)>,
    /// `done.bytes` at the last sync.
    synced_bytes: u64,
}

/// A line of an ingest's write log.
#[derive(Deserialize)]
struct Written {
    key: String,
    sha512: String,
}

fn logbook_key((tenant, id): Named) -> Key {
    layout::operation(tenant, id).join(layout::LOGBOOK)
}

impl Copier {
    pub(super) fn new(source: Arc<dyn Blobs>, blobs: Arc<dyn Blobs>) -> Self {
        let target = StoreCopy { replica: None, blobs };
        Self {
            source,
            target,
            done: Backup::default(),
            again: HashSet::new(),
            damaged: Vec::new(),
            waiting: Vec::new(),
            synced_bytes: 0,
        }
    }

    pub(super) fn source(&self) -> &dyn Blobs {
        &*self.source
    }

    pub(super) fn copy_again(&mut self, operations: &[Named]) {
        self.again.extend(operations);
    }

    /// What was done, and the operations that have a damaged file.
    pub(super) fn finish(self) -> (Backup, Vec<Named>) {
        (self.done, self.damaged)
    }

    /// Tells whether the source has it: an elimination may delete it at any time.
    pub(super) async fn copy_file(&mut self, key: &Key) -> Result<bool, Fault> {
        match self.target.fetch(&*self.source, key).await {
            Ok(copied) => {
                self.done.files += 1;
                self.done.bytes += copied.size;
                Ok(true)
            }
            Err(_) if self.source.size(key).await?.is_none() => Ok(false),
            Err(fault) => Err(fault),
        }
    }

    fn report(&mut self, finding: Finding, key: &Key) {
        let finding = finding.in_file(&key.path);
        if !self.done.findings.contains(&finding) {
            self.done.findings.push(finding);
        }
    }

    pub(super) async fn copy_commit(&mut self, number: u64) -> Result<Option<Named>, Fault> {
        let commit = Commit::read(self.source(), number).await?;
        match commit {
            Some(_) => self.copy_file(&Commit::key(number)).await.map(drop)?,
            None => self.report(messages::no_sound_copy(), &Commit::key(number)),
        }
        Ok(commit.map(|commit| (commit.tenant, commit.operation)))
    }

    /// `None` if it is missing or unreadable.
    pub(super) async fn read_logbook(&self, of: Named) -> Result<Option<(Logbook, Bytes)>, Fault> {
        let bytes = self.source.read(&logbook_key(of), None).await?;
        Ok(bytes.and_then(|bytes| Some((serde_json::from_slice(&bytes).ok()?, bytes))))
    }

    /// `None` if it has no logbook. That is copied last, and shows that the rest is there.
    pub(super) async fn copy_operation(&mut self, named: Named) -> Result<Option<Logbook>, Fault> {
        let (key, problems) = (logbook_key(named), self.done.findings.len());
        let is_stored = self.source.size(&key).await?.is_some();
        let Some((logbook, bytes)) = self.read_logbook(named).await? else {
            if is_stored {
                self.report(messages::file_altered(), &key);
            }
            return Ok(None);
        };
        if !self.again.remove(&named) && self.has_logbook(&key, &bytes).await? {
            return Ok(Some(logbook));
        }
        for file in &logbook.files {
            let key = layout::operation(named.0, named.1).join(&file.name);
            self.copy_listed(&key, file).await?;
            if file.name.starts_with("writes-") && file.name.ends_with(".jsonl") {
                self.copy_objects(&key).await?;
            }
        }
        self.copy_folder(&layout::objects(named.0, named.1)).await?;
        self.waiting.push((key, bytes));
        if self.waiting.len() >= OPERATIONS_PER_SYNC
            || self.done.bytes - self.synced_bytes >= BYTES_PER_SYNC
        {
            self.write_logbooks().await?;
        }
        self.done.operations += 1;
        if self.done.findings.len() > problems {
            self.damaged.push(named);
        }
        Ok(Some(logbook))
    }

    /// A power cut may have left one that is cut short. One that differs may await a redaction.
    async fn has_logbook(&self, key: &Key, source: &Bytes) -> Result<bool, Fault> {
        let copy = self.target.blobs.read(key, None).await?;
        Ok(copy.is_some_and(|it| it == source || serde_json::from_slice::<Logbook>(&it).is_ok()))
    }

    /// Makes the files copied so far durable, then copies their logbooks.
    pub(super) async fn write_logbooks(&mut self) -> Result<(), Fault> {
        if !self.waiting.is_empty() {
            self.target.blobs.sync().await?;
        }
        for (key, bytes) in std::mem::take(&mut self.waiting) {
            self.target.keep(&key, bytes).await?;
        }
        self.synced_bytes = self.done.bytes;
        Ok(())
    }

    async fn copy_listed(&mut self, key: &Key, file: &StoredFile) -> Result<(), Fault> {
        let target = self.target.blobs.clone();
        // An elimination may replace it between two reads.
        let copied = loop {
            if !self.copy_file(key).await? {
                self.report(messages::file_missing(), key);
                return Ok(());
            }
            let copied = digest(&*target, key).await?;
            if copied.as_ref() == Some(&file.sha512) || copied == digest(self.source(), key).await?
            {
                break copied;
            }
        };
        let is_intact = match file.batch {
            Some(_) => matches(file, &target.get(key).await?).await?,
            // Only the records know the digest of these two once they are redacted.
            None if [layout::MANIFEST, layout::REPLY].contains(&&*file.name) => true,
            None => copied.as_ref() == Some(&file.sha512),
        };
        if !is_intact {
            self.report(messages::file_altered(), key);
        }
        Ok(())
    }

    /// Copies the objects that a write log lists. Those that were eliminated are missing.
    async fn copy_objects(&mut self, write_log: &Key) -> Result<(), Fault> {
        let lines = self.target.blobs.read(write_log, None).await?.unwrap_or_default();
        for line in Vec::from_iter(Line::split(&lines)) {
            let Ok(Written { key, sha512 }) = serde_json::from_slice(&line) else { continue };
            let key = Key::new(Area::Store, key);
            if self.copy_file(&key).await?
                && digest(&*self.target.blobs, &key).await? != Some(sha512)
            {
                self.report(messages::file_altered(), &key);
            }
        }
        Ok(())
    }

    /// Copies the files that the target lacks, or has with another size.
    async fn copy_folder(&mut self, folder: &Key) -> Result<(), Fault> {
        let held = self.target.blobs.list_all(folder).await?;
        let held: HashSet<_> = held.into_iter().map(|blob| (blob.key, blob.size)).collect();
        for blob in self.source.list_all(folder).await? {
            if !held.contains(&(blob.key.clone(), blob.size)) {
                self.copy_file(&blob.key).await?;
            }
        }
        Ok(())
    }

    /// What a tenant stores outside its operations, such as the access log.
    pub(super) async fn copy_other_folders(&mut self, tenant: Tenant) -> Result<(), Fault> {
        for name in all_children(self.source(), &layout::tenant(tenant)).await? {
            let folder = name.strip_suffix('/').map(|name| layout::tenant(tenant).join(name));
            if let Some(folder) = folder.filter(|it| !operation_parents(tenant).contains(it)) {
                self.copy_folder(&folder).await?;
            }
        }
        Ok(())
    }
}
