//! The state of a tenant, in Prometheus's text format.

use chartrier_core::{Moment, Result};
use chartrier_policy::Caller;
use chartrier_ports::Collection;
use chartrier_query::Filter;

use crate::schedule::CheckResult;
use crate::status::proof_status;

/// Gauges that each cost one count in the index, or one page of records.
pub async fn metrics(caller: &Caller) -> Result<String> {
    // This refuses a caller who may not see the whole tenant.
    let status = proof_status(caller).await?;
    let (core, tenant) = (&caller.core, caller.tenant());
    let count = |collection| core.count(tenant, collection, Filter::everything());
    let failed = Filter::keywords("#outcome", ["KO", "FATAL"]);
    let seconds = |at: Option<Moment>| at.map_or(0, |at| at.millis() as u64 / 1000);
    let ended = |check: &Option<CheckResult>| seconds(check.as_ref().map(|check| check.at));
    let gauges = [
        ("units", "Archive units", count(Collection::Units).await?),
        ("object_groups", "Object groups", count(Collection::Groups).await?),
        ("operations", "Operations in the logbook", count(Collection::Operations).await?),
        (
            "operations_failed",
            "Operations that were refused or failed",
            core.count(tenant, Collection::Operations, failed).await?,
        ),
        (
            "operations_open",
            "Operations that have not ended",
            core.pending(tenant).await?.len() as u64,
        ),
        (
            "operations_unsealed",
            "Operations that wait for a seal, up to 1000",
            status.unsealed as u64,
        ),
        ("damage_alarm", "1 while damage is not mended", status.last_alarm.is_some().into()),
        (
            "last_seal_timestamp_seconds",
            "When the last seal was made, or 0",
            seconds(status.last_seal.map(|seal| seal.at)),
        ),
        (
            "last_audit_timestamp_seconds",
            "When the last scheduled audit ended, or 0",
            ended(&status.last_audit),
        ),
        (
            "last_verification_timestamp_seconds",
            "When the last verification ended, or 0",
            ended(&status.last_verification),
        ),
        (
            "oldest_check_timestamp_seconds",
            "When the operation that is next to audit was last audited, or 0",
            seconds(status.least_recent_check),
        ),
    ];
    let lines = gauges.map(|(name, help, value)| {
        let name = format!("chartrier_{name}");
        format!(
            "# HELP {name} {help}.\n# TYPE {name} gauge\n{name}{{tenant=\"{tenant}\"}} {value}\n"
        )
    });
    Ok(lines.concat())
}
