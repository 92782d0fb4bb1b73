//! The update of one unit, which ends within its request.

use chartrier_core::commit::Change;
use chartrier_core::logbook::{Logbook, Outcome, Process};
use chartrier_core::{Error, Refusal, Result};
use chartrier_holdings::{description, reindexing};
use chartrier_policy::{Alteration, Caller, WriteScope};
use chartrier_ports::UnitId;
use chartrier_query::Actions;
use serde_json::Value;

use crate::edit::{self, Edit, log_update};
use crate::{difference, labels, messages};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Updated {
    pub id: UnitId,
    pub version: u64,
    /// The old and the new values, line by line. Empty if nothing changed.
    pub difference: String,
}

/// Applies the `$action` of `request`. With `expected_version`, only to that version of the unit.
pub async fn update_unit(
    caller: &Caller,
    id: &str,
    request: &Value,
    expected_version: Option<u64>,
) -> Result<Updated> {
    caller.write(Alteration::Description)?;
    let actions = Actions::parse_request(request)?;
    edit::check_fields(&actions)?;
    let scope = caller.write(edit::alteration_of(&actions))?;
    let mut logbook = Logbook::open(caller.origin.clone(), Process::Update, labels::SINGLE);
    logbook.name = Some(scope.unit(id).await?.id.to_string());
    let mut change = caller.core.begin(logbook).await?;
    let result = rewrite(scope, &mut change, id, Edit::Actions(actions), expected_version).await;
    let task = match &result {
        Ok(_) => labels::UNIT.event(Outcome::Ok),
        Err(Error::Refused(_, findings)) => {
            labels::UNIT.event(Outcome::Ko).with_findings(findings.clone())
        }
        Err(Error::Fault(_)) => labels::UNIT.event(Outcome::Ko),
    };
    change.logbook.log_step(labels::UPDATE_STEP, vec![task]);
    let updated = change.end(result).await?;
    reindexing::wait_briefly(&caller.core, &caller.origin, &[caller.tenant()]).await;
    Ok(updated)
}

async fn rewrite(
    scope: WriteScope<'_>,
    change: &mut Change,
    id: &str,
    edit: Edit,
    expected_version: Option<u64>,
) -> Result<Updated> {
    let mut unit = scope.unit(id).await?;
    if let Some(expected) = expected_version.filter(|expected| *expected != unit.version) {
        return Err(Refusal::Conflict.with(messages::update_outdated(expected, unit.version)));
    }
    let differences =
        edit.apply(&mut unit, &description::unit_checker(change.core(), change.tenant()).await?)?;
    if !differences.is_empty() {
        log_update(change, &mut unit, &differences);
        change.write(std::slice::from_ref(&unit)).await?;
    }
    let difference = difference::as_text(&differences);
    Ok(Updated { id: unit.id, version: unit.version, difference })
}
