//! Makes on a package, or on a bare manifest, every check that needs no archive.

use std::fs::File;
use std::io::{Read, Seek};

use chartrier_container::{Package, list};
use chartrier_core::logbook::Outcome;
use chartrier_core::settings::Settings;
use chartrier_core::{Error, Result};
use chartrier_finding::Finding;
use chartrier_holdings::description::UnitChecker;
use chartrier_holdings::unit::Unit;
use chartrier_ports::{OperationId, UnitId};
use chartrier_profile::ArchiveProfile;
use chartrier_seda::{
    DataObject, Dialect, Header, Item, ReadError, ReadOptions, SedaVersion, Verdict, read_manifest,
    validate_manifest,
};

use crate::container::{each_chunk, note_refusal};
use crate::digest::Digests;
use crate::graph::Graph;
use crate::outline::Outline;
use crate::seda1::Converted;
use crate::spool::Location;
use crate::task::Task;
use crate::verdict::Verdicts;
use crate::{declaration, header, messages, standalone};

#[derive(Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Applies the standard to the letter.
    pub official: bool,
    pub profile: Option<ArchiveProfile>,
    /// The name of the file, when it is a manifest and not a package.
    pub bare_manifest: Option<String>,
    /// The size of the package as it would be sent, if `source` was unpacked from it.
    pub given_bytes: Option<u64>,
}

#[derive(Debug, Default)]
#[non_exhaustive]
pub struct CheckReport {
    /// None for SEDA 1.0 and 0.2, which `seda1_version` names.
    pub version: Option<SedaVersion>,
    pub seda1_version: Option<&'static str>,
    pub units: usize,
    pub objects: usize,
    /// By file, then by line.
    pub errors: Vec<Finding>,
    pub warnings: Vec<Finding>,
}

/// The header of the manifest of a zip or a plain tar, as far as it can be read.
pub fn header_of(mut source: impl Read + Seek, settings: &Settings) -> Result<Header> {
    let package = Package::new(list(&mut source, settings.strict)?, settings.strict)?;
    let report = validate_manifest(package.manifest().open(source)?, ReadOptions::default());
    Ok(report.map_err(chartrier_container::Error::from)?.header)
}

/// `source` is a zip, a plain tar or a manifest.
pub fn check(
    mut source: &File,
    options: &CheckOptions,
    settings: &Settings,
    classification_levels: &[String],
) -> Result<CheckReport> {
    let checker = UnitChecker::standalone(settings.strict, classification_levels);
    let mut report = CheckReport::default();
    let (limits, size) = (&settings.limits, source.metadata()?.len());
    let given = options.given_bytes.unwrap_or(size);
    if given > limits.package_bytes {
        report.errors.push(messages::package_too_large(limits.package_bytes));
    } else if given != size && given > limits.compressed_tar_bytes {
        report.errors.push(messages::compressed_tar_too_large(limits.compressed_tar_bytes));
    }
    let mut examine = || {
        let mut examine = |source: &mut &File, manifest: Manifest, options: &CheckOptions| {
            examine(source, manifest, options, settings, &checker, &mut report)
        };
        if let Some(old) = Converted::of(source, options, settings)? {
            let manifest = Manifest {
                name: &old.name,
                package: old.package.as_ref(),
                converted: Some(&old.manifest),
            };
            let mut verdicts = examine(&mut &old.container, manifest, &CheckOptions::default())?;
            verdicts.merge(old.verdicts);
            (report.version, report.seda1_version) = (None, Some(old.version.as_str()));
            return Ok(verdicts);
        }
        match &options.bare_manifest {
            Some(name) => {
                examine(&mut source, Manifest { name, package: None, converted: None }, options)
            }
            None => {
                let package = Package::new(list(&mut source, settings.strict)?, settings.strict)?;
                let name = &package.manifest().name;
                examine(
                    &mut source,
                    Manifest { name, package: Some(&package), converted: None },
                    options,
                )
            }
        }
    };
    let examined = examine();
    let mut verdicts = Verdicts::default();
    let found = note_refusal(examined, &mut verdicts)?;
    for (_, verdict) in found.as_ref().unwrap_or(&verdicts).iter() {
        let list = if verdict.outcome == Outcome::Warning {
            &mut report.warnings
        } else {
            &mut report.errors
        };
        list.extend(verdict.findings.iter().cloned());
        list.extend((verdict.omitted > 0).then(|| messages::findings_omitted(verdict.omitted)));
    }
    report.errors.sort_by_cached_key(|finding| {
        (finding.place.file.is_none(), finding.place.file.clone(), finding.place.line)
    });
    Ok(report)
}

/// The manifest to examine.
#[derive(Clone, Copy)]
struct Manifest<'a> {
    name: &'a str,
    /// None for a bare manifest.
    package: Option<&'a Package>,
    /// Its text, if it was made from a SEDA 1 message.
    converted: Option<&'a [u8]>,
}

impl<'a> Manifest<'a> {
    fn open(self, source: &'a mut (impl Read + Seek)) -> Result<Box<dyn Read + 'a>> {
        source.rewind()?;
        Ok(match (self.converted, self.package) {
            (Some(text), _) => Box::new(text),
            (None, Some(package)) => Box::new(package.manifest().open(source)?),
            (None, None) => Box::new(source),
        })
    }
}

fn examine(
    source: &mut (impl Read + Seek),
    input: Manifest,
    options: &CheckOptions,
    settings: &Settings,
    checker: &UnitChecker,
    report: &mut CheckReport,
) -> Result<Verdicts> {
    let Manifest { name, package, .. } = input;
    let mut outline = Outline::new(settings, package, name);
    let (mut filed, id) = (Vec::new(), UnitId::at(OperationId::generate(), 0));
    let dialect = if options.official { Dialect::Official } else { Dialect::default() };
    let read = read_manifest(
        input.open(source)?,
        ReadOptions { dialect, strict: settings.strict },
        |item| {
            outline.add(&item, Location::default())?;
            match item {
                Item::Unit(unit) if unit.update_operation.is_none() => {
                    let (line, version) = (unit.line, unit.seda_version.unwrap_or_default());
                    for objection in checker.check(&mut Unit::from_manifest(id, *unit, version)) {
                        outline.refuse(
                            Task::of_check(objection.check).0,
                            None,
                            line,
                            objection.finding,
                        );
                    }
                }
                Item::Object(mut object) => {
                    for finding in checker.check_object(&mut object.metadata) {
                        outline.refuse(Task::Consistency, None, object.line, finding);
                    }
                    match outline.objects.last().and_then(|node| node.file) {
                        Some(file) => filed
                            .push((file, DataObject { metadata: Default::default(), ..*object })),
                        None => {
                            let is_inline = !declaration::lacks_its_bytes(&object);
                            if let Some(bytes) = object.attachment.take().filter(|_| is_inline) {
                                check_bytes(&object, &bytes[..], &mut Vec::new(), &mut outline)?;
                            }
                        }
                    }
                }
                _ => {}
            }
            Ok(())
        },
    );
    let manifest = read.map_err(|error| match error {
        ReadError::Io(error) => Error::from(chartrier_container::Error::from(error)),
        ReadError::Sink(error) => error,
    })?;
    outline.conclude(&manifest);
    (report.version, report.units, report.objects) =
        (manifest.version, outline.units.len(), outline.objects.len());
    if !matches!(manifest.verdict, Verdict::Valid | Verdict::Invalid) || manifest.version.is_none()
    {
        return Ok(outline.verdicts);
    }
    let graph = Graph::of(&mut outline);
    standalone::check_header(&manifest, &mut outline);
    standalone::check_rules(&manifest, checker, &mut outline);
    standalone::check_attachments(&graph, &mut outline);
    standalone::check_depth(&graph, &mut outline);
    if let Some(profile) = &options.profile {
        for finding in
            header::profile_faults(profile, input.open(source)?, name, settings.vitam_answers)
        {
            outline.verdicts.refuse(Task::Profile, finding);
        }
    }
    filed.sort_by_key(|(file, _)| *file);
    let mut buffer = Vec::new();
    for (entry, object) in filed
        .iter()
        .filter_map(|(file, object)| Some((package?.content().get(*file as usize)?, object)))
    {
        let checked = entry
            .open(&mut *source)
            .map_err(Error::from)
            .and_then(|bytes| check_bytes(object, bytes, &mut buffer, &mut outline));
        note_refusal(checked, &mut outline.verdicts)?;
    }
    Ok(outline.verdicts)
}

fn check_bytes(
    object: &DataObject,
    bytes: impl Read,
    buffer: &mut Vec<u8>,
    outline: &mut Outline,
) -> Result<()> {
    let Ok(algorithm) = declaration::algorithm(object, false) else { return Ok(()) };
    let (mut digests, mut size) = (Digests::new(algorithm), 0);
    each_chunk(bytes, buffer, |chunk| {
        digests.update(chunk);
        size += chunk.len() as u64;
        Ok(())
    })?;
    if let Some(finding) = declaration::digest_fault(object, algorithm, &digests.finish()) {
        outline.refuse(Task::Digests, None, object.line, finding);
    }
    if let Some(finding) =
        declaration::size_fault(object, size).map(|finding| outline.located(finding, object.line))
    {
        outline.verdicts.note(Task::Sizes, Outcome::Warning, None, finding);
    }
    Ok(())
}
