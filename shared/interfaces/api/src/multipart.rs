//! Turns the files of a `multipart/form-data` body into one zip, as they arrive. SEDA 1's senders
//! post a message and its attachments so. It holds one chunk at a time, whatever the body.

use std::io::{self, Write};

use bytes::Bytes;
use chartrier_archive::{Error, Result};
use chartrier_container::{Compression, ZipWriter};
use futures_util::{Stream, StreamExt, stream};
use memchr::memmem;

const MAX_HEADER_BYTES: usize = 16 << 10;
const MAX_FILES: usize = 10_000;

chartrier_finding::catalogue! {
    multipart_malformed() {
        en: "The multipart body is cut short, or does not fit its boundary.", "Send it again.",
        fr: "Le corps multipart est tronqué, ou ne correspond pas à son séparateur.", "Renvoyez-le.",
    }
    multipart_too_large(files, bytes) {
        en: "The multipart body has more than {files} files, or a part with more than {bytes} bytes of headers.", "Send the attachments in one zip or tar.",
        fr: "Le corps multipart a plus de {files} fichiers, ou une partie avec plus de {bytes} octets d'en-têtes.", "Envoyez les pièces jointes dans un seul zip ou tar.",
    }
}

/// The value of a parameter in a header such as `form-data; name="a"`.
fn parameter<'a>(header: &'a str, name: &str) -> Option<&'a str> {
    let mut rest = header.split_once(';')?.1;
    loop {
        let (key, after) = rest.split_once('=')?;
        let (value, after) = match after.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?,
            None => after.split_once(';').unwrap_or((after, "")),
        };
        if key.trim_matches([';', ' ', '\t']).eq_ignore_ascii_case(name) {
            return Some(value.trim());
        }
        rest = after;
    }
}

/// The boundary, if this is the type of a multipart body.
pub(crate) fn boundary(content_type: &str) -> Option<&str> {
    let is_multipart = content_type.to_ascii_lowercase().starts_with("multipart/form-data");
    parameter(content_type, "boundary").filter(|_| is_multipart)
}

/// The name of a part in the zip. None for a field that is not a file.
fn entry_name(headers: &str) -> Option<String> {
    let is_disposition = |line: &&str| line.to_ascii_lowercase().starts_with("content-disposition");
    let disposition = headers.lines().find(is_disposition)?;
    let file = parameter(disposition, "filename").filter(|name| !name.is_empty());
    // Some clients give the path that the file had on their own disk.
    let file = file.map(|path| match path.starts_with('/') || path.contains(":\\") {
        true => path.rsplit(['/', '\\']).next().unwrap_or(path),
        false => path,
    });
    let is_xml = |name: &&str| name.to_ascii_lowercase().ends_with(".xml");
    match parameter(disposition, "name") {
        Some("seda_message") => Some(file.filter(is_xml).unwrap_or("bordereau.xml").into()),
        _ => file.map(str::to_owned),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Before the first part, or in one that is not a file.
    Skipped,
    Headers,
    File,
    End,
}

struct Zipper {
    delimiter: Vec<u8>,
    pending: Vec<u8>,
    place: Place,
    files: usize,
    zip: ZipWriter<Vec<u8>>,
}

fn zip_error(error: io::Error) -> Error {
    chartrier_container::Error::from(error).into()
}

impl Zipper {
    fn push(&mut self, chunk: &[u8]) -> Result<Bytes> {
        let mut pending = std::mem::take(&mut self.pending);
        pending.extend_from_slice(chunk);
        let mut rest = &pending[..];
        while let taken @ 1.. = self.step(rest)? {
            rest = &rest[taken..];
        }
        self.pending = rest.to_vec();
        Ok(std::mem::take(self.zip.get_mut()).into())
    }

    /// Returns how many bytes it took: none if it needs more.
    fn step(&mut self, bytes: &[u8]) -> Result<usize> {
        match self.place {
            Place::End => Ok(bytes.len()),
            Place::Headers if bytes.starts_with(b"--") => {
                self.place = Place::End;
                Ok(bytes.len())
            }
            Place::Headers => self.start_part(bytes),
            Place::Skipped | Place::File => {
                let found = memmem::find(bytes, &self.delimiter);
                let end = found.unwrap_or(bytes.len().saturating_sub(self.delimiter.len()));
                if self.place == Place::File {
                    self.zip.write_all(&bytes[..end]).map_err(zip_error)?;
                }
                if found.is_none() {
                    return Ok(end);
                }
                self.place = Place::Headers;
                Ok(end + self.delimiter.len())
            }
        }
    }

    fn start_part(&mut self, bytes: &[u8]) -> Result<usize> {
        let found = memmem::find(bytes, b"\r\n\r\n");
        if found.unwrap_or(bytes.len()) > MAX_HEADER_BYTES || self.files > MAX_FILES {
            return Err(multipart_too_large(MAX_FILES, MAX_HEADER_BYTES).into());
        }
        let Some(end) = found else { return Ok(0) };
        self.place = Place::Skipped;
        if let Some(name) = entry_name(&String::from_utf8_lossy(&bytes[..end])) {
            self.zip.start_file(&name, Compression::Stored).map_err(zip_error)?;
            (self.place, self.files) = (Place::File, self.files + 1);
        }
        Ok(end + 4)
    }

    fn finish(self) -> Result<Bytes> {
        match self.place {
            Place::End => Ok(self.zip.finish().map_err(zip_error)?.into()),
            _ => Err(multipart_malformed().into()),
        }
    }
}

pub(crate) fn zipped<S: Stream<Item = Result<Bytes>> + Send + Unpin>(
    body: S,
    boundary: &str,
) -> impl Stream<Item = Result<Bytes>> + Send + Unpin + use<S> {
    let zipper = Zipper {
        delimiter: format!("\r\n--{boundary}").into_bytes(),
        // The first delimiter has no line before it.
        pending: b"\r\n".to_vec(),
        place: Place::Skipped,
        files: 0,
        zip: ZipWriter::new(Vec::new()),
    };
    Box::pin(stream::try_unfold(Some((body, zipper)), |state| async move {
        let Some((mut body, mut zipper)) = state else { return Ok(None) };
        Ok(Some(match body.next().await {
            Some(chunk) => (zipper.push(&chunk?)?, Some((body, zipper))),
            None => (zipper.finish()?, None),
        }))
    }))
}
