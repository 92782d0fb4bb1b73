//! Office files, which are zips of XML: Word, Excel, PowerPoint and OpenDocument.

mod open_document;
mod open_xml;
mod workbook;
mod xml;

use std::io::{BufRead, BufReader, Cursor};

use chartrier_container::Entry;

use crate::builder::Builder;
use crate::{Unreadable, damaged};

struct Package<'a> {
    bytes: &'a [u8],
    entries: Vec<Entry>,
}

impl Package<'_> {
    fn has(&self, name: &str) -> bool {
        self.entries.iter().any(|entry| entry.name == name)
    }

    /// The XML parts whose names start in this way, `slide2` before `slide10`.
    fn parts(&self, start: &str) -> impl Iterator<Item = Result<impl BufRead, Unreadable>> {
        let is_wanted =
            |entry: &&Entry| entry.name.starts_with(start) && entry.name.ends_with(".xml");
        let mut entries: Vec<&Entry> = self.entries.iter().filter(is_wanted).collect();
        entries.sort_by_key(|entry| (entry.name.len(), &entry.name));
        let open = |entry: &Entry| entry.open(Cursor::new(self.bytes)).map(BufReader::new);
        entries.into_iter().map(move |entry| open(entry).map_err(damaged))
    }
}

pub(crate) fn read(bytes: &[u8], builder: &mut Builder) -> Result<(), Unreadable> {
    let entries = chartrier_container::list(Cursor::new(bytes), false).map_err(damaged)?;
    let package = Package { bytes, entries };
    let has_folder = |folder| package.entries.iter().any(|entry| entry.name.starts_with(folder));
    if package.has("content.xml") && package.has("META-INF/manifest.xml") {
        open_document::read(&package, builder)
    } else if !package.has("[Content_Types].xml") {
        Err(Unreadable::Unsupported)
    } else if package.has("xl/workbook.xml") {
        workbook::read(bytes, builder)
    } else if has_folder("word/") || has_folder("ppt/") {
        open_xml::read(&package, builder)
    } else {
        Err(Unreadable::Unsupported)
    }
}

/// A password turns a Word, Excel or PowerPoint zip into a compound file with one known stream.
pub(crate) fn why_compound_is_unreadable(bytes: &[u8]) -> Unreadable {
    let stream: Vec<u8> = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
    // The entries of its directory start at multiples of 128 bytes.
    let is_encrypted = bytes.chunks(128).any(|entry| entry.starts_with(&stream));
    if is_encrypted { Unreadable::Encrypted } else { Unreadable::Unsupported }
}
