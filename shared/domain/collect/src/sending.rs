//! Closing a transaction, building its SIP, and handing that to the ingest.

use std::time::Duration;

use async_trait::async_trait;
use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Logbook};
use chartrier_core::operation::{Download, Job, JobRun, JobState};
use chartrier_core::store::blocking;
use chartrier_core::{Core, Error, Refusal, Result};
use chartrier_ports::{Fault, Key, Move, OperationId};
use serde::{Deserialize, Serialize};
use tokio::time::{Instant, sleep};

use crate::Status::{Aborted, AckKo, Ko, Open, Ready, Sending, Sent, Validated};
use crate::workspace::{parse_id, unknown};
use crate::{CollectCapability, Transaction, Workspace, messages, package};

const BUILD: Label =
    Label::new("COLLECT_SIP_GENERATION", "Packing of a deposit", "Empaquetage d'un dépôt");
/// Less than API Gateway waits for an answer.
const BUILD_WAIT: Duration = Duration::from_secs(24);
const POLL: Duration = Duration::from_millis(100);

/// What to do with a SIP once it is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dispatch {
    /// Makes every check of an ingest, and keeps nothing.
    BlankTest,
    Ingest,
}

impl Transaction {
    fn operation_of(&mut self, dispatch: Dispatch) -> &mut Option<OperationId> {
        match dispatch {
            Dispatch::BlankTest => &mut self.check_operation_id,
            Dispatch::Ingest => &mut self.vitam_operation_id,
        }
    }
}

impl Workspace {
    fn package_key(&self, transaction: &Transaction) -> Result<Key> {
        let build = transaction.build_operation_id.ok_or_else(|| unknown(transaction.id))?;
        Ok(self.content(transaction.id).join(format_args!("packages/{build}.zip")))
    }

    /// Starts the operation that builds the SIP, and does `then` with it.
    pub async fn close(&self, id: &str, then: Option<Dispatch>) -> Result<()> {
        let transaction = parse_id(id)?;
        loop {
            let mut draft = self.edit_content(transaction).await?;
            if draft.units.index.count == 0 {
                return Err(messages::transaction_empty().into());
            }
            let is_automatic = draft.transaction.terms.automatic_ingest == Some(true);
            let then = then.or(is_automatic.then_some(Dispatch::Ingest));
            draft.transaction.status = Ready;
            draft.transaction.build_operation_id = Some(self.origin.id);
            if draft.save().await?.is_some() {
                let build =
                    Build { transaction, then: then.map(|it| (it, OperationId::generate())) };
                return Ok(self.core.start_job(self.logbook(BUILD, transaction), &build).await?);
            }
        }
    }

    /// Waits a while for the SIP to be built.
    pub async fn send(&self, id: &str) -> Result<()> {
        let (id, deadline) = (parse_id(id)?, Instant::now() + BUILD_WAIT);
        while self.read(id).await?.transaction.status == Ready {
            if Instant::now() > deadline {
                return Err(Refusal::Conflict.with(messages::transaction_building()));
            }
            sleep(POLL).await;
        }
        self.dispatch_built(id, Dispatch::Ingest).await
    }

    /// Closes the transaction first if it is open, and does not wait.
    pub async fn dispatch(&self, id: &str, dispatch: Dispatch) -> Result<()> {
        match self.transaction(id).await? {
            Transaction { status: Open, .. } => self.close(id, Some(dispatch)).await,
            Transaction { id, .. } => self.dispatch_built(id, dispatch).await,
        }
    }

    async fn dispatch_built(&self, id: OperationId, dispatch: Dispatch) -> Result<()> {
        loop {
            let mut draft = self.edit(id).await?;
            let transaction = &mut draft.transaction;
            // A sending that was cut short goes on with the operation that it had noted.
            if (transaction.status, dispatch) != (Sending, Dispatch::Ingest) {
                transaction.require(&[Validated])?;
                self.note_dispatch(transaction, dispatch, self.origin.id).await?;
            }
            if let Some(saved) = draft.save().await? {
                return self.hand_over(saved, dispatch).await;
            }
        }
    }

    async fn note_dispatch(
        &self,
        transaction: &mut Transaction,
        dispatch: Dispatch,
        operation: OperationId,
    ) -> Result<(), Fault> {
        *transaction.operation_of(dispatch) = Some(operation);
        if dispatch == Dispatch::Ingest {
            transaction.status = Sending;
            self.schedule_purge(transaction.id).await?;
        }
        Ok(())
    }

    async fn hand_over(&self, mut transaction: Transaction, dispatch: Dispatch) -> Result<()> {
        let mut origin = self.origin.clone();
        origin.id = transaction.operation_of(dispatch).unwrap_or(origin.id);
        let (package, name) = (self.package_key(&transaction)?, transaction.terms.name);
        let ingester = &CollectCapability::of(&self.core).ingester;
        ingester.start(&self.core, origin, package, name, dispatch).await
    }

    pub async fn reopen(&self, id: &str) -> Result<()> {
        loop {
            let mut draft = self.edit(parse_id(id)?).await?;
            let transaction = &mut draft.transaction;
            transaction.require(&[Ready, Validated, Ko, AckKo])?;
            let package = self.package_key(transaction)?;
            transaction.status = Open;
            transaction.summary = None;
            transaction.build_operation_id = None;
            transaction.check_operation_id = None;
            transaction.vitam_operation_id = None;
            if draft.save().await?.is_some() {
                return Ok(self.core.blobs().delete(vec![package]).await?);
            }
        }
    }

    pub async fn abort(&self, id: &str) -> Result<()> {
        loop {
            let mut draft = self.edit(parse_id(id)?).await?;
            draft.transaction.require(&[Open, Ready, Validated, Ko, AckKo])?;
            draft.transaction.status = Aborted;
            self.schedule_purge(draft.id()).await?;
            if draft.save().await?.is_some() {
                return Ok(());
            }
        }
    }

    pub async fn package(&self, id: &str) -> Result<Download> {
        let transaction = self.transaction(id).await?;
        transaction.require(&[Validated, Sending, Sent, AckKo])?;
        self.core.download(self.package_key(&transaction)?).await?.ok_or_else(|| unknown(id))
    }
}

/// The job that builds a SIP.
#[derive(Serialize, Deserialize)]
pub(crate) struct Build {
    transaction: OperationId,
    /// With the id of the operation that it starts.
    then: Option<(Dispatch, OperationId)>,
}

impl JobState for Build {
    const KIND: &str = "CollectBuild";

    fn job(&self) -> &dyn Job {
        self
    }
}

/// Refuses a transaction that was reopened or given up since `build` started.
fn require_current(transaction: &Transaction, build: OperationId) -> Result<()> {
    match transaction.build_operation_id == Some(build) && transaction.status != Aborted {
        true => Ok(()),
        false => Err(messages::transaction_reopened().into()),
    }
}

impl Build {
    async fn dispatch(&self, workspace: &Workspace) -> Result<()> {
        let Some((dispatch, operation)) = self.then else { return Ok(()) };
        loop {
            let mut draft = workspace.edit(self.transaction).await?;
            let transaction = &mut draft.transaction;
            require_current(transaction, workspace.origin.id)?;
            if transaction.operation_of(dispatch).is_none() {
                transaction.require(&[Ready, Validated])?;
                workspace.note_dispatch(transaction, dispatch, operation).await?;
            }
            if let Some(saved) = draft.save().await? {
                return workspace.hand_over(saved, dispatch).await;
            }
        }
    }
}

#[async_trait]
impl Job for Build {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        let workspace = Workspace::of_operation(&run.core, &run.origin);
        let mut draft = workspace.read(self.transaction).await?;
        require_current(&draft.transaction, run.id())?;
        let (from, to) = (run.staged("package.zip"), workspace.package_key(&draft.transaction)?);
        let (summary, written) = (draft.survey().await?.summary, from.clone());
        let size = blocking(move || package::write(&draft, written)).await?;
        run.core.blobs().relocate(vec![Move { from, to, size }]).await?;
        run.core.blobs().sync().await?;
        loop {
            let mut draft = workspace.edit(self.transaction).await?;
            require_current(&draft.transaction, run.id())?;
            draft.transaction.summary = Some(summary.clone());
            if draft.save().await?.is_some() {
                return Ok(0);
            }
        }
    }

    async fn work(&self, _run: &JobRun, _batch: u32) -> Result<()> {
        Ok(())
    }

    async fn finish(&self, _run: &JobRun, _change: &mut Change) -> Result<()> {
        Ok(())
    }

    fn needs_lock(&self) -> bool {
        false
    }

    async fn follow_up(&self, core: &Core, logbook: &Logbook) -> Result<(), Fault> {
        match self.dispatch(&Workspace::of_operation(core, &logbook.origin)).await {
            Err(Error::Fault(fault)) => Err(fault),
            // A refusal means that the transaction has been reopened or deleted meanwhile.
            _ => Ok(()),
        }
    }
}
