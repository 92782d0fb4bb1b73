//! Formats: PRONOM's list, and the signatures that identify them.

use std::sync::Arc;

use bytes::Bytes;
use chartrier_core::commit::Change;
use chartrier_core::error::broken;
use chartrier_core::logbook::{Label, Logbook, Process};
use chartrier_core::store::blocking;
use chartrier_core::{Core, Error, Moment, Refusal, Result};
use chartrier_finding::Finding;
use chartrier_ports::{Collection, Fault};
use chartrier_pronom::{ContainerFile, Format, Identifier, SignatureFile};
use chartrier_query::{Filter, Instant};
use serde::Serialize;

use crate::Requester;
use crate::referential::import::{
    ImportOptions, begin_import, end_import, may_change, write_snapshot,
};
use crate::referential::query::{self, read_record};
use crate::referential::read::Reading;
use crate::referential::review::{Mode, Review};
use crate::referential::revision::Revision;
use crate::referential::row::{to_row, typed};
use crate::referential::snapshot::{current_referential, source_file};
use crate::referential::{
    FormatRecord, IngestContract, Kind, Report, Row, logging, messages, require_whole_tenant, text,
};

pub(in crate::referential) const SIGNATURES: &str = "signatures";
const CONTAINERS: &str = "containers";
const FORMAT_FIELD: &str = "#qualifiers.versions.FormatIdentification.FormatId";
const DELETION: Label =
    Label::new("STP_DELETE_FORMAT", "Deletion of a format", "Suppression d'un format");

pub(in crate::referential) fn read(bytes: &[u8]) -> Reading {
    SignatureFile::parse(bytes).map_or_else(Reading::refused, |file| Reading::of(rows(&file)))
}

pub(in crate::referential) fn rows(file: &SignatureFile) -> Vec<Row> {
    let created = Instant::parse(file.date_created()).map(|instant| Moment::from_millis(instant.0));
    let record = |format: &Format| {
        to_row(&FormatRecord {
            puid: format.puid.clone(),
            name: format.name.clone(),
            version: format.version.clone(),
            mime_type: format.mime_type.clone(),
            extension: format.extensions.clone(),
            has_priority_over: format.has_priority_over.clone(),
            created_date: created.map(|date| date.to_string()),
            version_pronom: file.version(),
            ..FormatRecord::default()
        })
    };
    file.formats().iter().map(record).collect()
}

pub(super) async fn check_impact(review: &mut Review, revision: &Revision) -> Result<(), Fault> {
    let version = |rows: &[Row]| Some(typed::<FormatRecord>(rows.first()?).ok()?.version_pronom);
    if let Some((old, new)) =
        version(review.stored.records()).zip(version(&revision.snapshot.records))
        && new < old
    {
        review.warnings.push(messages::signatures_older(new, old));
    }
    let removed: Vec<_> = revision.report.removed.iter().map(String::as_str).collect();
    for (contract, formats) in contracts_naming(&review.core, &removed).await? {
        review.warnings.push(messages::contract_names_removed(contract, formats));
    }
    Ok(())
}

fn unreadable(findings: Vec<Finding>) -> Fault {
    broken(Error::from(findings))
}

/// Compiled from the imported signatures, or else from the built-in ones.
pub async fn format_identifier(core: &Core) -> Result<Arc<Identifier>, Fault> {
    let formats = current_referential(core, Kind::Formats, core.settings().admin_tenant).await?;
    let compile = async {
        let signatures = source_file(core, &formats, SIGNATURES).await?;
        let containers = source_file(core, &formats, CONTAINERS).await?;
        blocking(move || {
            let signatures = signatures.map(|bytes| SignatureFile::parse(&bytes)).transpose();
            let containers = containers.map(|bytes| ContainerFile::parse(&bytes)).transpose();
            Ok(Identifier::new(
                &signatures.map_err(unreadable)?.unwrap_or_else(SignatureFile::built_in),
                &containers.map_err(unreadable)?.unwrap_or_else(ContainerFile::built_in),
            ))
        })
        .await
    };
    formats.named_view("", "", compile).await
}

/// The ingest contracts of any tenant that list some of these formats, each with those it lists.
async fn contracts_naming(core: &Core, formats: &[&str]) -> Result<Vec<(String, String)>, Fault> {
    let formats: std::collections::HashSet<_> = formats.iter().collect();
    let mut found = Vec::new();
    for &tenant in &core.settings().tenants {
        let contracts = current_referential(core, Kind::IngestContracts, tenant).await?;
        for contract in contracts.typed_records::<IngestContract>()? {
            let mut listed = contract.format_type;
            listed.retain(|format| formats.contains(&format.as_str()));
            if !listed.is_empty() {
                found.push((
                    format!("{} (tenant {tenant})", contract.identifier),
                    listed.join(", "),
                ));
            }
        }
    }
    Ok(found)
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ContainerDetail {
    container_version: u32,
}

/// A container signature file changes how formats are identified, and none of their records.
pub(in crate::referential) async fn import_containers(
    requester: &Requester,
    mut options: ImportOptions,
    bytes: Bytes,
) -> Result<Report> {
    options.source = Some((CONTAINERS.into(), "containers.xml", bytes.clone()));
    let parsed = blocking(move || Ok::<_, Fault>(ContainerFile::parse(&bytes))).await?;
    let mut change = begin_import(&requester.core, &requester.origin, &options).await?;
    let result = async {
        let mut review = Review::open(&requester.core, &requester.origin, &options).await?;
        match parsed {
            Ok(file) => change
                .logbook
                .opening
                .add_detail(ContainerDetail { container_version: file.version() }),
            Err(findings) => {
                findings.into_iter().for_each(|finding| review.faults.add(finding));
                return Err(logging::refuse(&mut change.logbook, &mut review, Refusal::Invalid));
            }
        };
        let report = Report { unchanged: review.stored.records().len(), ..Report::default() };
        logging::accept(&mut change.logbook, options.kind, &report);
        if !options.dry_run {
            write_snapshot(&mut change, &options, review.stored.next_with_records()).await?;
        }
        Ok(report)
    };
    let result = result.await;
    end_import(change, &options, result).await
}

/// Removes a format that no object has and no contract lists.
pub async fn delete_format(requester: &Requester, puid: &str) -> Result<()> {
    may_change(requester, Kind::Formats)?;
    require_whole_tenant(requester)?;
    read_record(requester, Kind::Formats, puid).await?;
    let mut logbook = Logbook::open(requester.origin.clone(), Process::Masterdata, DELETION);
    logbook.name = Some(puid.into());
    let mut change = requester.core.begin(logbook).await?;
    let result = delete(&mut change, puid).await;
    change.end(result).await
}

async fn delete(change: &mut Change, puid: &str) -> Result<()> {
    let core = change.core().clone();
    let stored = current_referential(&core, Kind::Formats, change.tenant()).await?;
    query::find(&stored, puid)?;
    change.freeze_referentials(&core.settings().tenants).await?;
    let contracts = contracts_naming(&core, &[puid]).await?.into_iter();
    let mut uses: Vec<_> =
        contracts.map(|(contract, _)| messages::format_in_contract(puid, contract)).collect();
    for &tenant in &core.settings().tenants {
        match core.count(tenant, Collection::Groups, Filter::keyword(FORMAT_FIELD, puid)).await? {
            0 => {}
            groups => uses.push(messages::format_in_use(puid, groups, tenant)),
        }
    }
    if !uses.is_empty() {
        return Err(Error::Refused(Refusal::Conflict, uses));
    }
    let mut snapshot = stored.next_with_records();
    snapshot.records.retain(|format| text(format, Kind::Formats.key()) != puid);
    write_snapshot(change, &ImportOptions::new(Kind::Formats, Mode::Amend), snapshot).await
}
