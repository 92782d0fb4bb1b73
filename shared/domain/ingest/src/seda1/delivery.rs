//! Finds the message and its files in a container, and converts the message.

use std::io::{self, Cursor, Read, Seek};

use chartrier_container::{Entry, Error as ContainerError, Package, recognise};
use chartrier_core::logbook::Outcome;
use chartrier_core::{Error, Result};
use chartrier_holdings::referential::{BUILT_IN_AGENCY, BUILT_IN_INGEST_CONTRACT};
use chartrier_seda::SedaVersion;
use chartrier_seda::seda1::{Conversion, Located, Message, Options, Root, Version};
use serde::{Deserialize, Serialize};

use crate::container::each_chunk;
use crate::digest::{Algorithm, Digests};
use crate::task::Task;
use crate::verdict::Verdicts;

/// How many XML files are opened in search of the message.
const MOST_TRIED: usize = 1000;
/// Enough to recognise a container.
const HEAD_BYTES: u64 = 512;

/// For a manifest that is checked and not kept.
pub(super) const FOR_CHECKS: Options = Options {
    version: SedaVersion::V2_2,
    agency: BUILT_IN_AGENCY,
    contract: BUILT_IN_INGEST_CONTRACT,
    marks_lines: true,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Delivery {
    pub(crate) version: Version,
    pub(crate) message: Entry,
    /// The container of the files, if they came in one beside the message.
    pub(crate) attachments: Option<Entry>,
}

pub(super) fn read_fault(error: io::Error) -> Error {
    ContainerError::from(error).into()
}

impl Delivery {
    /// `None` for any other package, and when `strict`, since Vitam refuses these versions.
    pub(crate) fn find(
        mut source: impl Read + Seek,
        entries: &[Entry],
        strict: bool,
    ) -> Result<Option<Self>> {
        let candidates = if strict { Vec::new() } else { Package::possible_messages(entries) };
        for entry in candidates.into_iter().take(MOST_TRIED) {
            let root = entry.open(&mut source).and_then(|xml| Ok(Root::of(xml)?));
            match root {
                Ok(Root { is_transfer: true, version: Some(version) }) => {
                    let mut delivery = Self { version, message: entry.clone(), attachments: None };
                    delivery.attachments = delivery.lone_container(source, entries)?;
                    return Ok(Some(delivery));
                }
                Ok(Root { is_transfer: true, .. }) => break,
                Err(ContainerError::Io(error)) => return Err(error.into()),
                // A corrupt file is reported by whatever reads it next.
                _ => {}
            }
        }
        Ok(None)
    }

    /// The only other file, if it is a container and is not itself a document.
    fn lone_container(
        &self,
        mut source: impl Read + Seek,
        entries: &[Entry],
    ) -> Result<Option<Entry>> {
        let package = self.package(entries.to_vec());
        let mut files = package.content().iter().filter(|file| !package.is_ignorable(file));
        let (Some(file), None) = (files.next(), files.next()) else { return Ok(None) };
        let mut head = Vec::new();
        file.open(&mut source)?.take(HEAD_BYTES).read_to_end(&mut head).map_err(read_fault)?;
        if recognise(Cursor::new(head)).is_err() {
            return Ok(None);
        }
        let message = Message::read(self.message.open(source)?).map_err(read_fault)?;
        let is_document = message.is_ok_and(|message| {
            message.file_names().any(|name| package.resolve_attachment(name).is_ok())
        });
        Ok((!is_document).then(|| file.clone()))
    }

    /// `entries` are those of the container that holds the files.
    pub(crate) fn package(&self, mut entries: Vec<Entry>) -> Package {
        entries.retain(|entry| self.attachments.is_some() || *entry != self.message);
        Package::of_message(self.message.clone(), entries)
    }
}

/// `uri_of` names each file in the manifest. A file that has no digest is read here for one.
pub(super) fn convert(
    message: &Message,
    options: &Options,
    package: &Package,
    mut container: impl Read + Seek,
    mut uri_of: impl FnMut(&Entry) -> String,
) -> Result<Conversion> {
    let mut buffer = Vec::new();
    let mut sha512 = |entry: &Entry| {
        let mut digests = Digests::new(Algorithm::Sha512);
        each_chunk(entry.open(&mut container)?, &mut buffer, |chunk| {
            digests.update(chunk);
            Ok(())
        })?;
        Ok::<_, Error>(digests.finish().sha512)
    };
    let conversion = message.convert(options, |name, needs_digest| {
        let Ok(entry) = package.resolve_attachment(name) else { return Ok(as_named(name)) };
        let sha512 = needs_digest.then(|| sha512(entry)).transpose().map_err(io::Error::other)?;
        Ok(Located { uri: uri_of(entry), sha512 })
    });
    Ok(conversion?)
}

/// For a file that is not at hand.
pub(super) fn as_named(name: &str) -> Located {
    Located { uri: name.into(), sha512: None }
}

/// Notes what a conversion found in the message of this name, and returns its manifest.
pub(super) fn note_findings(
    conversion: Conversion,
    name: &str,
    flaws: Outcome,
    verdicts: &mut Verdicts,
) -> Vec<u8> {
    for finding in conversion.errors {
        verdicts.refuse_as(Task::Seda, "NOT_XSD_VALID", finding.in_file(name));
    }
    for finding in conversion.warnings {
        verdicts.note(Task::Seda, flaws, None, finding.in_file(name));
    }
    conversion.manifest
}
