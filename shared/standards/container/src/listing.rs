//! Recognising a container and listing its files, with the checks that zip and tar share.

use std::collections::HashSet;
use std::io::{Read, Seek, SeekFrom};

use serde::{Deserialize, Serialize};

use crate::entry::Locator;
use crate::limits::{MAX_ALL_NAMES_BYTES, MAX_ENTRIES, max_expanded_size};
use crate::{Entry, Error, messages, name, tar, zip};

/// A kind of container.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    Zip,
    Tar,
    TarGz,
    TarBz2,
}

impl Kind {
    /// Whether the container must go through a [`Decompressor`](crate::Decompressor) to be listed.
    pub fn is_compressed_tar(self) -> bool {
        matches!(self, Self::TarGz | Self::TarBz2)
    }
}

/// Tells the kind of a container from its first bytes, and rewinds the source.
pub fn recognise(mut source: impl Read + Seek) -> Result<Kind, Error> {
    let mut head = Vec::with_capacity(tar::BLOCK);
    source.rewind()?;
    source.by_ref().take(tar::BLOCK as u64).read_to_end(&mut head)?;
    source.rewind()?;
    match head.as_slice() {
        [] => Err(Error::unreadable(messages::container_empty())),
        block if tar::is_header(block) => Ok(Kind::Tar),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => Ok(Kind::Zip),
        [0x1f, 0x8b, ..] => Ok(Kind::TarGz),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => Ok(Kind::TarBz2),
        block => Err(Error::unreadable(tar::why_not_a_header(block))),
    }
}

/// Checks a zip or a plain tar and lists its files, in the order in which they are stored.
///
/// With `strict`, a name may only hold ASCII letters, digits and `-_.@`.
pub fn list(source: impl Read + Seek, strict: bool) -> Result<Vec<Entry>, Error> {
    Ok(read(source, Listing { strict, ..Listing::default() })?.entries)
}

/// The same, not strictly, with the folders that have an entry of their own. One of them is enough.
pub fn list_with_folders(source: impl Read + Seek) -> Result<(Vec<Entry>, Vec<String>), Error> {
    let listing = read(source, Listing { folders: Some(Vec::new()), ..Listing::default() })?;
    Ok((listing.entries, listing.folders.unwrap_or_default()))
}

fn read(mut source: impl Read + Seek, mut listing: Listing) -> Result<Listing, Error> {
    let kind = recognise(&mut source)?;
    let length = source.seek(SeekFrom::End(0))?;
    match kind {
        Kind::Zip => zip::list(&mut source, length, &mut listing)?,
        Kind::Tar => tar::list(&mut source, length, &mut listing)?,
        Kind::TarGz | Kind::TarBz2 => return Err(Error::unreadable(messages::container_unknown())),
    }
    listing.finish(length)
}

/// The files found so far.
#[derive(Default)]
pub(crate) struct Listing {
    pub(crate) entries: Vec<Entry>,
    /// None if they are not wanted.
    folders: Option<Vec<String>>,
    strict: bool,
    seen: u64,
    name_bytes: u64,
}

impl Listing {
    /// Counts a header, whatever it describes.
    pub(crate) fn count(&mut self) -> Result<(), Error> {
        self.seen += 1;
        check_count(self.seen)
    }

    pub(crate) fn add_folder(&mut self, name: String) -> Result<(), Error> {
        let name = name::normalise(name, self.strict).map_err(Error::unsafe_entry)?;
        if let Some(folders) = &mut self.folders {
            self.name_bytes += name.len() as u64;
            folders.push(name);
        }
        self.check_names()
    }

    fn check_names(&self) -> Result<(), Error> {
        match self.name_bytes > MAX_ALL_NAMES_BYTES {
            true => Err(Error::unsafe_entry(messages::names_too_large(MAX_ALL_NAMES_BYTES))),
            false => Ok(()),
        }
    }

    pub(crate) fn add_file(&mut self, name: String, size: u64, at: Locator) -> Result<(), Error> {
        let name = name::normalise_file(name, self.strict).map_err(Error::unsafe_entry)?;
        self.name_bytes += name.len() as u64;
        self.check_names()?;
        self.entries.push(Entry { name, size, locator: at });
        Ok(())
    }

    fn finish(self, packed_size: u64) -> Result<Self, Error> {
        if self.entries.is_empty() && self.folders.iter().flatten().all(String::is_empty) {
            return Err(Error::unreadable(messages::container_empty()));
        }
        let limit = max_expanded_size(packed_size);
        let mut expanded = 0u64;
        let mut names = HashSet::with_capacity(self.entries.len());
        for Entry { name, size, .. } in &self.entries {
            expanded = expanded.saturating_add(*size);
            if expanded > limit {
                return Err(Error::unsafe_entry(messages::extreme_expansion(limit).in_file(name)));
            }
            if !names.insert(name.as_str()) {
                return Err(Error::unsafe_entry(messages::entry_duplicate().in_file(name)));
            }
        }
        Ok(self)
    }
}

pub(crate) fn check_count(entries: u64) -> Result<(), Error> {
    if entries > MAX_ENTRIES {
        return Err(Error::unsafe_entry(messages::too_many_entries(MAX_ENTRIES)));
    }
    Ok(())
}
