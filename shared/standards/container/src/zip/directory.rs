//! The central directory of a zip: where it lies, and its records one after the other.

use std::io::{BufRead, Read, Seek, SeekFrom};

use super::{CENTRAL_HEADER, END, END_64, END_64_LOCATOR, EXTRA_64, SATURATED};
use crate::source::{Span, blame, little_endian, read_at};
use crate::{Error, code_page, listing, messages};

const END_BYTES: usize = 22;
const END_64_BYTES: usize = 56;
const LOCATOR_BYTES: usize = 20;
const EXTRA_UNICODE_PATH: u16 = 0x7075;

pub(super) struct Directory {
    pub(super) offset: u64,
    size: u64,
    records: u64,
}

/// What the directory says of one entry.
pub(super) struct Record {
    pub(super) name: String,
    pub(super) flags: u64,
    pub(super) method: u64,
    pub(super) crc: u32,
    pub(super) stored: u64,
    pub(super) size: u64,
    pub(super) offset: u64,
    /// The file type bits of `st_mode`, or zero.
    pub(super) unix_type: u64,
}

fn corrupt() -> Error {
    Error::unreadable(messages::zip_directory_corrupt())
}

impl Directory {
    pub(super) fn find(source: &mut (impl Read + Seek), length: u64) -> Result<Self, Error> {
        // Most zips have no comment, so a short tail is tried first.
        for reach in [1024, LOCATOR_BYTES + END_BYTES + 0xffff] {
            let start = length.saturating_sub(reach as u64);
            let mut tail = vec![0; (length - start) as usize];
            read_at(source, start, &mut tail)?;
            let first = if start == 0 { 0 } else { LOCATOR_BYTES };
            let is_end = |&at: &usize| {
                tail[at..].starts_with(END)
                    && at + END_BYTES + little_endian(&tail[at + 20..at + 22]) as usize
                        <= tail.len()
            };
            if let Some(at) = (first..(tail.len() + 1).saturating_sub(END_BYTES)).rfind(is_end) {
                return Self::read_end(source, &tail, at, start + at as u64);
            }
        }
        Err(Error::unreadable(messages::container_truncated()))
    }

    fn read_end(
        source: &mut (impl Read + Seek),
        tail: &[u8],
        at: usize,
        mut end_offset: u64,
    ) -> Result<Self, Error> {
        let locator = at.checked_sub(LOCATOR_BYTES).map(|start| &tail[start..at]);
        let mut end_64 = [0; END_64_BYTES];
        let fields = match locator.filter(|locator| locator.starts_with(END_64_LOCATOR)) {
            None => [4..6, 10..12, 12..16, 16..20].map(|field| &tail[at..][field]),
            Some(locator) => {
                let offset = little_endian(&locator[8..16]);
                if offset.saturating_add(END_64_BYTES as u64) > end_offset {
                    return Err(corrupt());
                }
                read_at(source, offset, &mut end_64)?;
                if !end_64.starts_with(END_64) {
                    return Err(corrupt());
                }
                end_offset = offset;
                [16..20, 32..40, 40..48, 48..56].map(|field| &end_64[field])
            }
        };
        let [disk, records, size, offset] = fields.map(little_endian);
        if disk != 0 {
            return Err(Error::unreadable(messages::zip_split()));
        }
        listing::check_count(records)?;
        // A gap would mean that this end record belongs to a zip stored inside a truncated one.
        if offset.checked_add(size) != Some(end_offset) {
            return Err(corrupt());
        }
        Ok(Self { offset, size, records })
    }

    pub(super) fn visit(
        &self,
        source: &mut (impl Read + Seek),
        mut visit: impl FnMut(Record) -> Result<(), Error>,
    ) -> Result<(), Error> {
        source.seek(SeekFrom::Start(self.offset))?;
        let mut reader = Span::new(source, self.size).buffered();
        let failed = |error| blame(error, messages::zip_directory_corrupt);
        let (mut header, mut rest, mut records) = ([0; 46], Vec::new(), 0u64);
        while !reader.fill_buf().map_err(failed)?.is_empty() {
            reader.read_exact(&mut header).map_err(failed)?;
            let [name, extra, comment] =
                [28, 30, 32].map(|at| little_endian(&header[at..at + 2]) as usize);
            rest.resize(name + extra + comment, 0);
            reader.read_exact(&mut rest).map_err(failed)?;
            let record = Record::parse(&header, &rest[..name], &rest[name..name + extra]);
            records += 1;
            listing::check_count(records)?;
            visit(record.ok_or_else(corrupt)?)?;
        }
        // Some writers let the 16-bit count wrap or saturate instead of using zip64.
        let agrees = [records, records & 0xffff, records.min(0xffff)].contains(&self.records);
        if agrees { Ok(()) } else { Err(corrupt()) }
    }
}

impl Record {
    fn parse(header: &[u8; 46], name: &[u8], extra: &[u8]) -> Option<Self> {
        let field = |at: usize, bytes: usize| little_endian(&header[at..at + bytes]);
        let mut wide = extra_field(extra, EXTRA_64).map(|data| data.chunks_exact(8));
        let mut widened = |at: usize| match (field(at, 4), &mut wide) {
            (SATURATED, Some(wide)) => wide.next().map(little_endian),
            (narrow, _) => Some(narrow),
        };
        let (size, stored, offset) = (widened(24)?, widened(20)?, widened(42)?);
        let made_on_unix = matches!(header[5], 3 | 19);
        header.starts_with(CENTRAL_HEADER).then(|| Self {
            name: code_page::decode(unicode_path(extra, name).unwrap_or(name)),
            flags: field(8, 2),
            method: field(10, 2),
            crc: field(16, 4) as u32,
            stored,
            size,
            offset,
            unix_type: if made_on_unix { field(40, 2) & 0o170_000 } else { 0 },
        })
    }
}

fn extra_field(mut extra: &[u8], wanted: u16) -> Option<&[u8]> {
    loop {
        let (header, rest) = extra.split_at_checked(4)?;
        let (data, rest) = rest.split_at_checked(little_endian(&header[2..]) as usize)?;
        if header[..2] == wanted.to_le_bytes() {
            return Some(data);
        }
        extra = rest;
    }
}

/// The UTF-8 name that some tools add beside a name in a code page.
fn unicode_path<'a>(extra: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    let (header, path) = extra_field(extra, EXTRA_UNICODE_PATH)?.split_at_checked(5)?;
    (header[1..] == crc32fast::hash(name).to_le_bytes() && !path.is_empty()).then_some(path)
}
