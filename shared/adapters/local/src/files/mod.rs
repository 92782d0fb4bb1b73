//! Blobs as plain files, under `store`, `staging` and `inbox`.

mod disk;
mod listing;
mod unsynced;

use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use async_trait::async_trait;
use bytes::Bytes;
use chartrier_ports::{Area, BlobInfo, Blobs, Checksum, Fault, Key, Move, Service, Upload};

use crate::blocking;
use disk::{Disk, Draft, WRITEBACK_STRETCH, absent_as_none, fault, start_writeback};

pub struct FileBlobs(Arc<Disk>);

impl FileBlobs {
    /// The caller must be the only one to use the folder.
    pub fn open(folder: &Path) -> Result<Self, Fault> {
        let disk = Disk::open(folder).map_err(|error| fault(folder.display(), &error))?;
        Ok(Self(Arc::new(disk)))
    }

    /// For reading a folder that another process may be using. Nothing in it is touched.
    #[doc(hidden)]
    pub fn for_reading(folder: &Path) -> Result<Self, Fault> {
        let disk = Disk::at(folder).map_err(|error| fault(folder.display(), &error))?;
        Ok(Self(Arc::new(disk)))
    }

    /// Makes a file readable under a staging key without copying it. Deleting the key leaves the file.
    pub fn lend(&self, file: &Path, key: &Key) -> Result<(), Fault> {
        self.0.link(file, key).map_err(|error| fault(key, &error))
    }

    async fn on_disk<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Disk) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Fault> {
        let disk = self.0.clone();
        blocking(Service::Store, move || work(&disk)).await
    }

    async fn at_key<T: Send + 'static>(
        &self,
        key: &Key,
        work: impl FnOnce(&Disk, &Key) -> io::Result<T> + Send + 'static,
    ) -> Result<T, Fault> {
        let key = key.clone();
        self.on_disk(move |disk| work(disk, &key).map_err(|error| fault(&key, &error))).await
    }
}

#[async_trait]
impl Blobs for FileBlobs {
    async fn size(&self, key: &Key) -> Result<Option<u64>, Fault> {
        self.at_key(key, |disk, key| {
            Ok(absent_as_none(fs::metadata(disk.path(key)?))?.map(|metadata| metadata.len()))
        })
        .await
    }

    async fn read(&self, key: &Key, range: Option<Range<u64>>) -> Result<Option<Bytes>, Fault> {
        self.at_key(key, |disk, key| absent_as_none(disk.read(key, range))).await
    }

    /// A read costs little here, and a small one stays in the processor's cache.
    fn window(&self) -> u64 {
        512 << 10
    }

    async fn read_each(&self, starts: Vec<(Key, u64)>) -> Vec<Result<Option<Bytes>, Fault>> {
        let count = starts.len();
        let read = self.on_disk(move |disk| {
            let read = |(key, length): &(Key, u64)| {
                absent_as_none(disk.read(key, Some(0..*length))).map_err(|error| fault(key, &error))
            };
            Ok(starts.iter().map(read).collect())
        });
        read.await.unwrap_or_else(|fault| vec![Err(fault); count])
    }

    async fn put(&self, blobs: Vec<(Key, Bytes)>) -> Result<(), Fault> {
        self.on_disk(move |disk| {
            let put =
                |(key, bytes): &(Key, Bytes)| disk.put(key, bytes).map_err(|e| fault(key, &e));
            blobs.iter().try_for_each(put)
        })
        .await
    }

    async fn put_new(&self, key: &Key, bytes: Bytes) -> Result<bool, Fault> {
        self.at_key(key, move |disk, key| disk.put_new(key, &bytes)).await
    }

    async fn upload(&self, key: &Key) -> Result<Box<dyn Upload>, Fault> {
        let (draft, file) = self.at_key(key, |disk, _| disk.draft()).await?;
        let blobs = Self(self.0.clone());
        Ok(Box::new(FileUpload { blobs, key: key.clone(), draft, file: Arc::new(file), size: 0 }))
    }

    async fn relocate(&self, moves: Vec<Move>) -> Result<Vec<Checksum>, Fault> {
        self.on_disk(move |disk| {
            let mut buffer = vec![0; 256 << 10];
            let relocate = |step| disk.relocate(step, &mut buffer).map_err(|e| fault(&step.to, &e));
            moves.iter().map(relocate).collect()
        })
        .await
    }

    async fn list(
        &self,
        folder: &Key,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<BlobInfo>, Fault> {
        let after = after.unwrap_or_default().to_owned();
        self.at_key(folder, move |disk, key| listing::page(&disk.path(key)?, key, &after, limit))
            .await
    }

    async fn children(
        &self,
        folder: &Key,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<String>, Fault> {
        let after = after.unwrap_or_default().to_owned();
        self.at_key(folder, move |disk, key| listing::children(&disk.path(key)?, &after, limit))
            .await
    }

    async fn delete(&self, keys: Vec<Key>) -> Result<(), Fault> {
        self.on_disk(move |disk| {
            keys.iter().try_for_each(|key| disk.delete(key).map_err(|error| fault(key, &error)))
        })
        .await
    }

    async fn delete_folder(&self, folder: &Key) -> Result<(), Fault> {
        self.at_key(folder, Disk::delete_folder).await
    }

    async fn sync(&self) -> Result<(), Fault> {
        self.on_disk(|disk| disk.sync().map_err(|error| fault("sync", &error))).await
    }

    async fn free_space(&self) -> Result<Option<u64>, Fault> {
        self.on_disk(|disk| {
            let store = disk.area(Area::Store);
            // The trailing dot fails unless the store is a folder.
            let volume = rustix::fs::statvfs(store.join("."))
                .map_err(|error| Fault::transient(Service::Store, error))?;
            Ok(Some(volume.f_bavail.saturating_mul(volume.f_frsize)))
        })
        .await
    }
}

struct FileUpload {
    blobs: FileBlobs,
    key: Key,
    draft: Draft,
    file: Arc<File>,
    size: u64,
}

#[async_trait]
impl Upload for FileUpload {
    async fn write(&mut self, chunk: Bytes) -> Result<(), Fault> {
        let (file, before) = (self.file.clone(), self.size);
        self.size += chunk.len() as u64;
        let stretch_end =
            Some(self.size / WRITEBACK_STRETCH * WRITEBACK_STRETCH).filter(|end| *end > before);
        let write = move |_: &Disk, _: &Key| {
            (&*file).write_all(&chunk)?;
            stretch_end.into_iter().for_each(|end| start_writeback(&file, end));
            Ok(())
        };
        self.blobs.at_key(&self.key, write).await
    }

    async fn finish(self: Box<Self>) -> Result<(), Fault> {
        let Self { blobs, key, draft, file, .. } = *self;
        blobs.at_key(&key, move |disk, key| disk.publish(draft, &file, key)).await
    }
}

#[cfg(test)]
mod tests {
    use chartrier_ports::BlobsExt;

    use super::*;

    #[tokio::test]
    async fn files_keep_the_contract() {
        let folder = tempfile::tempdir().unwrap();
        chartrier_ports::contract::blobs::check(&FileBlobs::open(folder.path()).unwrap()).await;
    }

    #[tokio::test]
    async fn no_key_leaves_its_area() {
        let folder = tempfile::tempdir().unwrap();
        let blobs = FileBlobs::open(folder.path()).unwrap();
        for path in ["../lock", "/etc/hostname", "a/../../b"] {
            assert!(blobs.read(&Key::new(Area::Store, path), None).await.is_err(), "{path}");
        }
    }

    #[tokio::test]
    async fn deleting_a_lent_file_leaves_the_original() {
        let folder = tempfile::tempdir().unwrap();
        let blobs = FileBlobs::open(&folder.path().join("data")).unwrap();
        let (original, staging) = (folder.path().join("sip.zip"), Key::new(Area::Staging, "one"));
        fs::write(&original, "package").unwrap();
        blobs.lend(&original, &staging.join("sip")).unwrap();
        assert_eq!(blobs.get(&staging.join("sip")).await.unwrap(), "package");
        blobs.delete_folder(&staging).await.unwrap();
        assert_eq!(fs::read(&original).unwrap(), b"package");
    }
}
