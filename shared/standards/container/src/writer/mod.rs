//! Writing a zip to a stream.

mod records;

use std::collections::HashSet;
use std::io::{self, Write};

use flate2::write::DeflateEncoder;
use records::File;

use crate::zip::SATURATED;
use crate::{Error, messages, name};

/// How a file is kept in a zip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    Stored,
    Deflated,
}

/// Writes a zip without seeking, with zip64 where it is needed.
///
/// Call [`start_file`](Self::start_file), write the file's bytes to this writer, and so on; then
/// [`finish`](Self::finish). An unsafe or repeated name is an error that carries an [`Error`].
pub struct ZipWriter<W> {
    sink: W,
    position: u64,
    dos_time: u64,
    current: Option<(File, crc32fast::Hasher)>,
    deflater: DeflateEncoder<Vec<u8>>,
    names: HashSet<Box<str>>,
    directory: Vec<u8>,
}

impl<W: Write> ZipWriter<W> {
    pub fn new(sink: W) -> Self {
        Self {
            sink,
            position: 0,
            dos_time: records::dos_time(0),
            current: None,
            deflater: DeflateEncoder::new(Vec::new(), flate2::Compression::new(3)),
            names: HashSet::new(),
            directory: Vec::new(),
        }
    }

    /// Sets the date of the files that follow. Without it they are dated 1 January 1980.
    pub fn set_modified(&mut self, unix_seconds: i64) {
        self.dos_time = records::dos_time(unix_seconds);
    }

    /// The sink, for a caller that drains a buffer as it fills.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.sink
    }

    /// Ends the file being written and starts another, of any size.
    pub fn start_file(&mut self, name: &str, compression: Compression) -> io::Result<()> {
        let file = self.next_file(name, compression)?;
        self.emit(&file.local_header())?;
        self.current = Some((file, crc32fast::Hasher::new()));
        Ok(())
    }

    /// Adds a whole file. If stored, its size comes before it, as streaming readers need.
    pub fn add_file(
        &mut self,
        name: &str,
        compression: Compression,
        bytes: &[u8],
    ) -> io::Result<()> {
        let size = bytes.len() as u64;
        if compression == Compression::Deflated || size >= SATURATED {
            self.start_file(name, compression)?;
            self.write_all(bytes)?;
            return self.end_file();
        }
        let crc = crc32fast::hash(bytes);
        let file =
            File { streamed: false, crc, stored: size, size, ..self.next_file(name, compression)? };
        file.put_central_header(&mut self.directory);
        self.emit(&file.local_header())?;
        self.emit(bytes)
    }

    /// Writes the central directory, flushes the sink and gives it back.
    pub fn finish(mut self) -> io::Result<W> {
        self.end_file()?;
        let end = records::end(self.names.len() as u64, self.position, self.directory.len() as u64);
        self.sink.write_all(&self.directory)?;
        self.sink.write_all(&end)?;
        self.sink.flush()?;
        Ok(self.sink)
    }

    fn next_file(&mut self, name: &str, compression: Compression) -> io::Result<File> {
        self.end_file()?;
        let name = name::normalise_file(name.to_owned(), false).map_err(Error::unsafe_entry)?;
        if !self.names.insert(name.as_str().into()) {
            return Err(Error::unsafe_entry(messages::entry_duplicate().in_file(name)).into());
        }
        let (dos_time, offset) = (self.dos_time, self.position);
        Ok(File { name, compression, dos_time, streamed: true, offset, crc: 0, stored: 0, size: 0 })
    }

    fn end_file(&mut self) -> io::Result<()> {
        let Some((mut file, hasher)) = self.current.take() else { return Ok(()) };
        if file.compression == Compression::Deflated {
            let rest = self.deflater.reset(Vec::new())?;
            file.stored += rest.len() as u64;
            self.emit(&rest)?;
        }
        file.crc = hasher.finalize();
        file.put_central_header(&mut self.directory);
        self.emit(&file.descriptor())
    }

    fn emit(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.position += bytes.len() as u64;
        self.sink.write_all(bytes)
    }
}

impl<W: Write> Write for ZipWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some((file, hasher)) = &mut self.current else {
            return Err(io::Error::other("no file was started in the zip"));
        };
        let (taken, output) = match file.compression {
            Compression::Stored => (bytes.len(), bytes),
            Compression::Deflated => (self.deflater.write(bytes)?, &self.deflater.get_ref()[..]),
        };
        hasher.update(&bytes[..taken]);
        file.size += taken as u64;
        file.stored += output.len() as u64;
        self.position += output.len() as u64;
        self.sink.write_all(output)?;
        self.deflater.get_mut().clear();
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
