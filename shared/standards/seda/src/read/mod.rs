//! Reads an `ArchiveTransfer` in one pass, checking it and cutting it into items.

mod collect;
mod header;
mod items;
mod rules;

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read};

use chartrier_finding::Finding;
use serde::{Deserialize, Serialize};

use self::collect::Collector;
pub(crate) use self::items::unit;
use crate::model::{Type, types};
use crate::validate::Validator;
use crate::xml::{Stop, Token, Tokens, utf8_reader};
use crate::{Dialect, Header, Item, SedaVersion, messages};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub dialect: Dialect,
    /// Also refuse what is harmless: a `Size` of 0, a bare `%` in a URI, a description that cites an
    /// id which the manifest lacks, a code list of another version. The official dialect always does.
    pub strict: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Valid,
    NotXml,
    UnsupportedVersion,
    /// Not a valid transfer of its version, or over a limit.
    Invalid,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ManifestReport {
    pub verdict: Verdict,
    pub version: Option<SedaVersion>,
    pub header: Header,
    /// The lines of `ArchivalAgreement` and of the plain fields of `ManagementMetadata`, by name.
    pub header_lines: BTreeMap<String, u64>,
    /// Empty for a valid manifest. What stopped the reading comes first, then the faults by line.
    pub findings: Vec<Finding>,
}

/// A failure that says nothing about the manifest.
#[derive(Debug, thiserror::Error)]
pub enum ReadError<E> {
    #[error("the manifest could not be read: {0}")]
    Io(io::Error),
    #[error("{0}")]
    Sink(E),
}

/// Checks a manifest and gives its items to `sink` as they close, whether or not it has faults.
pub fn read_manifest<E>(
    input: impl Read,
    options: ReadOptions,
    mut sink: impl FnMut(Item) -> Result<(), E>,
) -> Result<ManifestReport, ReadError<E>> {
    let mut refusal = None;
    let mut deliver = |item| sink(item).map_err(|error| refusal = Some(error)).is_ok();
    let report = read(&mut { input }, options, Some(&mut deliver));
    refusal.map_or(report.map_err(ReadError::Io), |error| Err(ReadError::Sink(error)))
}

/// Checks a manifest and reads its header, without building its items.
pub fn validate_manifest(mut input: impl Read, options: ReadOptions) -> io::Result<ManifestReport> {
    read(&mut input, options, None)
}

/// Takes an item, and says whether to go on.
type Sink<'a> = Option<&'a mut dyn FnMut(Item) -> bool>;

fn read(input: &mut dyn Read, options: ReadOptions, sink: Sink) -> io::Result<ManifestReport> {
    let mut tokens = Tokens::new(utf8_reader(input));
    let mut report = ManifestReport {
        verdict: Verdict::Valid,
        version: None,
        header: Header::default(),
        header_lines: BTreeMap::new(),
        findings: Vec::new(),
    };
    if let Err(stop) = tokens.next() {
        return report.stopped(stop, tokens.current.line);
    }
    let root = &tokens.current;
    report.version = SedaVersion::from_namespace(root.namespace());
    let Some(version) = report.version.filter(|_| root.name == "ArchiveTransfer") else {
        let is_seda = root.name == "ArchiveTransfer" || root.namespace().contains(":seda:");
        let (verdict, finding) = if is_seda && report.version.is_none() {
            let example = SedaVersion::default().namespace();
            (
                Verdict::UnsupportedVersion,
                messages::seda_unsupported_version(root.namespace(), example),
            )
        } else {
            (Verdict::Invalid, messages::seda_not_a_transfer(&root.name))
        };
        return Ok(ManifestReport {
            verdict,
            findings: vec![finding.at_line(root.line)],
            ..report
        });
    };
    let mut validator = Validator::new(version, options);
    let root_type = Type::of(types::TRANSFER, version, options.dialect);
    validator.enter("ArchiveTransfer", Some(root_type), &root.attributes, root.line);
    let mut collector = Collector::new(version, sink.is_some());
    let outcome = read_body(&mut tokens, &mut validator, &mut collector, sink);
    report.header_lines = std::mem::take(&mut collector.header_lines);
    report.header = collector.into_header();
    report.findings = validator.finish(outcome.is_ok());
    match outcome {
        Err(stop) => report.stopped(stop, tokens.current.line),
        Ok(()) if report.findings.is_empty() => Ok(report),
        Ok(()) => Ok(ManifestReport { verdict: Verdict::Invalid, ..report }),
    }
}

fn read_body(
    tokens: &mut Tokens<impl BufRead>,
    validator: &mut Validator,
    collector: &mut Collector,
    mut sink: Sink,
) -> Result<(), Stop> {
    loop {
        let token = tokens.next()?;
        let current = &mut tokens.current;
        match token {
            Token::Start => {
                let own_type = validator.start(
                    &current.name,
                    &current.attributes,
                    &current.text,
                    current.line,
                );
                collector.start(current, own_type).map_err(Stop::OverLimit)?;
            }
            Token::End => {
                validator.end(&current.text);
                let item = collector.end(&current.text).map_err(Stop::OverLimit)?;
                if item.zip(sink.as_mut()).is_some_and(|(item, sink)| !sink(item)) {
                    return Err(Stop::Io(io::ErrorKind::Interrupted.into()));
                }
            }
            Token::EndOfDocument => return Ok(()),
        }
    }
}

impl ManifestReport {
    fn stopped(mut self, stop: Stop, line: u64) -> io::Result<Self> {
        let (verdict, finding) = match stop {
            Stop::Io(error) => return Err(error),
            Stop::NotXml(finding) => (Verdict::NotXml, finding),
            Stop::OverLimit(finding) => (Verdict::Invalid, finding),
        };
        self.findings.insert(0, finding.at_line(line));
        Ok(Self { verdict, ..self })
    }
}
