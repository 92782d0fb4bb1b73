//! Lets the libraries, which take a plain writer, write a blob of any size.

use std::io::{self, Write};
use std::sync::Arc;

use chartrier_ports::{Blobs, BlobsExt, Checksum, Fault, Key, Upload};
use tokio::runtime::Handle;
use tokio::task::JoinHandle;

use crate::Core;
use crate::error::broken;

const CHUNK: usize = 1 << 20;

/// From this size, the next chunk is made while the last is sent. For smaller blobs, which come many
/// at a time, that would only cost memory.
const OVERLAP_FROM: u64 = 32 << 20;

enum Sending {
    Done(Box<dyn Upload>),
    UnderWay(JoinHandle<Result<Box<dyn Upload>, Fault>>),
}

impl Sending {
    async fn end(self) -> Result<Box<dyn Upload>, Fault> {
        match self {
            Self::Done(upload) => Ok(upload),
            Self::UnderWay(task) => task.await.map_err(broken)?,
        }
    }
}

/// Used inside `blocking`. The blob appears at `finish`.
pub struct BlobWriter {
    blobs: Arc<dyn Blobs>,
    key: Key,
    runtime: Handle,
    pending: Vec<u8>,
    upload: Option<Sending>,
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
            Some(sending) => self.runtime.block_on(sending.end())?,
            None => self.runtime.block_on(self.blobs.upload(&self.key))?,
        };
        let write = async move { upload.write(chunk.into()).await.map(|()| upload) };
        self.upload = Some(match self.size < OVERLAP_FROM {
            true => Sending::Done(self.runtime.block_on(write)?),
            false => Sending::UnderWay(self.runtime.spawn(write)),
        });
        Ok(())
    }

    /// Returns the checksum of what was handed to the writer.
    pub fn finish(self) -> Result<Checksum, Fault> {
        let Self { blobs, key, runtime, pending, upload, size, crc } = self;
        runtime.block_on(async {
            let Some(sending) = upload else { return blobs.put_one(key, pending.into()).await };
            let mut upload = sending.end().await?;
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
