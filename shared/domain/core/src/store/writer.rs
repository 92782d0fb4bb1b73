//! Lets the libraries, which take a plain writer, write a blob of any size.

use std::io::{self, Write};
use std::sync::Arc;

use chartrier_ports::{Blobs, BlobsExt, Checksum, Fault, Key, Upload};
use tokio::runtime::Handle;
use tokio::task::JoinHandle;

use crate::Core;
use crate::error::broken;

const CHUNK: usize = 1 << 20;

/// Used inside `blocking`. The blob appears at `finish`.
pub struct BlobWriter {
    blobs: Arc<dyn Blobs>,
    key: Key,
    runtime: Handle,
    pending: Vec<u8>,
    /// Gives the upload back once it has taken the last chunk. The next is made meanwhile.
    upload: Option<JoinHandle<Result<Box<dyn Upload>, Fault>>>,
    size: u64,
    crc: crc32fast::Hasher,
}

impl Core {
    pub fn writer(&self, key: Key) -> BlobWriter {
        BlobWriter::new(self.blobs().clone(), key)
    }
}

impl BlobWriter {
    pub fn new(blobs: Arc<dyn Blobs>, key: Key) -> Self {
        Self {
            blobs,
            key,
            runtime: Handle::current(),
            pending: Vec::new(),
            upload: None,
            size: 0,
            crc: crc32fast::Hasher::new(),
        }
    }

    fn send(&mut self) -> Result<(), Fault> {
        let chunk = std::mem::replace(&mut self.pending, Vec::with_capacity(CHUNK));
        let mut upload = match self.upload.take() {
            Some(sending) => self.runtime.block_on(sending).map_err(broken)??,
            None => self.runtime.block_on(self.blobs.upload(&self.key))?,
        };
        self.upload = Some(
            self.runtime.spawn(async move { upload.write(chunk.into()).await.map(|()| upload) }),
        );
        Ok(())
    }

    /// Returns the checksum of what was handed to the writer.
    pub fn finish(self) -> Result<Checksum, Fault> {
        let Self { blobs, key, runtime, pending, upload, size, crc } = self;
        runtime.block_on(async {
            let Some(sending) = upload else { return blobs.put_one(key, pending.into()).await };
            let mut upload = sending.await.map_err(broken)??;
            upload.write(pending.into()).await?;
            upload.finish().await
        })?;
        Ok(Checksum { size, crc32: crc.finalize() })
    }
}

impl Write for BlobWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.pending.len() >= CHUNK {
            self.send().map_err(io::Error::other)?;
        }
        let bytes = &bytes[..bytes.len().min(CHUNK - self.pending.len())];
        self.pending.extend_from_slice(bytes);
        self.size += bytes.len() as u64;
        self.crc.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
