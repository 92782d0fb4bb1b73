use std::fs::File;
use std::io::{self, Read, Seek};

use chartrier_container::{Decompressor, Error, Package, list, recognise};
use chartrier_finding::Finding;
use chartrier_seda::utf8_reader;

use crate::messages;

/// The manifest, in UTF-8, of a file that is a SIP or a manifest.
pub fn open_manifest(mut file: File) -> Result<Box<dyn Read>, Finding> {
    let opened = starts_as_xml(&mut file).map_err(Error::from).and_then(|is_xml| {
        if is_xml { Ok(Box::new(utf8_reader(file)) as _) } else { open_in_package(file) }
    });
    opened.map_err(explain)
}

pub(crate) fn explain(error: impl Into<Error>) -> Finding {
    match error.into() {
        Error::Refused(_, finding) => finding,
        Error::Io(error) => messages::editor_unreadable(error),
    }
}

fn starts_as_xml(file: &mut File) -> io::Result<bool> {
    const BEFORE_MARKUP: &[u8] = b" \t\r\n\0\xEF\xBB\xBF\xFE\xFF";
    let mut head = Vec::new();
    file.rewind()?;
    file.take(512).read_to_end(&mut head)?;
    file.rewind()?;
    Ok(head.iter().find(|byte| !BEFORE_MARKUP.contains(byte)) == Some(&b'<'))
}

fn open_in_package(mut file: File) -> Result<Box<dyn Read>, Error> {
    if recognise(&mut file)?.is_compressed_tar() {
        let mut plain = tempfile::tempfile()?;
        io::copy(&mut Decompressor::new(file)?, &mut plain)?;
        file = plain;
    }
    let package = Package::new(list(&mut file, false)?, false);
    let package = package
        .map_err(|finding| Error::Refused(chartrier_container::Refusal::NotAContainer, finding))?;
    Ok(Box::new(utf8_reader(package.manifest().open(file)?)))
}
