//! Reads a blob by ranges, so that memory does not grow with its size.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use chartrier_ports::{Blobs, Fault, Key, Service};
use futures_util::Stream;
use tokio::runtime::Handle;

use crate::Core;

const FIRST_WINDOW: u64 = 32 << 10;

/// A blob that exists, for a client to fetch.
#[derive(Clone)]
pub struct Download {
    source: Source,
    size: u64,
}

#[derive(Clone)]
enum Source {
    Blob(Arc<dyn Blobs>, Key),
    Memory(Bytes),
}

impl Core {
    pub async fn download(&self, key: Key) -> Result<Option<Download>, Fault> {
        Download::open(self.blobs().clone(), key).await
    }

    /// For a blob whose size is known.
    pub fn download_sized(&self, key: Key, size: u64) -> Download {
        Download { source: Source::Blob(self.blobs().clone(), key), size }
    }
}

impl Download {
    #[doc(hidden)]
    pub async fn open(blobs: Arc<dyn Blobs>, key: Key) -> Result<Option<Self>, Fault> {
        let size = blobs.size(&key).await?;
        Ok(size.map(|size| Self { source: Source::Blob(blobs, key), size }))
    }

    #[doc(hidden)]
    pub fn of(bytes: Bytes) -> Self {
        Self { size: bytes.len() as u64, source: Source::Memory(bytes) }
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    /// A short-lived URL of the blob, where the store has such URLs.
    pub async fn url(&self, file_name: &str) -> Result<Option<String>, Fault> {
        match &self.source {
            Source::Blob(blobs, key) => blobs.download_url(key, file_name).await,
            Source::Memory(_) => Ok(None),
        }
    }

    pub fn stream(self, range: Range<u64>) -> impl Stream<Item = Result<Bytes, Fault>> + Send {
        let end = range.end.min(self.size);
        futures_util::stream::try_unfold((self, range.start), move |(blob, start)| async move {
            if start >= end {
                return Ok(None);
            }
            let chunk = blob.part(start..end.min(start + blob.window())).await?;
            let next = start + chunk.len() as u64;
            Ok(Some((chunk, (blob, next))))
        })
    }

    /// Must be called inside the runtime; the reader is then used inside `blocking`.
    #[doc(hidden)]
    pub fn reader(self) -> BlobReader {
        let runtime = Handle::current();
        BlobReader { blob: self, runtime, position: 0, window: Bytes::new(), window_start: 0 }
    }

    fn window(&self) -> u64 {
        match &self.source {
            Source::Blob(blobs, _) => blobs.window().max(FIRST_WINDOW),
            Source::Memory(_) => self.size.max(FIRST_WINDOW),
        }
    }

    async fn part(&self, range: Range<u64>) -> Result<Bytes, Fault> {
        let (blobs, key) = match &self.source {
            Source::Blob(blobs, key) => (blobs, key),
            Source::Memory(bytes) => {
                return Ok(bytes.slice(range.start as usize..range.end.min(self.size) as usize));
            }
        };
        let bytes = blobs.read(key, Some(range)).await?;
        bytes.filter(|bytes| !bytes.is_empty()).ok_or_else(|| {
            Fault::permanent(Service::Store, format!("{key} is missing or cut short"))
        })
    }
}

/// Lets the libraries, which take a plain reader, read a blob.
#[derive(Clone)]
pub struct BlobReader {
    blob: Download,
    runtime: Handle,
    position: u64,
    window: Bytes,
    window_start: u64,
}

impl BufRead for BlobReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position >= self.blob.size {
            return Ok(&[]);
        }
        let held = self.window.len() as u64;
        let window_end = self.window_start + held;
        if !(self.window_start..window_end).contains(&self.position) {
            // The window grows while reading goes forward, and starts small again after a jump.
            let onward = (window_end..window_end + FIRST_WINDOW).contains(&self.position);
            let length = if onward { held * 4 } else { 0 }.clamp(FIRST_WINDOW, self.blob.window());
            let part = self.blob.part(self.position..self.position + length);
            self.window = self.runtime.block_on(part).map_err(io::Error::other)?;
            self.window_start = self.position;
        }
        Ok(&self.window[(self.position - self.window_start) as usize..])
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount as u64;
    }
}

impl Read for BlobReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl Seek for BlobReader {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => self.blob.size.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
