//! A SEDA 1 package outside any archive: to check it, to learn what it names, or to convert it.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

use chartrier_container::{Compression, Decompressor, Package, ZipWriter, list, recognise};
use chartrier_core::Result;
use chartrier_core::store::layout;
use chartrier_finding::Finding;
use chartrier_seda::seda1::{Conversion, Message, Options};
use chartrier_seda::{Header, ReadOptions, validate_manifest};

use super::Delivery;
use super::delivery::{FOR_CHECKS, as_named, convert, read_fault};

const LONGEST_EXTENSION: usize = 16;

pub struct Seda1Package {
    pub(crate) delivery: Delivery,
    message: Message,
    /// The zip or the plain tar of its files.
    pub(crate) container: File,
    pub(crate) package: Package,
}

fn spooled(mut bytes: impl Read) -> Result<File> {
    let mut file = tempfile::tempfile()?;
    io::copy(&mut bytes, &mut file).map_err(read_fault)?;
    file.rewind()?;
    Ok(file)
}

impl Seda1Package {
    /// `source` is a zip or a plain tar. `None` if it is not such a package.
    pub fn open(source: &File, strict: bool) -> Result<Option<Self>> {
        let mut entries = list(BufReader::new(source), strict)?;
        let Some(delivery) = Delivery::find(source, &entries, strict)? else { return Ok(None) };
        let message = Message::read(delivery.message.open(source)?).map_err(read_fault)?;
        let message = message.map_err(|finding| finding.in_file(&delivery.message.name))?;
        let mut container = source.try_clone()?;
        if let Some(attachments) = &delivery.attachments {
            container = spooled(attachments.open(source)?)?;
            if recognise(&container)?.is_compressed_tar() {
                container = spooled(Decompressor::new(BufReader::new(&container))?)?;
            }
            entries = list(BufReader::new(&container), strict)?;
        }
        Ok(Some(Self { package: delivery.package(entries), delivery, message, container }))
    }

    /// The header that its ingest will check, and the ids of the rules that its units will bear.
    pub fn names(&self) -> Result<(Header, Vec<String>)> {
        let conversion = self.message.convert(&FOR_CHECKS, |name, _| Ok(as_named(name)))?;
        let report = validate_manifest(&conversion.manifest[..], ReadOptions::default())?;
        Ok((report.header, conversion.rules.into_iter().collect()))
    }

    pub(crate) fn for_checks(&self) -> Result<Conversion> {
        convert(&self.message, &FOR_CHECKS, &self.package, &self.container, |it| it.name.clone())
    }

    /// Writes it as a SEDA 2 zip, and returns the warnings. Check it first: a file that the message
    /// does not declare is left out.
    pub fn write_as_seda2(&self, options: &Options, output: impl Write) -> Result<Vec<Finding>> {
        let mut files = BTreeMap::new();
        let conversion =
            convert(&self.message, options, &self.package, &self.container, |entry| {
                let number = files.len() + 1;
                let named = || (plain_name(number, &entry.name), entry.clone());
                files.entry(entry.offset()).or_insert_with(named).0.clone()
            })?;
        let mut zip = ZipWriter::new(io::BufWriter::new(output));
        zip.add_file(layout::MANIFEST, Compression::Deflated, &conversion.manifest)?;
        for (name, entry) in files.values() {
            zip.start_file(name, Compression::Deflated)?;
            io::copy(&mut entry.open(&self.container)?, &mut zip).map_err(read_fault)?;
        }
        zip.finish()?;
        let located = |finding: Finding| finding.in_file(&self.delivery.message.name);
        Ok(conversion.warnings.into_iter().map(located).collect())
    }
}

/// A name that any archive takes. The manifest keeps the original one.
fn plain_name(number: usize, original: &str) -> String {
    let extension = original.rsplit_once('.').map_or("", |(_, extension)| extension);
    let is_plain = (1..=LONGEST_EXTENSION).contains(&extension.len())
        && extension.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if is_plain { format!("Content/{number}.{extension}") } else { format!("Content/{number}") }
}
