//! Turns a document in any usual encoding into UTF-8.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use chartrier_finding::Finding;
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::messages;

const CHUNK_BYTES: usize = 64 << 10;

/// How much of a document's start is searched for its XML declaration.
const DECLARATION_BYTES: usize = 1_024;

/// The document as UTF-8, without byte order mark or declared encoding, and with its lines unchanged.
///
/// Bytes that do not fit the encoding give an `InvalidData` error that wraps a [`Finding`].
pub fn utf8_reader(input: impl Read) -> impl BufRead {
    Utf8Reader {
        input,
        decoder: None,
        raw: Vec::new(),
        decoded: Vec::new(),
        unread: 0..0,
        is_malformed: false,
        has_ended: false,
    }
}

struct Utf8Reader<R> {
    input: R,
    decoder: Option<Decoder>,
    raw: Vec<u8>,
    decoded: Vec<u8>,
    unread: Range<usize>,
    is_malformed: bool,
    has_ended: bool,
}

impl<R: Read> Utf8Reader<R> {
    fn decode_chunk(&mut self) -> io::Result<()> {
        self.raw.clear();
        self.raw.reserve(CHUNK_BYTES);
        self.input.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut self.raw)?;
        let is_last = self.raw.len() < CHUNK_BYTES;
        let is_first = self.decoder.is_none();
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            none => {
                none.insert(encoding_of(&self.raw).map_err(invalid)?.new_decoder_with_bom_removal())
            }
        };
        let room = decoder.max_utf8_buffer_length_without_replacement(self.raw.len());
        self.decoded.resize(room.unwrap_or(4 * CHUNK_BYTES).max(self.decoded.len()), 0);
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&self.raw, &mut self.decoded, is_last);
        self.is_malformed = result != DecoderResult::InputEmpty;
        (self.unread, self.has_ended) = (0..written, is_last);
        if is_first && let Some((whole, _)) = declared_encoding(&self.decoded[..written]) {
            self.decoded[whole]
                .iter_mut()
                .filter(|byte| **byte != b'\n')
                .for_each(|byte| *byte = b' ');
        }
        Ok(())
    }
}

impl<R: Read> BufRead for Utf8Reader<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.unread.is_empty() {
            if self.is_malformed
                && let Some(decoder) = &self.decoder
            {
                return Err(invalid(messages::xml_wrong_encoding(decoder.encoding().name())));
            }
            if self.has_ended {
                break;
            }
            self.decode_chunk()?;
        }
        Ok(&self.decoded[self.unread.clone()])
    }

    fn consume(&mut self, amount: usize) {
        self.unread.start = self.unread.end.min(self.unread.start + amount);
    }
}

impl<R: Read> Read for Utf8Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

fn invalid(finding: Finding) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, finding)
}

fn encoding_of(start: &[u8]) -> Result<&'static Encoding, Finding> {
    if let Some((encoding, _)) = Encoding::for_bom(start) {
        return Ok(encoding);
    }
    match (start, declared_encoding(start)) {
        ([b'<', 0, ..], _) => Ok(UTF_16LE),
        ([0, b'<', ..], _) => Ok(UTF_16BE),
        (_, None) => Ok(UTF_8),
        // A declaration that was readable byte by byte is not in UTF-16, whatever it says.
        (_, Some((_, label))) => Encoding::for_label_no_replacement(label)
            .map(Encoding::output_encoding)
            .ok_or_else(|| messages::xml_unknown_encoding(String::from_utf8_lossy(label))),
    }
}

/// Where `encoding="label"` stands in the XML declaration, and the label.
fn declared_encoding(document: &[u8]) -> Option<(Range<usize>, &[u8])> {
    let head = &document[..document.len().min(DECLARATION_BYTES)];
    if !head.starts_with(b"<?xml") || !head.get(5)?.is_ascii_whitespace() {
        return None;
    }
    let declaration = &head[..head.iter().position(|byte| *byte == b'>')?];
    let start = declaration.windows(8).position(|word| word == b"encoding")?;
    let is_quote = |byte: &u8| matches!(byte, b'"' | b'\'');
    let open = start + declaration[start..].iter().position(is_quote)? + 1;
    let close = open + declaration[open..].iter().position(is_quote)?;
    Some((start..close + 1, &declaration[open..close]))
}
