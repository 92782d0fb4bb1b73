//! One file of a container, and its reader.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use bzip2::bufread::BzDecoder;
use deflate64::Deflate64Decoder;
use flate2::bufread::DeflateDecoder;
use serde::{Deserialize, Serialize};

use crate::source::{Span, blame};
use crate::{Error, messages, zip};

/// A file of a container. It holds all that is needed to read the file, in any process.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    /// The path: `/` between its parts, composed accents, no `./`.
    pub name: String,
    /// The size in bytes once unpacked.
    pub size: u64,
    pub(crate) locator: Locator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Locator {
    /// `offset` is that of the data.
    Tar { offset: u64 },
    /// `offset` is that of the local header; header and data take at most `room` bytes.
    Zip { offset: u64, room: u64, stored: u64, method: Method, crc: u32 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    Stored,
    Deflate,
    Deflate64,
    Bzip2,
}

impl Entry {
    /// Where the entry starts. Reading entries in this order goes through the container once.
    pub fn offset(&self) -> u64 {
        match self.locator {
            Locator::Tar { offset } | Locator::Zip { offset, .. } => offset,
        }
    }

    /// Opens the file in the container that was listed, with one seek and then forward reads.
    pub fn open<R: Read + Seek>(&self, mut source: R) -> Result<EntryReader<R>, Error> {
        source.seek(SeekFrom::Start(self.offset()))?;
        let (decoder, crc) = match self.locator {
            Locator::Tar { .. } => (Decoder::Stored(Span::new(source, self.size)), None),
            Locator::Zip { room, stored, method, crc, .. } => {
                zip::skip_local_header(&mut source, room.saturating_sub(stored), &self.name)?;
                (Decoder::new(method, Span::new(source, stored)), Some(crc))
            }
        };
        Ok(EntryReader {
            decoder,
            name: self.name.clone(),
            left: self.size,
            crc: crc.map(|declared| (declared, crc32fast::Hasher::new())),
            state: State::Reading,
        })
    }
}

enum Decoder<R> {
    Stored(Span<R>),
    Deflate(DeflateDecoder<BufReader<Span<R>>>),
    Deflate64(Deflate64Decoder<BufReader<Span<R>>>),
    Bzip2(BzDecoder<BufReader<Span<R>>>),
}

impl<R: Read> Decoder<R> {
    fn new(method: Method, data: Span<R>) -> Self {
        match method {
            Method::Stored => Self::Stored(data),
            Method::Deflate => Self::Deflate(DeflateDecoder::new(data.buffered())),
            Method::Deflate64 => Self::Deflate64(Deflate64Decoder::with_buffer(data.buffered())),
            Method::Bzip2 => Self::Bzip2(BzDecoder::new(data.buffered())),
        }
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Stored(data) => data.read(buffer),
            Self::Deflate(data) => data.read(buffer),
            Self::Deflate64(data) => data.read(buffer),
            Self::Bzip2(data) => data.read(buffer),
        }
    }
}

#[derive(Clone, Copy)]
enum State {
    Reading,
    Verified,
    Failed,
}

/// The bytes of an entry. Size and CRC are verified before the last bytes are handed over.
///
/// Pass its errors to `Error::from` to tell a corrupt entry from a fault of the source.
pub struct EntryReader<R> {
    decoder: Decoder<R>,
    name: String,
    left: u64,
    crc: Option<(u32, crc32fast::Hasher)>,
    state: State,
}

impl<R: Read> EntryReader<R> {
    fn decode(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        let read = self.decoder.read(buffer);
        read.map_err(|error| blame(error, || messages::entry_corrupt().in_file(&self.name)))
    }

    fn read_checked(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        let wanted = self.left.min(buffer.len() as u64) as usize;
        let count = if wanted == 0 { 0 } else { self.decode(&mut buffer[..wanted])? };
        self.left -= count as u64;
        if let Some((_, hasher)) = &mut self.crc {
            hasher.update(&buffer[..count]);
        }
        if self.left > 0 && count > 0 {
            return Ok(count);
        }
        if self.left > 0 || self.decode(&mut [0])? > 0 {
            return Err(Error::unreadable(messages::entry_size_differs().in_file(&self.name)));
        }
        if self.crc.take().is_some_and(|(declared, hasher)| declared != hasher.finalize()) {
            return Err(Error::unreadable(messages::entry_crc_differs().in_file(&self.name)));
        }
        self.state = State::Verified;
        Ok(count)
    }
}

impl<R: Read> Read for EntryReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.state {
            State::Reading if !buffer.is_empty() => self.read_checked(buffer).map_err(|error| {
                self.state = State::Failed;
                error.into()
            }),
            State::Failed => Err(io::Error::other("the entry was read again after an error")),
            _ => Ok(0),
        }
    }
}
