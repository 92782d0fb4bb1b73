//! Changing one record of the contracts, profiles or contexts.

use chartrier_core::logbook::{Logbook, Process};
use chartrier_core::{Refusal, Result};
use chartrier_finding::Finding;
use chartrier_query::Actions;
use serde_json::Value;

use super::form::Presence;
use super::import::{ImportOptions, Permissions, may_change, revise};
use super::query::{self, read_record};
use super::read::Reading;
use super::review::Mode;
use super::snapshot::current_referential;
use super::{Kind, Row, messages};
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
    read_record(requester, kind, identifier).await?;
    let mut logbook =
        Logbook::open(requester.origin.clone(), Process::Masterdata, kind.labels().update);
    logbook.name = Some(identifier.into());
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
    change.end(result).await?;
    read_record(requester, kind, identifier).await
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
