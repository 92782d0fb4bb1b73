//! What users can ask about seals, verifications and the write log.

use bytes::Bytes;
use chartrier_core::commit::BATCH;
use chartrier_core::error::broken;
use chartrier_core::logbook::register_type;
use chartrier_core::operation::Download;
use chartrier_core::store::layout;
use chartrier_core::{Moment, Refusal, Result};
use chartrier_policy::Caller;
use chartrier_ports::{Collection, Fault, OperationId};
use chartrier_query::{Filter, Instant, SingleQuery};
use futures_util::{Stream, StreamExt, stream};
use serde::de::IgnoredAny;
use serde_json::Value;

use crate::answers::{ProofStatus, SealSummary};
use crate::copies::logbook_file;
use crate::ledger::{Ledger, ledger_entry, ledger_page};
use crate::safeguards::{own_key, store_copies, timestamp_authority};
use crate::schedule::{LAST_ALARM, LAST_AUDIT, LAST_VERIFICATION, least_recent_check};
use crate::seal::{Log, SEALING, SUMMARY, last_seal, log_lines, seals_until, start_seal};
use crate::verify::{Scope, start_verification};
use crate::{ProofCapability, messages};

const SEALS_IN_A_PAGE: usize = 20;
const MOST_SEALS_IN_A_PAGE: usize = 200;

/// Starts sealing the operations that have ended since the last seal.
pub async fn request_seal(caller: &Caller) -> Result<()> {
    caller.operations().require_whole_tenant()?;
    timestamp_authority(&caller.core)?;
    start_seal(&caller.core, caller.origin.clone()).await
}

/// Starts reading again all that the tenant holds.
pub async fn request_verification(caller: &Caller, repair: bool) -> Result<()> {
    caller.operations().require_whole_tenant()?;
    start_verification(&caller.core, caller.origin.clone(), Scope::Everything, repair).await
}

/// Starts checking the seals that a query on the logbooks finds.
pub async fn check_seals(caller: &Caller, query: &Value) -> Result<()> {
    caller.operations().require_whole_tenant()?;
    let asked = SingleQuery::parse(query, &register_type)?.search.filter;
    let made = Filter::keywords("#outcome", ["OK", "WARNING"]);
    let filter = Filter::all([asked, Filter::keyword("evType", SEALING.code), made]);
    let ids = caller.core.search_ids(caller.tenant(), Collection::Operations, filter).await?;
    if ids.len() > BATCH {
        return Err(Refusal::TooLarge.with(messages::too_many_seals(ids.len(), BATCH)));
    }
    let scope = Scope::Seals(ids.iter().flat_map(|id| id.parse()).collect());
    start_verification(&caller.core, caller.origin.clone(), scope, false).await
}

/// The settings, and how far sealing and checking have come.
pub async fn proof_status(caller: &Caller) -> Result<ProofStatus> {
    caller.operations().require_whole_tenant()?;
    let (core, tenant) = (&caller.core, caller.tenant());
    let result = |name| ledger_entry(core, Ledger::Results, tenant, name);
    let unsealed = ledger_page::<IgnoredAny>(core, Ledger::Unsealed, tenant, None, BATCH).await?;
    let settings = &ProofCapability::of(core).settings;
    Ok(ProofStatus {
        seal_minutes: settings.seal_minutes,
        audit_hours: settings.audit_hours,
        audit_days: settings.audit_days,
        authority: timestamp_authority(core)?.map(|authority| authority.host().to_owned()),
        replicas: store_copies(core).iter().filter_map(|copy| copy.replica.clone()).collect(),
        unsealed: unsealed.len(),
        last_seal: last_seal(core, tenant).await?.map(SealSummary::from),
        last_verification: result(LAST_VERIFICATION).await?,
        last_audit: result(LAST_AUDIT).await?,
        last_alarm: result(LAST_ALARM).await?,
        least_recent_check: least_recent_check(core, tenant).await?,
    })
}

/// A page of seals, newest first.
pub async fn list_seals(
    caller: &Caller,
    before: Option<&str>,
    limit: Option<&str>,
) -> Result<Vec<SealSummary>> {
    caller.operations().require_whole_tenant()?;
    let wrong = |field, expected: &str| messages::bad_audit_field(expected).at_field(field);
    let before = before
        .map(|text| Instant::parse(text).ok_or_else(|| wrong("before", "2026-01-31T12:00:00")));
    let until = before.transpose()?.map(|before| Moment::from_millis(before.0 - 1));
    let limit = limit.map_or(Ok(SEALS_IN_A_PAGE), str::parse).ok();
    let limit = limit.filter(|limit| (1..=MOST_SEALS_IN_A_PAGE).contains(limit));
    let limit = limit.ok_or_else(|| wrong("limit", &format!("1…{MOST_SEALS_IN_A_PAGE}")))?;
    Ok(seals_until(&caller.core, caller.tenant(), until, limit)
        .await?
        .into_iter()
        .map(SealSummary::from)
        .collect())
}

/// A zip of a seal and its name; without a name, that of its operations.
pub async fn seal_file(
    caller: &Caller,
    id: OperationId,
    name: Option<&str>,
) -> Result<(Download, String)> {
    if !caller.read().has_every_unit() {
        return Err(Refusal::Denied.with(messages::seal_beyond_contract()));
    }
    let logbook = caller.core.known_operation(caller.tenant(), id).await?.logbook;
    let zips = logbook.files.iter().map(|file| &*file.name).filter(|name| name.ends_with(".zip"));
    let mut zips = zips.filter(|_| logbook.file(SUMMARY).is_some() && logbook.is_committed());
    let zip = zips.find(|zip| name.is_none_or(|name| name == *zip));
    let zip = zip.ok_or_else(|| Refusal::NotFound.with(messages::no_such_seal(id)))?;
    Ok((
        caller.core.operation_file(&logbook, zip).await?,
        format!("{}-{id}-{zip}", caller.tenant()),
    ))
}

/// The certificate of the archive's own key, in PEM.
pub async fn seal_certificate(caller: &Caller) -> Result<String> {
    let key = own_key(&caller.core).await?;
    Ok(key.ok_or_else(|| Refusal::NotFound.with(messages::no_seal_key()))?.certificate())
}

/// What an ended operation wrote to the store, with digests, as JSON Lines.
pub async fn write_log(
    caller: &Caller,
    id: OperationId,
) -> Result<impl Stream<Item = Result<Bytes, Fault>> + Send + use<>> {
    let (core, tenant) = (caller.core.clone(), caller.tenant());
    let logbook = caller.operations().operation_with_objects(id).await?.logbook;
    let not_ended =
        || Refusal::NotFound.with(chartrier_core::messages::no_such_file(id, layout::LOGBOOK));
    let itself = logbook_file(&core, tenant, id).await?.ok_or_else(not_ended)?;
    let files: Vec<_> = logbook.files.iter().cloned().chain([itself]).collect();
    let logbook = std::sync::Arc::new(logbook);
    Ok(stream::iter(files).then(move |file| {
        let (core, logbook) = (core.clone(), logbook.clone());
        async move {
            let lines = log_lines(&core, Log::Writes, &logbook, &file).await?;
            lines.map(Bytes::from).ok_or_else(|| broken(format!("{} is damaged", file.name)))
        }
    }))
}
