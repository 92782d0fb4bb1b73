//! The lines of a report, which wait in the staging area when they are many.

use bytes::Bytes;
use chartrier_ports::{BlobsExt, Checksum, Fault, Key};
use futures_util::TryStreamExt;
use serde::Serialize;
use sha2::{Digest, Sha512};

use super::{Change, StoredFile, altered};
use crate::error::broken;
use crate::store::layout;

/// Lines are staged once they weigh this much.
const PART_BYTES: usize = 256 << 10;

/// JSON Lines whose heading is only known at the end.
pub struct ReportLines {
    /// Tells its parts from those of the operation's other reports.
    label: &'static str,
    staged: Vec<Checksum>,
    bytes: Vec<u8>,
}

impl ReportLines {
    pub fn new(label: &'static str) -> Self {
        Self { label, staged: Vec::new(), bytes: Vec::new() }
    }

    pub fn add(&mut self, line: &impl Serialize) -> Result<(), Fault> {
        serde_json::to_writer(&mut self.bytes, line).map_err(broken)?;
        self.bytes.push(b'\n');
        Ok(())
    }

    pub(crate) fn add_text(&mut self, lines: &str) {
        self.bytes.extend_from_slice(lines.as_bytes());
    }

    fn part_key(&self, change: &Change, number: usize) -> Key {
        layout::staging(change.tenant(), change.id())
            .join(format_args!("{}-part-{number}", self.label))
    }

    /// Call this after each batch, so that memory holds the lines of few.
    pub async fn stage_if_large(&mut self, change: &Change) -> Result<(), Fault> {
        if self.bytes.len() < PART_BYTES {
            return Ok(());
        }
        let key = self.part_key(change, self.staged.len());
        self.staged.push(Checksum::of(&self.bytes));
        change.core().blobs().put_one(key, std::mem::take(&mut self.bytes).into()).await
    }

    /// Stores the heading and the lines as one file of the operation, and reads it back.
    pub async fn attach(
        self,
        change: &mut Change,
        name: &str,
        mut heading: Vec<u8>,
    ) -> Result<(), Fault> {
        if self.staged.is_empty() {
            heading.extend(self.bytes);
            return change.attach(name, heading.into()).await;
        }
        let (core, key) = (change.core().clone(), change.folder().join(name));
        let (mut upload, mut written) = (core.blobs().upload(&key).await?, Sha512::new());
        let mut write = async |bytes: Bytes| {
            written.update(&bytes);
            upload.write(bytes).await
        };
        write(heading.into()).await?;
        for (number, checksum) in self.staged.iter().enumerate() {
            let part_key = self.part_key(change, number);
            let part = core.blobs().get(&part_key).await?;
            if Checksum::of(&part) != *checksum {
                return Err(altered(&part_key));
            }
            write(part).await?;
        }
        write(self.bytes.into()).await?;
        upload.finish().await?;
        let file = StoredFile::with_digest(name, hex::encode(written.finalize()));
        core.read_stored_lines(&change.folder(), &file, &mut |_| Ok(())).await?;
        change.list(file);
        Ok(())
    }
}

impl crate::Core {
    /// Hands each line of a plain file of any size to `take`. It fails at the end if the file does
    /// not have its digest.
    pub async fn read_stored_lines(
        &self,
        folder: &Key,
        file: &StoredFile,
        take: &mut (dyn FnMut(&[u8]) -> Result<(), Fault> + Send),
    ) -> Result<(), Fault> {
        let key = folder.join(&file.name);
        let stored = self.download(key.clone()).await?.ok_or_else(|| altered(&key))?;
        let mut chunks = std::pin::pin!(stored.stream(0..u64::MAX));
        let (mut digest, mut unread) = (Sha512::new(), Vec::new());
        while let Some(chunk) = chunks.try_next().await? {
            digest.update(&chunk);
            unread.extend_from_slice(&chunk);
            let mut start = 0;
            for end in memchr::memchr_iter(b'\n', &unread) {
                take(&unread[std::mem::replace(&mut start, end + 1)..end])?;
            }
            unread.drain(..start);
        }
        if hex::encode(digest.finalize()) == file.sha512 { Ok(()) } else { Err(altered(&key)) }
    }
}
