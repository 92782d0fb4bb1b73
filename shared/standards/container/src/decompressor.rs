//! From a compressed tar to a plain one.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use crate::limits::max_expanded_size;
use crate::source::{Span, blame};
use crate::{Error, Kind, messages, recognise, tar};

/// One gzip member or bzip2 stream.
enum Member<R> {
    Gzip(Box<GzDecoder<R>>),
    Bzip2(BzDecoder<R>),
}

impl<R: BufRead> Member<R> {
    fn new(kind: Kind, input: R) -> Self {
        match kind {
            Kind::TarGz => Self::Gzip(Box::new(GzDecoder::new(input))),
            _ => Self::Bzip2(BzDecoder::new(input)),
        }
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Gzip(decoder) => decoder.read(buffer),
            Self::Bzip2(decoder) => decoder.read(buffer),
        }
    }

    /// The member after this one. Zeros may pad a file that was written in blocks.
    fn next(self) -> io::Result<Option<Self>> {
        let (kind, mut input) = match self {
            Self::Gzip(decoder) => (Kind::TarGz, decoder.into_inner()),
            Self::Bzip2(decoder) => (Kind::TarBz2, decoder.into_inner()),
        };
        loop {
            let bytes = input.fill_buf()?;
            match bytes.iter().take_while(|&&byte| byte == 0).count() {
                _ if bytes.is_empty() => return Ok(None),
                0 => return Ok(Some(Self::new(kind, input))),
                zeros => input.consume(zeros),
            }
        }
    }
}

/// The plain tar inside a tar.gz or a tar.bz2, refused as soon as it would expand too far.
///
/// Pass its errors to `Error::from` to tell a refusal from a fault of the source.
pub struct Decompressor<R> {
    member: Option<Member<BufReader<Span<R>>>>,
    limit: u64,
    position: u64,
    /// Where the next tar header starts. Its size field reveals a decompression bomb before
    /// unpacking.
    next_header: Option<u64>,
    header: Vec<u8>,
}

impl<R: Read + Seek> Decompressor<R> {
    /// Starts from the beginning of `source`, and then only reads forward.
    pub fn new(mut source: R) -> Result<Self, Error> {
        let packed_size = source.seek(SeekFrom::End(0))?;
        let kind = recognise(&mut source)?;
        if !kind.is_compressed_tar() {
            return Err(Error::unreadable(messages::container_unknown()));
        }
        Ok(Self {
            member: Some(Member::new(kind, Span::new(source, packed_size).buffered())),
            limit: max_expanded_size(packed_size),
            position: 0,
            next_header: Some(0),
            header: Vec::with_capacity(tar::BLOCK),
        })
    }
}

impl<R: Read> Decompressor<R> {
    fn decode(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            match member.read(buffer)? {
                0 => self.member = self.member.take().map(Member::next).transpose()?.flatten(),
                count => return Ok(count),
            }
        }
        Ok(0)
    }

    fn watch(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let start = self.position;
        self.position += bytes.len() as u64;
        while let Some(at) = self.next_header.filter(|&at| at < self.position) {
            let unread = &bytes[(at + self.header.len() as u64 - start) as usize..];
            self.header.extend(unread.iter().take(tar::BLOCK - self.header.len()));
            if self.header.len() < tar::BLOCK {
                break;
            }
            let size = tar::declared_size(&self.header).filter(|_| tar::is_header(&self.header));
            if at == 0 && size.is_none() {
                return Err(Error::unreadable(tar::why_not_a_header(&self.header)));
            }
            self.next_header =
                size.map(|size| tar::padded(size).saturating_add(at + tar::BLOCK as u64));
            self.header.clear();
        }
        if self.position.max(self.next_header.unwrap_or(0)) > self.limit {
            return Err(Error::unsafe_entry(messages::extreme_expansion(self.limit)));
        }
        Ok(())
    }
}

impl<R: Read> Read for Decompressor<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decode(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => blame(error, messages::container_truncated),
            _ => blame(error, messages::compression_corrupt),
        })?;
        self.watch(&buffer[..count])?;
        Ok(count)
    }
}
