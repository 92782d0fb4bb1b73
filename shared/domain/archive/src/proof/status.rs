//! What users can ask about seals, verifications and the write log.

use bytes::Bytes;
use chartrier_ports::{Collection, Fault, OperationId};
use chartrier_query::{Filter, Instant, SingleQuery};
use futures_util::{Stream, StreamExt, stream};
use serde::de::IgnoredAny;
use serde_json::{Value, json};

use super::ledger::Ledger;
use super::messages;
use super::schedule::{LAST_ALARM, LAST_AUDIT, LAST_VERIFICATION};
use super::seal::{Log, SEALING, SUMMARY, Summary};
use super::verify::Scope;
use crate::access::Caller;
use crate::commit::BATCH;
use crate::error::broken;
use crate::logbook::register_type;
use crate::operation::Download;
use crate::proof::ProofCapability;
use crate::store::layout;
use crate::{Moment, Refusal, Result};

const SEALS_IN_A_PAGE: usize = 20;
const MOST_SEALS_IN_A_PAGE: usize = 200;

fn shown(seal: &Summary) -> Value {
    let parts = seal.parts.iter().map(|part| {
        json!({
            "log": part.log,
            "file": part.file,
            "entries": part.entries,
            "size": part.size,
            "hash": part.hash,
            "signer": part.signer,
        })
    });
    let parts: Vec<_> = parts.collect();
    json!({"id": seal.id, "at": seal.at, "operations": seal.operations, "full": seal.full, "parts": parts})
}

impl Caller {
    /// Starts sealing the operations that have ended since the last seal.
    pub async fn seal(&self) -> Result<()> {
        self.archive.authority()?;
        self.archive.start_seal(self.origin.clone()).await
    }

    /// Starts reading again all that the tenant holds.
    pub async fn verify(&self, repair: bool) -> Result<()> {
        self.archive.start_verification(self.origin.clone(), Scope::Everything, repair).await
    }

    /// Starts checking the seals that a query on the logbooks finds.
    pub async fn check_seals(&self, query: &Value) -> Result<()> {
        let asked = SingleQuery::parse(query, &register_type)?.search.filter;
        let made = Filter::keywords("#outcome", ["OK", "WARNING"]);
        let filter = Filter::all([asked, Filter::keyword("evType", SEALING.code), made]);
        let ids = self.archive.search_ids(self.tenant(), Collection::Operations, filter).await?;
        if ids.len() > BATCH {
            return Err(Refusal::TooLarge.with(messages::too_many_seals(ids.len(), BATCH)));
        }
        let scope = Scope::Seals(ids.iter().flat_map(|id| id.parse()).collect());
        self.archive.start_verification(self.origin.clone(), scope, false).await
    }

    /// The settings, and how far sealing and checking have come.
    pub async fn proof_status(&self) -> Result<Value> {
        let (archive, tenant) = (&self.archive, self.tenant());
        let result = |name| archive.noted::<Value>(Ledger::Results, tenant, name);
        let unsealed = archive.notes::<IgnoredAny>(Ledger::Unsealed, tenant, None, BATCH).await?;
        let replicas: Vec<_> = archive.copies().iter().flat_map(|copy| &copy.replica).collect();
        Ok(json!({
            "sealMinutes": ProofCapability::of(archive).settings.seal_minutes,
            "auditHours": ProofCapability::of(archive).settings.audit_hours,
            "authority": archive.authority()?.map(|authority| authority.host().to_owned()),
            "replicas": replicas,
            "unsealed": unsealed.len(),
            "lastSeal": archive.last_seal(tenant).await?.as_ref().map(shown),
            "lastVerification": result(LAST_VERIFICATION).await?,
            "lastAudit": result(LAST_AUDIT).await?,
            "lastAlarm": result(LAST_ALARM).await?,
            "leastRecentCheck": archive.least_recent_check(tenant).await?,
        }))
    }

    /// A page of seals, newest first.
    pub async fn seals(&self, before: Option<&str>, limit: Option<&str>) -> Result<Vec<Value>> {
        let wrong = |field, expected: &str| messages::bad_audit_field(expected).at_field(field);
        let before = before
            .map(|text| Instant::parse(text).ok_or_else(|| wrong("before", "2026-01-31T12:00:00")));
        let until = before.transpose()?.map(|before| Moment::from_millis(before.0 - 1));
        let limit = limit.map_or(Ok(SEALS_IN_A_PAGE), str::parse).ok();
        let limit = limit.filter(|limit| (1..=MOST_SEALS_IN_A_PAGE).contains(limit));
        let limit = limit.ok_or_else(|| wrong("limit", &format!("1…{MOST_SEALS_IN_A_PAGE}")))?;
        Ok(self.archive.seals_until(self.tenant(), until, limit).await?.iter().map(shown).collect())
    }

    /// A zip of a seal and its name; without a name, that of its operations.
    pub async fn seal_file(
        &self,
        id: OperationId,
        name: Option<&str>,
    ) -> Result<(Download, String)> {
        if !self.sees_everything() {
            return Err(Refusal::Denied.with(messages::seal_beyond_contract()));
        }
        let logbook = self.archive.known_operation(self.tenant(), id).await?.logbook;
        let zips =
            logbook.files.iter().map(|file| &*file.name).filter(|name| name.ends_with(".zip"));
        let mut zips = zips.filter(|_| logbook.file(SUMMARY).is_some() && logbook.is_committed());
        let zip = zips.find(|zip| name.is_none_or(|name| name == *zip));
        let zip = zip.ok_or_else(|| Refusal::NotFound.with(messages::no_such_seal(id)))?;
        Ok((
            self.archive.operation_file(&logbook, zip).await?,
            format!("{}-{id}-{zip}", self.tenant()),
        ))
    }

    /// The certificate of the archive's own key, in PEM.
    pub async fn seal_certificate(&self) -> Result<String> {
        let key = self.archive.own_key().await?;
        Ok(key.ok_or_else(|| Refusal::NotFound.with(messages::no_seal_key()))?.certificate())
    }

    /// What an ended operation wrote to the store, with digests, as JSON Lines.
    pub async fn write_log(
        &self,
        id: OperationId,
    ) -> Result<impl Stream<Item = Result<Bytes, Fault>> + Send + use<>> {
        let (archive, tenant) = (self.archive.clone(), self.tenant());
        let logbook = self.readable_operation(id).await?.logbook;
        let not_ended =
            || Refusal::NotFound.with(crate::messages::no_such_file(id, layout::LOGBOOK));
        let itself = archive.logbook_file(tenant, id).await?.ok_or_else(not_ended)?;
        let files: Vec<_> = logbook.files.iter().cloned().chain([itself]).collect();
        let logbook = std::sync::Arc::new(logbook);
        Ok(stream::iter(files).then(move |file| {
            let (archive, logbook) = (archive.clone(), logbook.clone());
            async move {
                let lines = archive.log_lines(Log::Writes, &logbook, &file).await?;
                lines.map(Bytes::from).ok_or_else(|| broken(format!("{} is damaged", file.name)))
            }
        }))
    }
}
