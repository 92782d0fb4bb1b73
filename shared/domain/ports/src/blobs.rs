use std::fmt;
use std::ops::Range;

use async_trait::async_trait;
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use serde::{Deserialize, Serialize};

use crate::{Fault, Service};

/// A folder on one machine, a bucket on AWS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Area {
    /// The permanent holdings.
    Store,
    /// The working data of operations.
    Staging,
    /// Packages that senders drop.
    Inbox,
}

/// The name of a blob, or of a folder of blobs. Paths are joined by `/` and end without one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key {
    pub area: Area,
    pub path: String,
}

impl Key {
    pub fn new(area: Area, path: impl Into<String>) -> Self {
        Self { area, path: path.into() }
    }

    #[must_use]
    pub fn join(&self, name: impl fmt::Display) -> Self {
        Self { area: self.area, path: format!("{}/{name}", self.path) }
    }

    /// The last part of the path.
    pub fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.path)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BlobInfo {
    pub key: Key,
    pub size: u64,
}

/// Enough to tell that a write arrived whole, and cheap for every store to compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Checksum {
    pub size: u64,
    pub crc32: u32,
}

impl Checksum {
    pub fn of(bytes: &[u8]) -> Self {
        Self { size: bytes.len() as u64, crc32: crc32fast::hash(bytes) }
    }
}

#[derive(Clone, Debug)]
pub struct Move {
    pub from: Key,
    pub to: Key,
    pub size: u64,
}

/// Where a client sends the parts of a blob without passing through the archive.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DirectUpload {
    pub ticket: String,
    pub part_size: u64,
    /// One `PUT` for each part, in order.
    pub urls: Vec<String>,
}

/// A blob being written. It appears under its key at `finish`, or never.
#[async_trait]
pub trait Upload: Send {
    async fn write(&mut self, chunk: Bytes) -> Result<(), Fault>;
    async fn finish(self: Box<Self>) -> Result<(), Fault>;
}

const READS_AT_ONCE: usize = 16;

/// Stores the archive's source of truth, as bytes by key. Writes are durable once `sync` returns.
#[async_trait]
pub trait Blobs: Send + Sync {
    async fn size(&self, key: &Key) -> Result<Option<u64>, Fault>;

    /// The blob, or the part of it that lies in `range`, which may be empty.
    async fn read(&self, key: &Key, range: Option<Range<u64>>) -> Result<Option<Bytes>, Fault>;

    /// The most that a reader of a long blob should ask for at a time.
    fn window(&self) -> u64 {
        4 << 20
    }

    /// The start of each of many small blobs, up to the length beside its key. Each read fails alone.
    async fn read_each(&self, starts: Vec<(Key, u64)>) -> Vec<Result<Option<Bytes>, Fault>> {
        let read =
            |(key, length): (Key, u64)| async move { self.read(&key, Some(0..length)).await };
        stream::iter(starts).map(read).buffered(READS_AT_ONCE).collect().await
    }

    /// Writes or replaces blobs. In the store, none is ever seen half-written.
    async fn put(&self, blobs: Vec<(Key, Bytes)>) -> Result<(), Fault>;

    /// Writes a blob whole and durably, unless the key is taken. Tells whether it wrote.
    async fn put_new(&self, key: &Key, bytes: Bytes) -> Result<bool, Fault>;

    async fn upload(&self, key: &Key) -> Result<Box<dyn Upload>, Fault>;

    /// Puts each blob at its new key and returns, in order, the checksum of what now lies there.
    /// It can be repeated. The source may be left for the caller to delete.
    async fn relocate(&self, moves: Vec<Move>) -> Result<Vec<Checksum>, Fault>;

    /// Up to `limit` blobs at any depth under a folder, in the byte order of their paths,
    /// starting after the path `after`. Fewer than `limit` means that none is left.
    async fn list(
        &self,
        folder: &Key,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<BlobInfo>, Fault>;

    /// The next names directly in a folder, in the order of `list`, after the name `after`. The
    /// name of a folder ends in `/`. It may give fewer than `limit`, and gives none at the end.
    #[doc(hidden)]
    async fn children(
        &self,
        folder: &Key,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<String>, Fault> {
        let prefix = if folder.path.is_empty() { String::new() } else { format!("{folder}/") };
        let past = |name: &str| match name.ends_with('/') {
            true => format!("{prefix}{name}{}", char::MAX),
            false => format!("{prefix}{name}"),
        };
        let page = self.list(folder, after.map(past).as_deref(), limit.min(PAGE)).await?;
        let paths = page.iter().filter_map(|blob| blob.key.path.strip_prefix(&prefix));
        let mut names: Vec<_> = paths.filter_map(|path| path.split_inclusive('/').next()).collect();
        names.dedup();
        Ok(names.into_iter().map(str::to_owned).collect())
    }

    /// Deletes blobs permanently, with their past versions. A missing blob is not an error.
    async fn delete(&self, keys: Vec<Key>) -> Result<(), Fault>;

    /// Removes a folder and all under it, in the same way.
    async fn delete_folder(&self, folder: &Key) -> Result<(), Fault>;

    /// Removes the past versions of blobs that were replaced, where the store keeps any.
    async fn forget_versions(&self, _keys: Vec<Key>) -> Result<(), Fault> {
        Ok(())
    }

    async fn sync(&self) -> Result<(), Fault>;

    /// The free space in the store, or `None` if it has no bound. Fails if the store is
    /// unavailable.
    async fn free_space(&self) -> Result<Option<u64>, Fault>;

    /// A short-lived URL that downloads the blob as an attachment, where the store has such URLs.
    async fn download_url(&self, _key: &Key, _file_name: &str) -> Result<Option<String>, Fault> {
        Ok(None)
    }

    /// Opens an upload that the client makes itself, where the store allows it.
    async fn begin_direct(&self, _key: &Key, _size: u64) -> Result<Option<DirectUpload>, Fault> {
        Ok(None)
    }

    /// New URLs for a direct upload that is still open. The parts that were sent stay.
    async fn renew_direct(&self, _key: &Key, _ticket: &str) -> Result<Option<DirectUpload>, Fault> {
        Ok(None)
    }

    /// Joins the parts of a direct upload. Tells whether the blob now exists.
    async fn finish_direct(&self, _key: &Key, _ticket: &str) -> Result<bool, Fault> {
        Ok(false)
    }
}

const PAGE: usize = 1000;

#[async_trait]
pub trait BlobsExt: Blobs {
    /// A whole blob that must exist.
    async fn get(&self, key: &Key) -> Result<Bytes, Fault> {
        let missing = || Fault::permanent(Service::Store, format!("{key} is missing"));
        self.read(key, None).await?.ok_or_else(missing)
    }

    async fn put_one(&self, key: Key, bytes: Bytes) -> Result<(), Fault> {
        self.put(vec![(key, bytes)]).await
    }

    async fn list_all(&self, folder: &Key) -> Result<Vec<BlobInfo>, Fault> {
        let mut all: Vec<BlobInfo> = Vec::new();
        loop {
            let page = self.list(folder, all.last().map(|last| &*last.key.path), PAGE).await?;
            let is_last = page.len() < PAGE;
            all.extend(page);
            if is_last {
                return Ok(all);
            }
        }
    }
}

impl<B: Blobs + ?Sized> BlobsExt for B {}
