//! Transactions and their states. `sending.rs` leads them from one state to the next.

use std::fmt;

use chartrier_core::logbook::{Logbook, Outcome, Process};
use chartrier_core::operation::State;
use chartrier_core::{Moment, Result};
use chartrier_finding::Finding;
use chartrier_ports::{Fault, OperationId, Tenant};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::draft::Stored;
use crate::projects::{LISTED, READS_AT_ONCE, id_in};
use crate::workspace::{parse_id, unknown};
use crate::{Summary, Terms, Workspace, messages, revisions};

/// An operation that has no record this long after it was noted never started.
const START_MS: i64 = 60_000;
const KEPT_NOTES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Status {
    Open,
    /// Its SIP is being built.
    Ready,
    Validated,
    Sending,
    Sent,
    AckOk,
    AckWarning,
    AckKo,
    /// Its SIP could not be built or sent.
    Ko,
    Aborted,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// A transaction, as it is stored and shown.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Transaction {
    #[serde(rename = "#id")]
    pub id: OperationId,
    #[serde(rename = "#tenant")]
    tenant: Tenant,
    pub project_id: OperationId,
    #[serde(flatten)]
    pub terms: Terms,
    pub status: Status,
    pub creation_date: Moment,
    pub last_update: Moment,
    /// The operation that builds its SIP.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub build_operation_id: Option<OperationId>,
    /// The blank test of that SIP.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub check_operation_id: Option<OperationId>,
    /// Its ingest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vitam_operation_id: Option<OperationId>,
    /// What its SIP holds. It outlives the content, for the transfer slip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub summary: Option<Summary>,
    /// What the latest uploads held that was not used.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<Finding>,
}

impl Transaction {
    pub(crate) fn require(&self, allowed: &[Status]) -> Result<()> {
        if allowed.contains(&self.status) {
            return Ok(());
        }
        let names: Vec<_> = allowed.iter().map(Status::to_string).collect();
        Err(messages::transaction_state(self.status, names.join(", ")).into())
    }

    pub(crate) fn note(&mut self, findings: impl IntoIterator<Item = Finding>) {
        let new = findings.into_iter().filter(|finding| !self.notes.contains(finding));
        let mut notes: Vec<_> = new.take(KEPT_NOTES).collect();
        notes.append(&mut self.notes);
        notes.truncate(KEPT_NOTES);
        self.notes = notes;
    }
}

impl Workspace {
    pub async fn create_transaction(&self, project: &str, body: &Value) -> Result<Transaction> {
        let (project, id, now) = (self.project(project).await?, self.origin.id, Moment::now());
        let stored = Stored::new(Transaction {
            id,
            tenant: self.tenant(),
            project_id: project.id,
            terms: Terms::parse(body)?.or(&project.terms),
            status: Status::Open,
            creation_date: now,
            last_update: now,
            build_operation_id: None,
            check_operation_id: None,
            vitam_operation_id: None,
            summary: None,
            notes: Vec::new(),
        });
        for list in [Some(project.id), None] {
            self.enlist(&self.transaction_list(list), id).await?;
        }
        revisions::append(&self.core, &self.transaction_folder(id), 0, &stored, Vec::new()).await?;
        Ok(stored.transaction)
    }

    pub async fn transaction(&self, id: &str) -> Result<Transaction> {
        Ok(self.read(parse_id(id)?).await?.transaction)
    }

    /// The newest first: those of one project, or of all.
    pub async fn transactions(&self, project: Option<&str>) -> Result<Vec<Transaction>> {
        let project = match project {
            Some(id) => Some(self.project(id).await?.id),
            None => None,
        };
        let ids = self.newest(&self.transaction_list(project), LISTED).await?;
        let read = stream::iter(ids).map(|id| self.find(id)).buffered(READS_AT_ONCE);
        let found = read.map_ok(|draft| draft.map(|draft| draft.transaction));
        Ok(found.try_collect::<Vec<_>>().await?.into_iter().flatten().collect())
    }

    /// Only while it is open, as its SIP has the header that it had then.
    pub async fn replace_transaction(&self, body: &Value) -> Result<Transaction> {
        let (terms, id) = (Terms::parse(body)?, parse_id(id_in(body)?)?);
        loop {
            let mut draft = self.edit_content(id).await?;
            let project = self.project(draft.transaction.project_id.as_str()).await?;
            draft.transaction.terms = terms.clone().or(&project.terms);
            if let Some(saved) = draft.save().await? {
                return Ok(saved);
            }
        }
    }

    pub async fn delete_transaction(&self, id: &str) -> Result<()> {
        let transaction = self.transaction(id).await?;
        Ok(self.erase_transaction(transaction.project_id, transaction.id).await?)
    }

    pub(crate) async fn erase_transaction(
        &self,
        project: OperationId,
        id: OperationId,
    ) -> Result<(), Fault> {
        // If this is cut short, the purge finishes it.
        self.schedule_purge(id).await?;
        revisions::delete(&self.core, &self.transaction_folder(id)).await?;
        self.delist(&self.transaction_list(None), id).await?;
        self.delist(&self.transaction_list(Some(project)), id).await
    }

    /// The logbook of an upload, an import, a build or an ingest that this context started.
    pub async fn logbook_of(&self, transaction: &str, operation: &str) -> Result<Logbook> {
        use Process::{Collect, CollectSipIngest, Ingest, IngestTest};
        self.transaction(transaction).await?;
        let found = self.core.operation(self.tenant(), parse_id(operation)?).await?;
        let is_own = |logbook: &Logbook| {
            logbook.origin.context == self.origin.context
                && matches!(logbook.process, Collect | CollectSipIngest | Ingest | IngestTest)
        };
        found.map(|found| found.logbook).filter(is_own).ok_or_else(|| unknown(operation))
    }

    /// The state that a transaction has reached through the operation that it waits for.
    pub(crate) async fn current_status(&self, transaction: &Transaction) -> Result<Status, Fault> {
        let awaited = match transaction.status {
            Status::Ready => transaction.build_operation_id,
            Status::Sending | Status::Sent => transaction.vitam_operation_id,
            _ => None,
        };
        let Some(awaited) = awaited else { return Ok(transaction.status) };
        let Some(operation) = self.core.operation(self.tenant(), awaited).await? else {
            let is_lost = Moment::now().millis() - transaction.last_update.millis() > START_MS;
            return Ok(if is_lost { Status::Ko } else { transaction.status });
        };
        let ended = (operation.state() == State::Completed).then(|| operation.logbook.outcome());
        Ok(match (transaction.status, ended) {
            (Status::Ready, None) => Status::Ready,
            (Status::Ready, Some(outcome)) if outcome.is_success() => Status::Validated,
            (Status::Ready, Some(_)) => Status::Ko,
            (_, None) => Status::Sent,
            (_, Some(Outcome::Ok)) => Status::AckOk,
            (_, Some(Outcome::Warning)) => Status::AckWarning,
            (_, Some(_)) => Status::AckKo,
        })
    }
}
