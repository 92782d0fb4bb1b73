//! Listing a plain tar: v7, ustar, GNU and pax.

use std::io::{Read, Seek};

use chartrier_finding::Finding;

use crate::entry::Locator;
use crate::limits::MAX_TAR_EXTENSION_BYTES;
use crate::listing::Listing;
use crate::name::shown;
use crate::source::read_at;
use crate::{Error, code_page, messages};

pub(crate) const BLOCK: usize = 512;
const CHECKSUM: std::ops::Range<usize> = 148..156;

pub(crate) fn is_header(block: &[u8]) -> bool {
    if block.len() != BLOCK {
        return false;
    }
    // The checksum counts its own field as spaces; old writers added signed bytes.
    let summed = || block[..CHECKSUM.start].iter().chain(&[b' '; 8]).chain(&block[CHECKSUM.end..]);
    number(&block[CHECKSUM]).is_some_and(|declared| {
        declared == summed().map(|&byte| u64::from(byte)).sum::<u64>()
            || declared as i64 == summed().map(|&byte| i64::from(byte as i8)).sum::<i64>()
    })
}

/// Why a container cannot start with this block.
pub(crate) fn why_not_a_header(block: &[u8]) -> Finding {
    if block.len() == BLOCK && is_end(block) {
        messages::container_empty()
    } else {
        messages::container_unknown()
    }
}

fn is_end(block: &[u8]) -> bool {
    block.iter().all(|&byte| byte == 0)
}

pub(crate) fn declared_size(header: &[u8]) -> Option<u64> {
    number(&header[124..136])
}

/// The bytes that data of this size takes, padding included.
pub(crate) fn padded(size: u64) -> u64 {
    size.checked_next_multiple_of(BLOCK as u64).unwrap_or(u64::MAX)
}

/// An octal field, or GNU's base-256 form.
fn number(field: &[u8]) -> Option<u64> {
    if let [0x80, digits @ ..] = field {
        let push = |number: u64, &byte: &u8| number.checked_mul(256)?.checked_add(byte.into());
        return digits.iter().try_fold(0, push);
    }
    match std::str::from_utf8(until_nul(field)).ok()?.trim() {
        "" => Some(0),
        digits => u64::from_str_radix(digits, 8).ok(),
    }
}

fn until_nul(field: &[u8]) -> &[u8] {
    field.split(|&byte| byte == 0).next().unwrap_or(field)
}

fn header_name(header: &[u8]) -> String {
    let name = until_nul(&header[..100]);
    match until_nul(&header[345..500]) {
        prefix @ [_, ..] if &header[257..263] == b"ustar\0" => {
            code_page::decode(&[prefix, name].join(&b'/'))
        }
        _ => code_page::decode(name),
    }
}

/// What extended headers say of the entry that follows them.
#[derive(Default)]
struct Extension {
    name: Option<String>,
    size: Option<u64>,
    sparse: bool,
}

impl Extension {
    /// Reads records of the form `LENGTH key=value\n`.
    fn read_pax(&mut self, mut data: &[u8]) -> Option<()> {
        while data.first().is_some_and(|&byte| byte != 0) {
            let space = data.iter().position(|&byte| byte == b' ')?;
            let length = std::str::from_utf8(&data[..space]).ok()?.parse().ok()?;
            let (record, rest) = data.split_at_checked(length)?;
            let pair = record.get(space + 1..)?.strip_suffix(b"\n")?;
            if let Some(path) = pair.strip_prefix(b"path=") {
                self.name = Some(code_page::decode(path));
            } else if let Some(size) = pair.strip_prefix(b"size=") {
                self.size = Some(std::str::from_utf8(size).ok()?.parse().ok()?);
            }
            self.sparse |= pair.starts_with(b"GNU.sparse.");
            data = rest;
        }
        Some(())
    }
}

pub(crate) fn list(
    source: &mut (impl Read + Seek),
    length: u64,
    listing: &mut Listing,
) -> Result<(), Error> {
    let (mut position, mut header, mut extension) = (0u64, [0; BLOCK], Extension::default());
    loop {
        let offset = position.saturating_add(BLOCK as u64);
        if offset > length {
            return Err(Error::unreadable(messages::container_truncated()));
        }
        read_at(source, position, &mut header)?;
        if is_end(&header) {
            return Ok(());
        }
        let corrupt = || Error::unreadable(messages::tar_header_corrupt(position));
        let size = declared_size(&header).filter(|_| is_header(&header)).ok_or_else(corrupt)?;
        let taken = match header[156] {
            kind @ (b'L' | b'K' | b'x' | b'X' | b'g' | b'V') => {
                let data = read_extension(source, size, length - offset)?;
                match kind {
                    b'L' if extension.name.is_none() => {
                        extension.name = Some(code_page::decode(until_nul(&data)));
                    }
                    b'x' | b'X' => extension.read_pax(&data).ok_or_else(corrupt)?,
                    _ => listing.count()?,
                }
                size
            }
            _ => {
                let extension = std::mem::take(&mut extension);
                let size = extension.size.unwrap_or(size);
                add(listing, &header, extension, offset..length, size)?
            }
        };
        position = offset.saturating_add(padded(taken));
    }
}

/// Reads the data that follows an extended header.
fn read_extension(source: &mut impl Read, size: u64, available: u64) -> Result<Vec<u8>, Error> {
    if size > MAX_TAR_EXTENSION_BYTES {
        return Err(Error::unsafe_entry(messages::tar_header_too_large(MAX_TAR_EXTENSION_BYTES)));
    }
    if size > available {
        return Err(Error::unreadable(messages::container_truncated()));
    }
    let mut data = vec![0; size as usize];
    source.read_exact(&mut data)?;
    Ok(data)
}

/// Lists one entry whose data may lie in `rest`, and returns the size of that data.
fn add(
    listing: &mut Listing,
    header: &[u8],
    extension: Extension,
    rest: std::ops::Range<u64>,
    size: u64,
) -> Result<u64, Error> {
    listing.count()?;
    let name = extension.name.unwrap_or_else(|| header_name(header));
    let is_file = matches!(header[156], 0 | b'0' | b'7') && !extension.sparse;
    if header[156] == b'5' || is_file && size == 0 && name.ends_with('/') {
        listing.add_folder(name).map(|()| 0)
    } else if !is_file {
        Err(Error::unsafe_entry(messages::entry_not_a_file().in_file(shown(&name))))
    } else if size > rest.end - rest.start {
        Err(Error::unreadable(messages::container_truncated().in_file(shown(&name))))
    } else {
        listing.add_file(name, size, Locator::Tar { offset: rest.start }).map(|()| size)
    }
}
