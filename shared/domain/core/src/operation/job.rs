//! The usual shape of a long operation: it plans, works in batches, then finishes.

use async_trait::async_trait;
use chartrier_ports::{Fault, Key, OperationId, Stage, Tenant};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Failure, JobKind, Pipeline, Progress, Work};
use crate::commit::Change;
use crate::logbook::{Event, Label, Logbook, Origin};
use crate::store::layout;
use crate::{Core, Error, Result};

/// Any stage may run twice. A refusal from one ends the operation as `KO`.
#[async_trait]
pub trait Job: Send + Sync {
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
    async fn follow_up(&self, _core: &Core, _logbook: &Logbook) -> Result<(), Fault> {
        Ok(())
    }

    /// Removes what `finish` stored outside its change, when that is not committed.
    async fn roll_back(
        &self,
        _core: &Core,
        _tenant: Tenant,
        _id: OperationId,
    ) -> Result<(), Fault> {
        Ok(())
    }
}

/// A job as the operation's record keeps it. Large inputs belong in the staging folder.
pub trait JobState: Serialize + DeserializeOwned + Send + Sync + 'static {
    /// Its name in the records.
    const KIND: &str;

    fn job(&self) -> &dyn Job;
}

impl JobKind {
    pub fn of<T: JobState>() -> Self {
        Self { name: T::KIND, read: |state| Ok(Box::new(ThreeStages(T::deserialize(state)?))) }
    }
}

struct ThreeStages<T>(T);

#[async_trait]
impl<T: JobState> Pipeline for ThreeStages<T> {
    fn first_stage(&self) -> Stage {
        Stage::Plan
    }

    fn last_stage(&self) -> Stage {
        Stage::Finish
    }

    fn stage_after(&self, stage: Stage, batches: u32) -> (Stage, u32) {
        (if stage == Stage::Plan && batches > 0 { Stage::Work } else { Stage::Finish }, batches)
    }

    async fn execute(&self, run: &JobRun, stage: Stage, batch: u32) -> Result<()> {
        if stage == Stage::Work {
            return self.0.job().work(run, batch).await;
        }
        let batches = self.0.job().plan(run).await?;
        let record = |progress: &mut Progress| progress.batches = batches;
        Ok(run.core.amend_progress(run.tenant(), run.id(), record).await.map(drop)?)
    }

    fn needs_lock(&self) -> bool {
        self.0.job().needs_lock()
    }

    async fn prepare_commit(
        &self,
        run: &JobRun,
        change: &mut Change,
        failure: Option<&Failure>,
    ) -> Result<(), Fault> {
        if change.logbook.closing.is_some() {
            return Ok(());
        }
        let failure = match failure {
            Some(failure) => Some(failure.clone()),
            None => match self.0.job().finish(run, change).await {
                Ok(()) => None,
                Err(Error::Fault(fault)) => return Err(fault),
                Err(refusal) => Some(Failure::from(&refusal)),
            },
        };
        change.close(failure);
        Ok(())
    }

    async fn follow_up(&self, core: &Core, logbook: &Logbook) -> Result<(), Fault> {
        self.0.job().follow_up(core, logbook).await
    }

    async fn roll_back(&self, core: &Core, tenant: Tenant, id: OperationId) -> Result<(), Fault> {
        self.0.job().roll_back(core, tenant, id).await
    }
}

/// What a stage of a job is given.
pub struct JobRun {
    pub core: Core,
    pub origin: Origin,
    /// What `plan` returned.
    pub batches: u32,
}

impl JobRun {
    pub fn tenant(&self) -> Tenant {
        self.origin.tenant
    }

    pub fn id(&self) -> OperationId {
        self.origin.id
    }

    /// A key among the operation's working data.
    pub fn staged(&self, name: impl std::fmt::Display) -> Key {
        layout::staging(self.tenant(), self.id()).join(name)
    }

    /// Logs a step from `plan`. `finish` logs in its change instead.
    pub async fn log_step(&self, step: Label, tasks: Vec<Event>) -> Result<(), Fault> {
        let log =
            |operation: &mut super::Operation| operation.logbook.log_step(step, tasks.clone());
        self.core.amend(self.tenant(), self.id(), log).await.map(drop)
    }
}

impl Core {
    pub async fn start_job<T: JobState>(&self, logbook: Logbook, job: &T) -> Result<(), Fault> {
        self.launch(logbook, Work::long(T::KIND, job)?, false).await
    }
}
