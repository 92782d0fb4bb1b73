//! Starts the seals and the audits that are due, and keeps the queue of audits.

use std::time::{Duration, UNIX_EPOCH};

use chartrier_core::commit::BATCH;
use chartrier_core::logbook::{Logbook, Origin, Outcome, Process};
use chartrier_core::{Core, Error, Moment};
use chartrier_ports::{Fault, OperationId, Tenant};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::ProofCapability;
use crate::audit::AUDIT;
use crate::copies::readable_json;
use crate::ledger::{Ledger, ended_at, ledger_entry, ledger_page};
use crate::report::{Damage, Tally};
use crate::safeguards::can_stamp;
use crate::seal::{SEALING, Summary, last_seal, start_seal, unsealed_accesses};
use crate::verify::{REPAIR, ROUND, SCHEDULED_AUDIT, Scope, VERIFICATION, start_verification};

const MINUTE: i64 = 60_000;
/// After a seal or an audit that could not be made, the time until the next try.
const PAUSE: i64 = 10 * MINUTE;

/// The names in [`Ledger::Results`].
pub(crate) const LAST_VERIFICATION: &str = "verification";
pub(crate) const LAST_AUDIT: &str = "audit";
/// The latest check that found damage, until a verification finds none.
pub(crate) const LAST_ALARM: &str = "alarm";
/// When the access log was last found to need no seal.
const LAST_LOOK_AT_ACCESSES: &str = "accesses";

#[derive(Serialize, Deserialize, JsonSchema)]
pub(crate) struct CheckResult {
    #[schemars(with = "String")]
    pub(crate) operation: OperationId,
    pub(crate) at: Moment,
    outcome: Outcome,
    tally: CheckDetail,
}

/// The detail of the event that closes a check.
#[derive(Serialize, Deserialize, JsonSchema)]
struct CheckDetail {
    #[serde(flatten)]
    tally: Tally,
    /// How many findings the event does not list.
    #[serde(skip_serializing_if = "Option::is_none")]
    omitted: Option<usize>,
    #[serde(flatten)]
    damage: Damage,
}

/// The name of an operation in [`Ledger::Checks`].
pub(crate) fn place_in_queue(checked: Moment, id: OperationId) -> String {
    format!("{checked}/{id}")
}

pub(crate) fn checked_at(place: &str) -> Option<Moment> {
    serde_json::from_value(place.split('/').next()?.into()).ok()
}

/// The same for all who try within one period, so that they start one operation between them.
fn scheduled(tenant: Tenant, purpose: &str, period: i64) -> Origin {
    let now = Moment::now().millis();
    let time = UNIX_EPOCH + Duration::from_millis((now - now % period.min(PAUSE)) as u64);
    Origin::system(
        tenant,
        OperationId::derive(time, format!("{purpose} {tenant} {time:?}").as_bytes()),
    )
}

/// Called every minute or so: starts the seals and audits that are due.
pub(crate) async fn start_due_work(core: &Core) -> Result<(), Fault> {
    let mut result = Ok(());
    for &tenant in &core.settings().tenants {
        result = result.and(start_due_work_of(core, tenant).await);
    }
    result.map_err(Error::into_fault)
}

async fn start_due_work_of(core: &Core, tenant: Tenant) -> chartrier_core::Result<()> {
    let settings = &ProofCapability::of(core).settings;
    let open = core.open_operations(tenant).await?;
    let is_open = |code| open.iter().any(|operation| operation.logbook.opening.code == code);
    let period = i64::from(settings.seal_minutes) * MINUTE;
    let may_seal = period > 0 && can_stamp(core) && !is_open(SEALING.code);
    if may_seal && seal_is_due(core, tenant, period).await? {
        start_seal(core, scheduled(tenant, "seal", period)).await?;
    }
    let period = i64::from(settings.audit_hours) * 60 * MINUTE;
    if period > 0 && !is_open(SCHEDULED_AUDIT.code) && audit_is_due(core, tenant, period).await? {
        start_verification(core, scheduled(tenant, "audit", period), Scope::Round, false).await?;
    }
    Ok(())
}

/// A seal is itself an operation, but alone it does not call for another.
async fn seal_is_due(core: &Core, tenant: Tenant, period: i64) -> Result<bool, Fault> {
    let waiting = ledger_page::<Process>(core, Ledger::Unsealed, tenant, None, BATCH).await?;
    let oldest = waiting.iter().find(|(_, process)| *process != Process::Traceability);
    let oldest = oldest.or(waiting.get(BATCH - 1));
    let oldest = oldest.and_then(|(id, _)| id.parse::<OperationId>().ok());
    let last = last_seal(core, tenant).await?;
    let since = match (&last, oldest) {
        (Some(seal), _) if seal.full => return Ok(true),
        (Some(seal), _) => seal.at.millis(),
        (None, Some(oldest)) => oldest.unix_millis() as i64,
        (None, None) => return Ok(false),
    };
    Ok(Moment::now().millis() - since >= period
        && (oldest.is_some() || accesses_wait(core, tenant, last.as_ref(), period).await?))
}

/// It takes a listing to know, so a log that needs no seal is left alone for a period.
async fn accesses_wait(
    core: &Core,
    tenant: Tenant,
    last: Option<&Summary>,
    period: i64,
) -> Result<bool, Fault> {
    let now = Moment::now();
    let looked: Option<Moment> =
        ledger_entry(core, Ledger::Results, tenant, LAST_LOOK_AT_ACCESSES).await?;
    if looked.is_some_and(|looked| now.millis() - looked.millis() < period) {
        return Ok(false);
    }
    if !unsealed_accesses(core, tenant, last, 1).await?.keys.is_empty() {
        return Ok(true);
    }
    core.records().put(vec![Ledger::Results.note(tenant, LAST_LOOK_AT_ACCESSES, &now)?]).await?;
    Ok(false)
}

async fn audit_is_due(core: &Core, tenant: Tenant, period: i64) -> Result<bool, Fault> {
    let last: Option<CheckResult> = ledger_entry(core, Ledger::Results, tenant, LAST_AUDIT).await?;
    let since = match last {
        Some(last) => Some(last.at),
        None => least_recent_check(core, tenant).await?,
    };
    Ok(since.is_some_and(|since| Moment::now().millis() - since.millis() >= period))
}

pub(crate) async fn least_recent_check(
    core: &Core,
    tenant: Tenant,
) -> Result<Option<Moment>, Fault> {
    let first = ledger_page::<OperationId>(core, Ledger::Checks, tenant, None, 1).await?.pop();
    Ok(first.and_then(|(place, _)| checked_at(&place)))
}

/// Keeps the outcome of a verification or an audit, and sends what an audit has read to the
/// back of the queue. Does nothing for another logbook, nor for one that reached no verdict.
pub(crate) async fn note_check(core: &Core, logbook: &Logbook) -> Result<(), Fault> {
    let code = logbook.opening.code.as_str();
    let name = match logbook.process {
        Process::Audit if code == SCHEDULED_AUDIT.code => LAST_AUDIT,
        Process::Audit if [VERIFICATION.code, REPAIR.code].contains(&code) => LAST_VERIFICATION,
        // An audit of some objects can raise the alarm, and cannot lift it.
        Process::Audit if code == AUDIT.code && !logbook.is_committed() => LAST_ALARM,
        _ => return Ok(()),
    };
    let Some(closing) = &logbook.closing else { return Ok(()) };
    let Some(tally) = closing.read_detail() else { return Ok(()) };
    let (tenant, at) = (logbook.origin.tenant, ended_at(logbook));
    let outcome = closing.outcome;
    let result = CheckResult { operation: logbook.origin.id, at, outcome, tally };
    let (mut notes, mut past) = (vec![Ledger::Results.note(tenant, name, &result)?], Vec::new());
    if !outcome.is_success() && name != LAST_ALARM {
        notes.push(Ledger::Results.note(tenant, LAST_ALARM, &result)?);
    } else if name == LAST_VERIFICATION {
        past.push(Ledger::Results.key(tenant, LAST_ALARM));
    }
    let round: Vec<(String, OperationId)> =
        readable_json(core, logbook, ROUND).await?.unwrap_or_default();
    for (place, id) in round.into_iter().filter(|(place, id)| *place != place_in_queue(at, *id)) {
        notes.push(Ledger::Checks.note(tenant, place_in_queue(at, id), &id)?);
        past.push(Ledger::Checks.key(tenant, place));
    }
    core.records().put(notes).await?;
    if past.is_empty() { Ok(()) } else { core.records().delete(past).await }
}
