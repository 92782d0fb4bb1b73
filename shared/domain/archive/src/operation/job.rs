//! Long operations other than ingests. Each plans, works in batches, then finishes.

use async_trait::async_trait;
use chartrier_ports::{Fault, Key, OperationId, Tenant};
use serde::{Deserialize, Serialize};

use super::{Progress, Work};
use crate::commit::Change;
use crate::logbook::{Event, Label, Logbook, Origin};
use crate::store::layout;
use crate::{Archive, Result, disposal, proof, update};

/// Any stage may run twice. A refusal from one ends the operation as `KO`.
#[async_trait]
pub(crate) trait Job: Send + Sync {
    /// Selects what to work on, stages it, and returns the number of batches.
    async fn plan(&self, run: &JobRun) -> Result<u32>;

    /// Runs beside other batches, without the lock: it stages proposals and alters nothing.
    async fn work(&self, run: &JobRun, batch: u32) -> Result<()>;

    /// Writes the result and logs it in `change`. With the lock, nothing else can be altered
    /// meanwhile, so this is where to check that what the batches read still holds.
    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()>;

    /// Whether `finish` needs the tenant's lock.
    fn needs_lock(&self) -> bool {
        true
    }

    /// What may only be done once committed, such as destroying. Recovery repeats it until it succeeds.
    async fn follow_up(&self, _archive: &Archive, _logbook: &Logbook) -> Result<(), Fault> {
        Ok(())
    }
}

/// A job as the operation's record keeps it. Large inputs belong in the staging folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum AnyJob {
    Update(update::UpdateJob),
    Disposal(disposal::DisposalJob),
    Proof(proof::ProofJob),
}

impl AnyJob {
    pub(crate) fn as_job(&self) -> &dyn Job {
        match self {
            Self::Update(job) => job.as_job(),
            Self::Disposal(job) => job.as_job(),
            Self::Proof(job) => job.as_job(),
        }
    }
}

/// What a stage of a job is given.
pub(crate) struct JobRun {
    pub(crate) archive: Archive,
    pub(crate) origin: Origin,
    /// What `plan` returned.
    pub(crate) batches: u32,
}

impl JobRun {
    pub(crate) fn tenant(&self) -> Tenant {
        self.origin.tenant
    }

    pub(crate) fn id(&self) -> OperationId {
        self.origin.id
    }

    /// A key among the operation's working data.
    pub(crate) fn staged(&self, name: impl std::fmt::Display) -> Key {
        layout::staging(self.tenant(), self.id()).join(name)
    }

    /// Logs a step from `plan`. `finish` logs in its change instead.
    pub(crate) async fn log_step(&self, step: Label, tasks: Vec<Event>) -> Result<(), Fault> {
        let log =
            |operation: &mut super::Operation| operation.logbook.log_step(step, tasks.clone());
        self.archive.amend(self.tenant(), self.id(), log).await.map(drop)
    }
}

impl Archive {
    pub(crate) async fn start_job(&self, logbook: Logbook, job: AnyJob) -> Result<(), Fault> {
        self.launch(logbook, Progress::new(Work::Job(job.into()))).await
    }
}
