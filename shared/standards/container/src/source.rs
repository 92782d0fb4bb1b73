//! Reads from the caller's source, whose I/O errors must not be reported as a corrupt package.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use chartrier_finding::Finding;

use crate::Error;

const BUFFER_BYTES: u64 = 128 << 10;

/// A fault of the source on its way through a decoder.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct SourceFault(io::Error);

/// The next bytes of a source, which is known to hold them.
pub(crate) struct Span<R> {
    source: R,
    left: u64,
}

impl<R: Read> Span<R> {
    pub(crate) fn new(source: R, length: u64) -> Self {
        Self { source, left: length }
    }

    pub(crate) fn buffered(self) -> BufReader<Self> {
        BufReader::with_capacity(self.left.clamp(1, BUFFER_BYTES) as usize, self)
    }
}

impl<R: Read> Read for Span<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.left.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let fault = loop {
            match self.source.read(&mut buffer[..wanted]) {
                Ok(0) => break io::Error::new(io::ErrorKind::UnexpectedEof, "short read"),
                Ok(count) => {
                    self.left -= count as u64;
                    return Ok(count);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => break error,
            }
        };
        Err(io::Error::other(SourceFault(fault)))
    }
}

/// Classifies an error from a [`Span`] as a fault of the source or as corrupt data.
pub(crate) fn blame(error: io::Error, bad_data: impl FnOnce() -> Finding) -> Error {
    match error.downcast::<SourceFault>() {
        Ok(SourceFault(fault)) => Error::Io(fault),
        Err(_) => Error::unreadable(bad_data()),
    }
}

/// Fills `buffer` from a place that is known to lie inside the source.
pub(crate) fn read_at(
    source: &mut (impl Read + Seek),
    offset: u64,
    buffer: &mut [u8],
) -> io::Result<()> {
    source.seek(SeekFrom::Start(offset))?;
    source.read_exact(buffer)
}

/// The little-endian number in `bytes`.
pub(crate) fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
