//! Writes all that goes to the store to each replica too, and reads it back from there.

use std::ops::Range;
use std::sync::Arc;

use async_trait::async_trait;
use bytes::Bytes;
use chartrier_core::commit::altered;
use chartrier_ports::{
    Area, BlobInfo, Blobs, BlobsExt, Checksum, DirectUpload, Fault, Key, Move, Upload,
};
use futures_util::future::try_join_all;

use crate::copies::{CONCURRENCY, WINDOW, run_concurrently};

/// The store, or one of its replicas.
#[derive(Clone)]
pub(crate) struct StoreCopy {
    pub(crate) replica: Option<String>,
    pub(crate) blobs: Arc<dyn Blobs>,
}

impl StoreCopy {
    /// Says in a fault which replica it comes from.
    pub(crate) fn name_in(&self, mut fault: Fault) -> Fault {
        if let Some(name) = &self.replica {
            fault.cause = format!("replica {name}: {}", fault.cause);
        }
        fault
    }

    /// Writes a blob and reads it back.
    pub(crate) async fn keep(&self, key: &Key, bytes: Bytes) -> Result<(), Fault> {
        let kept = async {
            self.blobs.put_one(key.clone(), bytes.clone()).await?;
            if self.blobs.get(key).await? == bytes { Ok(()) } else { Err(altered(key)) }
        };
        kept.await.map_err(|fault| self.name_in(fault))
    }

    /// The same for a blob of any size that `source` holds. Returns the checksum of the copy.
    pub(crate) async fn fetch(&self, source: &dyn Blobs, key: &Key) -> Result<Checksum, Fault> {
        let first = window(source, key, 0).await?;
        if (first.len() as u64) < WINDOW {
            return self.keep(key, first.clone()).await.map(|()| Checksum::of(&first));
        }
        let copied = async {
            let mut upload = self.blobs.upload(key).await?;
            let sent = stream_blob(source, key, Some(&mut upload)).await?;
            upload.finish().await?;
            if stream_blob(&*self.blobs, key, None).await? == sent {
                Ok(sent)
            } else {
                Err(altered(key))
            }
        };
        copied.await.map_err(|fault| self.name_in(fault))
    }
}

async fn window(blobs: &dyn Blobs, key: &Key, start: u64) -> Result<Bytes, Fault> {
    blobs.read(key, Some(start..start + WINDOW)).await?.ok_or_else(|| altered(key))
}

/// Reads a blob through, into `sink` if there is one.
async fn stream_blob(
    source: &dyn Blobs,
    key: &Key,
    mut sink: Option<&mut Box<dyn Upload>>,
) -> Result<Checksum, Fault> {
    let (mut size, mut crc) = (0, crc32fast::Hasher::new());
    loop {
        let chunk = window(source, key, size).await?;
        let length = chunk.len() as u64;
        size += length;
        crc.update(&chunk);
        if let Some(sink) = &mut sink {
            sink.write(chunk).await?;
        }
        if length < WINDOW {
            return Ok(Checksum { size, crc32: crc.finalize() });
        }
    }
}

/// Reads come from the store alone. A write succeeds only if it did everywhere.
#[derive(Clone)]
pub(crate) struct Replicated {
    pub(crate) store: Arc<dyn Blobs>,
    pub(crate) replicas: Vec<StoreCopy>,
}

fn is_kept(key: &Key) -> bool {
    key.area == Area::Store
}

fn kept(keys: &[Key]) -> Vec<Key> {
    keys.iter().filter(|key| is_kept(key)).cloned().collect()
}

impl Replicated {
    async fn on_replicas<'a, T, F>(
        &'a self,
        call: impl Fn(&'a dyn Blobs) -> F,
    ) -> Result<Vec<T>, Fault>
    where
        F: Future<Output = Result<T, Fault>>,
    {
        let mut answers = Vec::new();
        for replica in &self.replicas {
            answers.push(call(&*replica.blobs).await.map_err(|fault| replica.name_in(fault))?);
        }
        Ok(answers)
    }

    async fn spread(&self, key: &Key, expected: Option<Checksum>) -> Result<(), Fault> {
        if !is_kept(key) {
            return Ok(());
        }
        let fetches = self.replicas.iter().map(|replica| replica.fetch(&*self.store, key));
        let copies = try_join_all(fetches).await?;
        let faithful = expected.is_none_or(|sum| copies.iter().all(|copy| *copy == sum));
        if faithful { Ok(()) } else { Err(altered(key)) }
    }
}

#[async_trait]
impl Blobs for Replicated {
    async fn size(&self, key: &Key) -> Result<Option<u64>, Fault> {
        self.store.size(key).await
    }

    async fn read(&self, key: &Key, range: Option<Range<u64>>) -> Result<Option<Bytes>, Fault> {
        self.store.read(key, range).await
    }

    fn window(&self) -> u64 {
        self.store.window()
    }

    /// The replicas go first, so that whoever finds the store up to date need not look at them.
    async fn put(&self, blobs: Vec<(Key, Bytes)>) -> Result<(), Fault> {
        let mut writes = Vec::new();
        for (key, bytes) in blobs.iter().filter(|(key, _)| is_kept(key)) {
            writes.extend(self.replicas.iter().map(|replica| replica.keep(key, bytes.clone())));
        }
        run_concurrently(CONCURRENCY, writes).await?;
        self.store.put(blobs).await
    }

    /// The store decides which write wins, and the replicas get the winner.
    async fn put_new(&self, key: &Key, bytes: Bytes) -> Result<bool, Fault> {
        let checksum = Checksum::of(&bytes);
        let written = self.store.put_new(key, bytes).await?;
        self.spread(key, written.then_some(checksum)).await?;
        self.on_replicas(|replica| replica.sync()).await?;
        Ok(written)
    }

    async fn upload(&self, key: &Key) -> Result<Box<dyn Upload>, Fault> {
        let upload = self.store.upload(key).await?;
        Ok(Box::new(ReplicatedUpload { blobs: self.clone(), key: key.clone(), upload }))
    }

    async fn relocate(&self, moves: Vec<Move>) -> Result<Vec<Checksum>, Fault> {
        let checksums = self.store.relocate(moves.clone()).await?;
        let copies = moves.iter().zip(&checksums).map(|(to, sum)| self.spread(&to.to, Some(*sum)));
        run_concurrently(CONCURRENCY / 2, copies.collect()).await?;
        Ok(checksums)
    }

    async fn list(
        &self,
        folder: &Key,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<BlobInfo>, Fault> {
        self.store.list(folder, after, limit).await
    }

    async fn children(
        &self,
        folder: &Key,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<String>, Fault> {
        self.store.children(folder, after, limit).await
    }

    async fn delete(&self, keys: Vec<Key>) -> Result<(), Fault> {
        let kept = kept(&keys);
        if !kept.is_empty() {
            self.on_replicas(|replica| replica.delete(kept.clone())).await?;
        }
        self.store.delete(keys).await
    }

    async fn delete_folder(&self, folder: &Key) -> Result<(), Fault> {
        self.store.delete_folder(folder).await?;
        if is_kept(folder) {
            self.on_replicas(|replica| replica.delete_folder(folder)).await?;
        }
        Ok(())
    }

    async fn forget_versions(&self, keys: Vec<Key>) -> Result<(), Fault> {
        self.on_replicas(|replica| replica.forget_versions(kept(&keys))).await?;
        self.store.forget_versions(keys).await
    }

    async fn sync(&self) -> Result<(), Fault> {
        self.store.sync().await?;
        self.on_replicas(|replica| replica.sync()).await.map(drop)
    }

    async fn free_space(&self) -> Result<Option<u64>, Fault> {
        let rooms = self.on_replicas(|replica| replica.free_space()).await?;
        Ok(rooms.into_iter().chain([self.store.free_space().await?]).flatten().min())
    }

    async fn download_url(&self, key: &Key, file_name: &str) -> Result<Option<String>, Fault> {
        self.store.download_url(key, file_name).await
    }

    async fn begin_direct(&self, key: &Key, size: u64) -> Result<Option<DirectUpload>, Fault> {
        if is_kept(key) { Ok(None) } else { self.store.begin_direct(key, size).await }
    }

    async fn renew_direct(&self, key: &Key, ticket: &str) -> Result<Option<DirectUpload>, Fault> {
        self.store.renew_direct(key, ticket).await
    }

    async fn finish_direct(&self, key: &Key, ticket: &str) -> Result<bool, Fault> {
        self.store.finish_direct(key, ticket).await
    }
}

struct ReplicatedUpload {
    blobs: Replicated,
    key: Key,
    upload: Box<dyn Upload>,
}

#[async_trait]
impl Upload for ReplicatedUpload {
    async fn write(&mut self, chunk: Bytes) -> Result<(), Fault> {
        self.upload.write(chunk).await
    }

    async fn finish(self: Box<Self>) -> Result<(), Fault> {
        self.upload.finish().await?;
        self.blobs.spread(&self.key, None).await
    }
}
