//! SEDA 1.0 and 0.2: joins a message to its attachments, and converts a package to SEDA 2.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use chartrier_archive::Config;
use chartrier_archive::ingest::{CheckOptions, CheckReport, Seda1Package, check};
use chartrier_container::{Compression, ZipWriter};
use chartrier_seda::seda1::{Options, Root};
use tempfile::NamedTempFile;

use super::{Source, Terms, Walk, name_of, source};
use crate::draft::Draft;
use crate::failure::{Failure, Result};

chartrier_finding::catalogue! {
    not_a_seda1_message() {
        en: "Attachments go with an ArchiveTransfer in SEDA 1.0 or 0.2, and this is not one.", "Give the message's XML file, or leave out --attachments.",
        fr: "Les pièces jointes accompagnent un ArchiveTransfer en SEDA 1.0 ou 0.2, et ceci n'en est pas un.", "Donnez le fichier XML du bordereau, ou retirez --attachments.",
    }
}

pub(super) fn is_message(path: &Path) -> bool {
    path.is_file() && File::open(path).and_then(Root::of).is_ok_and(Root::is_seda1_transfer)
}

impl Source {
    /// One package of a message and its attachments, which are a container or a folder.
    /// `None` if `path` is no such message, and has no attachments.
    pub(crate) fn of_message(
        path: &Path,
        attachments: Option<&Path>,
        walk: &mut Walk,
    ) -> Result<Option<Self>> {
        if !is_message(path) {
            path.metadata().map_err(Failure::at(path))?;
            let refusal = not_a_seda1_message().in_file(path.display().to_string());
            return attachments.map_or(Ok(None), |_| Err(refusal.into()));
        }
        let mut made = NamedTempFile::new()?;
        let mut zip = ZipWriter::new(BufWriter::new(&mut made));
        let mut add = |name: String, file: &Path| {
            zip.start_file(&name, Compression::Stored)?;
            io::copy(&mut File::open(file).map_err(Failure::at(file))?, &mut zip)?;
            Ok::<_, Failure>(())
        };
        let name = name_of(path);
        add(if name.to_lowercase().ends_with(".xml") { name } else { name + ".xml" }, path)?;
        match attachments {
            Some(folder) if folder.is_dir() => {
                source::each_file(folder, &[path], walk, |name, file| {
                    add(format!("attachments/{name}"), file)
                })?
            }
            Some(container) => add(name_of(container), container)?,
            None => {}
        }
        zip.finish()?.flush()?;
        Ok(Some(Self::Made(made.into_temp_path())))
    }
}

/// Writes a SEDA 1 package as a SEDA 2 one, unless it has faults. `None` for anything else.
pub(crate) fn convert(
    path: &Path,
    attachments: Option<&Path>,
    terms: &Terms,
    output: &Path,
    walk: &mut Walk,
) -> Result<Option<CheckReport>> {
    let source = match Source::of_message(path, attachments, walk)? {
        Some(source) => source,
        None if path.is_file() => Source::of(path)?,
        None => return Ok(None),
    };
    if chartrier_container::recognise(source.open()?).is_err() {
        return Ok(None);
    }
    let file = source.unpacked()?.into_inner();
    let Some(package) = Seda1Package::open(&file, false)? else { return Ok(None) };
    let mut report = check(&file, &CheckOptions::default(), &Config::default())?;
    if !report.errors.is_empty() {
        return Err(report.errors.into());
    }
    let Terms { agency, contract, version } = terms;
    let options = Options { version: *version, agency, contract, marks_lines: false };
    let mut draft = Draft::beside(output)?;
    report.warnings = package.write_as_seda2(&options, &mut draft)?;
    draft.publish()?;
    Ok(Some(report))
}
