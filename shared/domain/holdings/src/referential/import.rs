//! The operation that imports a file, or only tells what importing it would do.

use bytes::Bytes;
use chartrier_core::commit::Change;
use chartrier_core::logbook::{Logbook, Origin, Process};
use chartrier_core::store::blocking;
use chartrier_core::{Core, Error, Refusal, Result};
use chartrier_pronom::FileKind;
use serde_json::{Value, json};

use super::kinds::{self, formats, import_containers};
use super::read::{Reading, read_json, read_table};
use super::review::{Mode, Review};
use super::revision::Revision;
use super::snapshot::{Snapshot, current_referential, keep_source};
use super::stored::SOURCE_TABLE;
use super::{Kind, Report, amendments, logging, messages, query};
use crate::{Requester, reindexing};

/// The most bytes in a file to import.
pub const LARGEST_FILE: usize = 48 << 20;

const MOST_WARNINGS: usize = 1000;

/// Those that the routes ask for, which a security profile may grant.
pub type Permissions = &'static [&'static str];

/// A file that is sent for import.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Submission {
    pub kind: Kind,
    pub bytes: Bytes,
    pub file_name: Option<String>,
    /// Checks and compares, and stores nothing but the logbook.
    pub dry_run: bool,
    /// Whether stored records may be replaced. Unsaid, only a whole referential may be.
    pub replace: Option<bool>,
    /// Allows any change of a term's type.
    pub force: bool,
    pub permissions: Permissions,
}

impl Submission {
    pub fn new(kind: Kind, bytes: Bytes) -> Self {
        Self {
            kind,
            bytes,
            file_name: None,
            dry_run: false,
            replace: None,
            force: false,
            permissions: &[],
        }
    }

    /// Text is told from faulty JSON by the file's name alone.
    fn is_table(&self) -> bool {
        let name = self.file_name.as_deref().unwrap_or_default().to_ascii_lowercase();
        super::read::is_workbook(&self.bytes) || name.ends_with(".csv") || name.ends_with(".tsv")
    }

    /// What is not even JSON starts no operation.
    fn read(&self, strict: bool) -> Result<Reading> {
        match self.kind {
            Kind::Agencies | Kind::Rules => Ok(read_table(self.kind, &self.bytes, strict)),
            Kind::IngestContracts | Kind::AccessContracts | Kind::ManagementContracts
                if self.is_table() =>
            {
                Ok(read_table(self.kind, &self.bytes, false))
            }
            Kind::Formats => Ok(formats::read(&self.bytes)),
            _ => read_json(&self.bytes).map_err(|finding| {
                Refusal::Malformed
                    .with(self.file_name.iter().fold(finding, |f, name| f.in_file(name)))
            }),
        }
    }
}

/// The options of an operation on a referential.
pub(super) struct ImportOptions {
    pub(super) kind: Kind,
    pub(super) mode: Mode,
    pub(super) file_name: Option<String>,
    pub(super) dry_run: bool,
    pub(super) force: bool,
    /// Whether it may remove or change what units rely on.
    pub(super) sees_whole_tenant: bool,
    pub(super) permissions: Permissions,
    /// A file to keep with the snapshot: its name there, its name in the store, and its bytes.
    pub(super) source: Option<(String, &'static str, Bytes)>,
}

impl ImportOptions {
    pub(super) fn new(kind: Kind, mode: Mode) -> Self {
        Self {
            kind,
            mode,
            file_name: None,
            dry_run: false,
            force: false,
            sees_whole_tenant: true,
            permissions: &[],
            source: None,
        }
    }
}

/// Imports all of a file or nothing. Returns the report, and the records that a file of
/// contracts, profiles or contexts has added or changed.
pub async fn import_file(
    requester: &Requester,
    submission: Submission,
) -> Result<(Report, Vec<Value>)> {
    let Submission { kind, dry_run, force, permissions, .. } = submission;
    may_change(requester, kind)?;
    let mode = match submission.replace {
        None => Mode::Usual,
        Some(true) => Mode::Replace,
        Some(false) => Mode::Keep,
    };
    let file_name = submission.file_name.as_ref().map(|name| chartrier_finding::quote(name));
    let mut options = ImportOptions {
        file_name,
        dry_run,
        force,
        sees_whole_tenant: requester.sees_whole_tenant,
        permissions,
        ..ImportOptions::new(kind, mode)
    };
    let (bytes, strict) = (submission.bytes.clone(), requester.core.settings().strict);
    if kind == Kind::Formats && chartrier_pronom::file_kind(&bytes) == Ok(FileKind::Containers) {
        return Ok((import_containers(requester, options, bytes).await?, Vec::new()));
    }
    let reading = blocking(move || submission.read(strict)).await?;
    if kind == Kind::Formats {
        options.source = Some((formats::SIGNATURES.into(), "signatures.xml", bytes));
    } else if kind.is_tabular() {
        options.source = Some((SOURCE_TABLE.into(), SOURCE_TABLE, bytes));
    }
    let report = import_reading(&requester.core, &requester.origin, options, reading).await?;
    if dry_run || !kind.is_editable() {
        return Ok((report, Vec::new()));
    }
    let stored = current_referential(&requester.core, kind, requester.tenant()).await?;
    let rows = report.added.iter().chain(&report.changed).filter_map(|id| stored.get(id));
    let records = rows.map(|row| query::shown(&stored, row)).collect();
    Ok((report, records))
}

pub(super) fn may_change(requester: &Requester, kind: Kind) -> Result<()> {
    match requester.core.settings().admin_tenant {
        admin if kind.is_shared() && admin != requester.tenant() => {
            Err(Refusal::Denied.with(messages::administration_tenant_only(kind.name(), admin)))
        }
        _ => Ok(()),
    }
}

pub(super) async fn begin_import(
    core: &Core,
    origin: &Origin,
    options: &ImportOptions,
) -> Result<Change> {
    let label = if options.dry_run { logging::DRY_RUN } else { options.kind.labels().import };
    let mut logbook = Logbook::open(origin.clone(), Process::Masterdata, label);
    logbook.name.clone_from(&options.file_name);
    let stored = current_referential(core, options.kind, origin.tenant).await?;
    logging::announce(&mut logbook, options, stored.snapshot.version == 0);
    Ok(core.begin(logbook).await?)
}

pub(super) async fn import_reading(
    core: &Core,
    origin: &Origin,
    options: ImportOptions,
    reading: Reading,
) -> Result<Report> {
    let mut change = begin_import(core, origin, &options).await?;
    let result = revise(&mut change, &options, reading).await;
    let report = end_import(change, &options, result).await?;
    if matches!(options.kind, Kind::Rules | Kind::Ontologies | Kind::Schema) {
        reindexing::wait_briefly(core, origin, &core.settings().tenants).await;
    }
    Ok(report)
}

/// Checks candidates, merges them with what is stored and writes the next snapshot.
pub(super) async fn revise(
    change: &mut Change,
    options: &ImportOptions,
    reading: Reading,
) -> Result<Report> {
    let (core, origin) = (change.core().clone(), change.logbook.origin.clone());
    let mut review = Review::open(&core, &origin, options).await?.examine(reading).await?;
    if !review.is_valid() {
        return Err(logging::refuse(&mut change.logbook, &mut review, Refusal::Invalid));
    }
    let merge = move || Ok::<_, Error>((Revision::merge(&mut review), review));
    let (mut revision, mut review) = blocking(merge).await?;
    let Report { stored, changed, removed, .. } = &revision.report;
    if options.mode == Mode::Keep && *stored > 0 && changed.len() + removed.len() > 0 {
        review.faults.add(messages::referential_exists(changed.len(), removed.len()));
        return Err(logging::refuse(&mut change.logbook, &mut review, Refusal::Conflict));
    }
    let concerns_units = kinds::concerns_units(&review, &revision)?;
    if concerns_units && !options.sees_whole_tenant {
        return Err(Refusal::Denied.with(messages::change_reaches_hidden_units()));
    }
    if concerns_units && !options.dry_run {
        let (all, own) = (&core.settings().tenants[..], [origin.tenant]);
        change.freeze_referentials(if options.kind.is_shared() { all } else { &own }).await?;
    }
    revision.snapshot.excess().into_iter().for_each(|finding| review.faults.add(finding));
    kinds::check_impact(&mut review, &revision).await?;
    if !review.is_valid() {
        return Err(logging::refuse(&mut change.logbook, &mut review, Refusal::Invalid));
    }
    review.warnings.truncate(MOST_WARNINGS);
    revision.report.warnings = std::mem::take(&mut review.warnings);
    logging::accept(&mut change.logbook, options.kind, &revision.report);
    if options.dry_run {
        return Ok(revision.report);
    }
    kinds::apply(change, &mut review, &revision).await?;
    write_snapshot(change, options, revision.snapshot).await?;
    Ok(revision.report)
}

/// Ends an import with its report: the difference, or a line for each fault.
pub(super) async fn end_import(
    mut change: Change,
    options: &ImportOptions,
    result: Result<Report>,
) -> Result<Report> {
    let lines = match &result {
        _ if options.kind.is_of_preservation() => kinds::preservation::report(&change, &result),
        Ok(report) => json!(report).to_string() + "\n",
        Err(Error::Refused(_, findings)) => {
            findings.iter().map(|f| json!(f).to_string() + "\n").collect()
        }
        Err(Error::Fault(_)) => String::new(),
    };
    let result = match lines.is_empty() {
        true => result,
        false => change.attach("report.jsonl", lines.into()).await.map_err(Error::from).and(result),
    };
    let result = match options.kind == Kind::Rules && change.core().settings().vitam_answers {
        true => kinds::rules::attach_vitam_report(&mut change, options, &result)
            .await
            .map_err(Error::from)
            .and(result),
        false => result,
    };
    logging::conclude(&mut change.logbook, options, result.as_ref().err());
    change.end(result).await
}

/// The backup step: the referential goes to the store.
pub(super) async fn write_snapshot(
    change: &mut Change,
    options: &ImportOptions,
    mut snapshot: Snapshot,
) -> Result<()> {
    let written = async {
        if let Some((_, SOURCE_TABLE, bytes)) = &options.source {
            // No later version needs it, so the snapshot does not refer to it.
            change.write(&[snapshot]).await?;
            return change.attach(SOURCE_TABLE, bytes.clone()).await;
        }
        let Some((key, name, bytes)) = &options.source else {
            return amendments::write_records(change, options.kind, snapshot).await;
        };
        snapshot.files.insert(key.clone(), keep_source(change, name, bytes.clone()).await?);
        change.write(&[snapshot]).await
    };
    let written = written.await;
    logging::back_up(&mut change.logbook, options.kind, written.is_ok());
    Ok(written?)
}

/// The answer to a change that concerns units would tell about the hidden ones, or alter them.
pub(crate) fn require_whole_tenant(requester: &Requester) -> Result<()> {
    let denied = || Refusal::Denied.with(messages::change_reaches_hidden_units());
    requester.sees_whole_tenant.then_some(()).ok_or_else(denied)
}
