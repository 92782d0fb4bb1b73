//! Listing a zip from its central directory.

mod directory;

use std::io::{Read, Seek, SeekFrom};

use directory::{Directory, Record};

use crate::entry::{Locator, Method};
use crate::limits::MAX_DEFLATE_RATIO;
use crate::listing::Listing;
use crate::name::shown;
use crate::source::little_endian;
use crate::{Entry, Error, messages};

pub(crate) const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
pub(crate) const CENTRAL_HEADER: &[u8] = b"PK\x01\x02";
pub(crate) const END: &[u8] = b"PK\x05\x06";
pub(crate) const END_64: &[u8] = b"PK\x06\x06";
pub(crate) const END_64_LOCATOR: &[u8] = b"PK\x06\x07";
pub(crate) const EXTRA_64: u16 = 1;
/// A 32-bit field with this value has its real one in a zip64 field.
pub(crate) const SATURATED: u64 = 0xffff_ffff;
pub(crate) const UNIX_FILE: u64 = 0o100_000;

const LOCAL_HEADER_BYTES: u64 = 30;
const UNIX_FOLDER: u64 = 0o040_000;
const FLAGS_ENCRYPTED: u64 = 0x41;

pub(crate) fn list(
    source: &mut (impl Read + Seek),
    length: u64,
    listing: &mut Listing,
) -> Result<(), Error> {
    let directory = Directory::find(source, length)?;
    directory.visit(source, |record| {
        if !matches!(record.unix_type, 0 | UNIX_FILE | UNIX_FOLDER) {
            let finding = messages::entry_not_a_file().in_file(shown(&record.name));
            return Err(Error::unsafe_entry(finding));
        }
        let named_as_folder = record.name.ends_with(['/', '\\']);
        if record.size == 0 && (named_as_folder || record.unix_type == UNIX_FOLDER) {
            return listing.add_folder(record.name);
        }
        let locator = locate(&record, directory.offset)?;
        listing.add_file(record.name, record.size, locator)
    })?;
    keep_apart(&mut listing.entries, directory.offset)
}

/// The readable entries of any zip whose names, as written, `wanted` accepts.
///
/// This is for looking inside a document: none of a package's rules apply.
pub fn find_in_zip(
    mut source: impl Read + Seek,
    mut wanted: impl FnMut(&str) -> bool,
) -> Result<Vec<Entry>, Error> {
    let length = source.seek(SeekFrom::End(0))?;
    let directory = Directory::find(&mut source, length)?;
    let mut entries = Vec::new();
    directory.visit(&mut source, |record| {
        if wanted(&record.name)
            && let Ok(locator) = locate(&record, directory.offset)
        {
            entries.push(Entry { name: record.name, size: record.size, locator });
        }
        Ok(())
    })?;
    Ok(entries)
}

fn locate(record: &Record, directory_offset: u64) -> Result<Locator, Error> {
    let &Record { stored, size, offset, crc, .. } = record;
    let here = |finding: chartrier_finding::Finding| finding.in_file(shown(&record.name));
    if record.flags & FLAGS_ENCRYPTED != 0 {
        return Err(Error::unreadable(here(messages::entry_encrypted())));
    }
    let method = match record.method {
        0 => Method::Stored,
        // Some writers give an empty file a method and no data.
        8 | 9 | 12 if stored == 0 => Method::Stored,
        8 => Method::Deflate,
        9 => Method::Deflate64,
        12 => Method::Bzip2,
        other => return Err(Error::unreadable(here(messages::entry_method_unsupported(other)))),
    };
    if method == Method::Stored && stored != size {
        return Err(Error::unreadable(here(messages::entry_size_differs())));
    }
    let limit = stored.saturating_mul(MAX_DEFLATE_RATIO);
    if method == Method::Deflate && size > limit {
        return Err(Error::unsafe_entry(here(messages::extreme_expansion(limit))));
    }
    let room = directory_offset.saturating_sub(offset);
    if stored.saturating_add(LOCAL_HEADER_BYTES) > room {
        return Err(Error::unreadable(here(messages::entry_corrupt())));
    }
    Ok(Locator::Zip { offset, room, stored, method, crc })
}

/// Sorts the entries by offset and confines each to the bytes before the next.
fn keep_apart(entries: &mut [Entry], mut next_offset: u64) -> Result<(), Error> {
    entries.sort_unstable_by_key(Entry::offset);
    for entry in entries.iter_mut().rev() {
        if let Locator::Zip { offset, room, stored, .. } = &mut entry.locator {
            *room = next_offset - *offset;
            if *stored + LOCAL_HEADER_BYTES > *room {
                return Err(Error::unsafe_entry(messages::entry_overlaps().in_file(&entry.name)));
            }
            next_offset = *offset;
        }
    }
    Ok(())
}

/// Reads past a local header, which may take at most `room` bytes.
pub(crate) fn skip_local_header(
    source: &mut impl Read,
    room: u64,
    name: &str,
) -> Result<(), Error> {
    let mut header = [0; LOCAL_HEADER_BYTES as usize];
    source.read_exact(&mut header)?;
    if !header.starts_with(LOCAL_HEADER) {
        return Err(Error::unreadable(messages::entry_corrupt().in_file(name)));
    }
    let rest = little_endian(&header[26..28]) + little_endian(&header[28..30]);
    if LOCAL_HEADER_BYTES + rest > room {
        return Err(Error::unsafe_entry(messages::entry_overlaps().in_file(name)));
    }
    Ok(source.read_exact(&mut vec![0; rest as usize])?)
}
