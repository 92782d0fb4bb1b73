//! Keeping, of an object that streams past, the bytes that signatures need.
//!
//! A small object is kept whole. Of a larger one the probe keeps the head, the tail, and excerpts
//! around the literals that the signatures begun in the head still wait for.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use aho_corasick::{AhoCorasick, MatchKind};

use crate::{Identification, Identifier};

/// The largest object that is kept whole.
const WHOLE_BYTES: usize = 1 << 20;
/// What is kept at each end of a larger object.
const END_BYTES: usize = 256 << 10;
/// What is kept on each side of an awaited literal.
const MARGIN_BYTES: usize = 1024;
const MAX_EXCERPTS_PER_LITERAL: u8 = 16;
const MAX_ALL_EXCERPTS_BYTES: usize = 1 << 20;
/// Shorter literals would occur by coincidence in any large object.
const MIN_LITERAL_BYTES: usize = 4;
const MAX_LITERALS: usize = 1024;

/// Takes one object chunk by chunk, and then tells its format.
pub struct Probe<'a> {
    identifier: &'a Identifier,
    /// The latest bytes: the whole object until `middle` exists.
    recent: Vec<u8>,
    middle: Option<Middle>,
}

impl Identifier {
    /// Starts the identification of one object.
    pub fn probe(&self) -> Probe<'_> {
        Probe { identifier: self, recent: Vec::new(), middle: None }
    }

    /// Identifies an object at rest. Its middle is skipped when no signature could need it.
    pub fn identify(
        &self,
        file_name: &str,
        mut source: impl Read + Seek,
    ) -> io::Result<Option<Identification<'_>>> {
        let length = source.seek(SeekFrom::End(0))?;
        source.rewind()?;
        let mut probe = self.probe();
        probe.recent.reserve(length.min(WHOLE_BYTES as u64) as usize + 1);
        loop {
            let room = (WHOLE_BYTES + 1 - probe.recent.len()) as u64;
            if (source.by_ref().take(room).read_to_end(&mut probe.recent)? as u64) < room {
                return probe.finish(file_name, || Ok(source));
            }
            let tail = length.saturating_sub(END_BYTES as u64);
            if probe.discard_middle().literals.is_none() && source.stream_position()? < tail {
                source.seek(SeekFrom::Start(tail))?;
                probe.recent.clear();
            }
        }
    }
}

impl<'a> Probe<'a> {
    /// Takes the next bytes of the object. How it is cut into chunks makes no difference.
    pub fn update(&mut self, mut chunk: &[u8]) {
        while !chunk.is_empty() {
            let (taken, rest) =
                chunk.split_at(chunk.len().min(WHOLE_BYTES + 1 - self.recent.len()));
            self.recent.extend_from_slice(taken);
            chunk = rest;
            if self.recent.len() > WHOLE_BYTES {
                self.discard_middle();
            }
        }
    }

    /// The object's format, or `None` if it is unidentified.
    ///
    /// `reopen` must give the whole object. It is called only for a zip or OLE2 object of more than
    /// 1 MiB, and it and its reader are the only sources of errors.
    pub fn finish<R: Read + Seek>(
        self,
        file_name: &str,
        reopen: impl FnOnce() -> io::Result<R>,
    ) -> io::Result<Option<Identification<'a>>> {
        let Self { identifier, recent, middle } = self;
        let Some(mut middle) = middle else {
            return identifier.decide(&recent, file_name, || Ok(Cursor::new(&recent)));
        };
        let tail = middle.sift(&recent);
        middle.kept.extend_from_slice(&recent[tail..]);
        identifier.decide(&middle.kept, file_name, reopen)
    }

    /// Discards the recent bytes that cannot be part of the tail.
    fn discard_middle(&mut self) -> &Middle {
        let middle = self.middle.get_or_insert_with(|| {
            let middle = Middle::new(self.identifier, &self.recent[..END_BYTES]);
            // The overlap keeps whole what straddles the end of the head.
            self.recent.drain(..END_BYTES - 2 * MARGIN_BYTES);
            middle
        });
        let tail = middle.sift(&self.recent);
        self.recent.drain(..tail);
        middle
    }
}

/// What is kept of the bytes before the tail.
struct Middle {
    /// The head, then the excerpts.
    kept: Vec<u8>,
    literals: Option<AhoCorasick>,
    /// How many excerpts each literal has had.
    excerpts: Vec<u8>,
}

impl Middle {
    fn new(identifier: &Identifier, head: &[u8]) -> Self {
        let mut awaited = identifier.awaited(head);
        awaited.retain(|literal| (MIN_LITERAL_BYTES..=MARGIN_BYTES).contains(&literal.len()));
        awaited.sort_unstable();
        awaited.dedup();
        awaited.truncate(MAX_LITERALS);
        let build =
            || AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(&awaited);
        let literals = if awaited.is_empty() { None } else { build().ok() };
        Self { kept: head.to_vec(), literals, excerpts: vec![0; awaited.len()] }
    }

    /// Keeps the excerpts that `recent` holds before its tail, and returns where that tail starts.
    fn sift(&mut self, recent: &[u8]) -> usize {
        let (tail, mut copied) = (recent.len().saturating_sub(END_BYTES), 0);
        // A literal just inside the tail has part of its margin before it.
        let searched = &recent[..recent.len().min(tail + 2 * MARGIN_BYTES)];
        for hit in self.literals.iter().flat_map(|literals| literals.find_iter(searched)) {
            let start = hit.start().saturating_sub(MARGIN_BYTES).max(copied);
            let end = (hit.end() + MARGIN_BYTES).min(recent.len());
            let excerpts = &mut self.excerpts[hit.pattern()];
            let has_room = self.kept.len() < END_BYTES + MAX_ALL_EXCERPTS_BYTES;
            if start < end && *excerpts < MAX_EXCERPTS_PER_LITERAL && has_room {
                *excerpts += 1;
                self.kept.extend_from_slice(&recent[start..end]);
                copied = end;
            }
        }
        tail.max(copied)
    }
}
