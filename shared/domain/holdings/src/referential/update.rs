//! Changing one record of the contracts, profiles or contexts.

use chartrier_core::logbook::{Logbook, Outcome, Process};
use chartrier_core::{Refusal, Result};
use chartrier_finding::Finding;
use chartrier_query::Actions;
use serde_json::{Value, json};

use super::form::Presence;
use super::import::{ImportOptions, Permissions, may_change, revise};
use super::query::{self, read_record};
use super::read::Reading;
use super::review::Mode;
use super::snapshot::current_referential;
use super::{Kind, Report, Row, messages};
use crate::Requester;

/// Applies `{"$action": [...]}`, and returns the record as it then stands.
pub async fn update_record(
    requester: &Requester,
    kind: Kind,
    identifier: &str,
    request: &Value,
    permissions: Permissions,
) -> Result<Value> {
    may_change(requester, kind)?;
    if !kind.is_editable() {
        return Err(Refusal::Invalid.with(messages::not_editable(kind.name())));
    }
    let actions = Actions::parse_request(request)?;
    let record = read_record(requester, kind, identifier).await?;
    let mut logbook =
        Logbook::open(requester.origin.clone(), Process::Masterdata, kind.labels().update);
    logbook.name = Some(identifier.into());
    logbook.opening.object = record["#id"].as_str().map(str::to_owned);
    if requester.core.settings().vitam_answers {
        logbook.opening.code = kind.labels().import.code.replace("IMPORT", "UPDATE");
    }
    let mut change = requester.core.begin(logbook).await?;
    let result = async {
        let stored = current_referential(&requester.core, kind, requester.tenant()).await?;
        let reading = edited(kind, query::find(&stored, identifier)?, &actions);
        revise(
            &mut change,
            &ImportOptions { permissions, ..ImportOptions::new(kind, Mode::Amend) },
            reading,
        )
        .await
    };
    let result = result.await;
    log_end(&mut change.logbook, kind, identifier, result.as_ref().ok());
    change.end(result).await?;
    read_record(requester, kind, identifier).await
}

/// Names the record in the closing event, with the changed lines of a contract.
fn log_end(logbook: &mut Logbook, kind: Kind, identifier: &str, report: Option<&Report>) {
    const LONGEST_DIFFERENCE: usize = 20_000;
    let floor = if report.is_some() { Outcome::Ok } else { Outcome::Ko };
    let mut closing = logbook.closing.take().unwrap_or_else(|| logbook.closing_event(floor));
    closing.object.clone_from(&logbook.opening.object);
    let key = match kind {
        Kind::AccessContracts => Some("AccessContract"),
        Kind::IngestContracts => Some("IngestContract"),
        Kind::ManagementContracts => Some("ManagementContract"),
        _ => None,
    };
    if let Some((key, report)) = key.zip(report) {
        let changes = report.changes.values().flatten();
        let sides = changes.flat_map(|it| [('-', &it.field, &it.from), ('+', &it.field, &it.to)]);
        let given = sides.filter(|(.., value)| !value.is_null());
        let lines: Vec<_> =
            given.map(|(sign, field, value)| format!("{sign}{field} : {value}")).collect();
        let lines: String = lines.join("\n").chars().take(LONGEST_DIFFERENCE).collect();
        closing.add_detail(json!({key: {"identifier": identifier, "updatedDiffs": lines}}));
    }
    logbook.closing = Some(closing);
}

fn edited(kind: Kind, stored: &Row, actions: &Actions) -> Reading {
    let mut row = stored.clone();
    if let Err(finding) = actions.apply(&mut row) {
        return Reading::refused(vec![finding]);
    }
    let fault = |path: &str| -> Option<Finding> {
        let name = path.split('.').next().unwrap_or(path);
        let is_removed = row.get(name).is_none_or(Value::is_null);
        let finding =
            match kind.fields().find(|field| field.name == name).map(|field| field.presence) {
                _ if row.get(name) == stored.get(name) && row.contains_key(name) => return None,
                _ if matches!(name, "Identifier" | "CreationDate" | "LastUpdate") => {
                    messages::field_read_only(name)
                }
                Some(Presence::Computed) => messages::field_read_only(name),
                Some(Presence::Default(_)) if is_removed => messages::value_missing(name),
                Some(_) => return None,
                None => {
                    let known: Vec<_> = kind.fields().map(|field| field.name).collect();
                    messages::field_unknown(name, known.join(", "))
                }
            };
        Some(finding.at_field(name))
    };
    match actions.fields().into_iter().filter_map(fault).collect::<Vec<_>>() {
        faults if faults.is_empty() => Reading::of([row]),
        faults => Reading::refused(faults),
    }
}

/// Adds one agency or one rule, or with `replaces` takes the place of the one of its identifier.
pub async fn put_record(
    requester: &Requester,
    kind: Kind,
    record: Row,
    replaces: bool,
) -> Result<Report> {
    let identifier = super::text(&record, kind.key()).trim().to_owned();
    let stored = current_referential(&requester.core, kind, requester.tenant()).await?;
    if replaces && stored.get(&identifier).is_none() {
        return Err(Refusal::NotFound
            .with(messages::record_to_replace_absent(&identifier).at_field(kind.key())));
    }
    if !replaces && stored.get(&identifier).is_some() {
        return Err(
            Refusal::Conflict.with(messages::record_exists(&identifier).at_field(kind.key()))
        );
    }
    let options = ImportOptions {
        sees_whole_tenant: requester.sees_whole_tenant,
        ..ImportOptions::new(kind, Mode::Amend)
    };
    let mut logbook =
        Logbook::open(requester.origin.clone(), Process::Masterdata, kind.labels().update);
    logbook.name = Some(chartrier_finding::quote(&identifier));
    let mut change = requester.core.begin(logbook).await?;
    let result = revise(&mut change, &options, Reading::of([record])).await;
    let report = change.end(result).await?;
    crate::reindexing::wait_briefly(&requester.core, &requester.origin, &[requester.tenant()])
        .await;
    Ok(report)
}
