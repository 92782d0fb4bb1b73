//! Leads an operation from stage to stage, for whichever runner drives it.

use async_trait::async_trait;
use chartrier_ports::{Engine, Fault, Next, Run, Stage};

use super::{Failure, JobRun, Operation, Progress, Work};
use crate::commit::{Change, STAGE_LOCK_WAIT};
use crate::logbook::Logbook;
use crate::{Core, Error, Result};

#[async_trait]
impl Engine for Core {
    async fn advance(&self, run: Run, finished: Option<Stage>) -> Result<Next, Fault> {
        let Some((logbook, progress)) = self.current(run).await? else { return Ok(Next::Stop) };
        let pipeline = self.pipeline(&progress.work)?;
        let last = pipeline.last_stage();
        let (next, batches) = match finished {
            _ if logbook.closing.is_some() || finished == Some(last) => return Ok(Next::Stop),
            _ if progress.failure.is_some() => (last, 1),
            _ if finished != Some(progress.stage) => return Ok(progress.next()),
            _ => pipeline.stage_after(progress.stage, progress.batches),
        };
        let moved =
            self.amend(run.tenant, run.operation, |Operation { logbook, progress: now }| {
                let Some(now) = now.as_mut().filter(|now| now.stage == progress.stage) else {
                    return;
                };
                let failed = now.failure.is_some();
                let changed = self.pipeline(&now.work).ok().and_then(|mut pipeline| {
                    pipeline.end_stage(progress.stage, next, failed, logbook)
                });
                if let (Some(changed), Work::Long { state, .. }) = (changed, &mut now.work) {
                    *state = changed;
                }
                (now.stage, now.batches) = (next, batches);
                now.paused = now.pause_next && now.failure.is_none();
            });
        Ok(moved.await?.progress.map_or(Next::Stop, |progress| progress.next()))
    }

    async fn execute(&self, run: Run, stage: Stage, batch: u32) -> Result<(), Fault> {
        let Some((logbook, progress)) = self.current(run).await? else { return Ok(()) };
        if stage != progress.stage {
            return Ok(());
        }
        let pipeline = self.pipeline(&progress.work)?;
        if stage == pipeline.last_stage() {
            return self.finish(logbook, progress).await;
        }
        if progress.failure.is_some() {
            return Ok(());
        }
        match pipeline.execute(&self.job_run(&logbook, &progress), stage, batch).await {
            Ok(()) => Ok(()),
            Err(Error::Fault(fault)) => Err(fault),
            Err(refusal) => self.record_failure(run, Failure::from(&refusal)).await,
        }
    }

    async fn fail(&self, run: Run, fault: Fault) -> Result<(), Fault> {
        let Some((mut logbook, progress)) = self.current(run).await? else { return Ok(()) };
        let pipeline = self.pipeline(&progress.work)?;
        let Some(failure) =
            progress.failure.as_ref().filter(|_| progress.stage == pipeline.last_stage())
        else {
            return self.record_failure(run, Failure::Fault(fault)).await;
        };
        // The rollback itself has failed.
        pipeline.log_failure(failure, &mut logbook);
        let mut change = self.resume(logbook);
        change.close(Some(failure.clone()));
        self.give_up(change.logbook, &fault).await;
        Ok(())
    }
}

impl Progress {
    fn next(&self) -> Next {
        if self.paused && self.failure.is_none() {
            return Next::Stop;
        }
        let batches =
            if matches!(self.stage, Stage::Plan | Stage::Finish) { 1 } else { self.batches };
        Next::Work { stage: self.stage, batches }
    }
}

impl Core {
    /// The operation, if it is not over and `run` is its latest attempt.
    async fn current(&self, run: Run) -> Result<Option<(Logbook, Progress)>, Fault> {
        let operation = self.operation(run.tenant, run.operation).await?;
        let parts =
            operation.and_then(|Operation { logbook, progress }| Some((logbook, progress?)));
        Ok(parts.filter(|(_, progress)| progress.attempt == run.attempt))
    }

    async fn record_failure(&self, run: Run, failure: Failure) -> Result<(), Fault> {
        let record = |progress: &mut Progress| {
            progress.failure.get_or_insert_with(|| failure.clone());
        };
        self.amend_progress(run.tenant, run.operation, record).await.map(drop)
    }

    fn job_run(&self, logbook: &Logbook, progress: &Progress) -> JobRun {
        JobRun { core: self.clone(), origin: logbook.origin.clone(), batches: progress.batches }
    }

    /// The last stage: commits, rolls back, or completes what an earlier try decided.
    pub(super) async fn finish(&self, logbook: Logbook, progress: Progress) -> Result<(), Fault> {
        let mut change = self.resume(logbook);
        if self.pipeline(&progress.work)?.needs_lock() {
            change.lock_tenant(STAGE_LOCK_WAIT).await?;
        }
        match self.prepare_commit(&mut change, &progress).await {
            Ok(true) => change.commit().await,
            other => {
                change.release(other.is_ok()).await;
                other.map(drop)
            }
        }
    }

    /// Tells whether there is anything left to commit.
    async fn prepare_commit(
        &self,
        change: &mut Change,
        progress: &Progress,
    ) -> Result<bool, Fault> {
        if self.settle_if_decided(change.tenant(), change.id()).await? {
            return Ok(false);
        }
        let (pipeline, run) =
            (self.pipeline(&progress.work)?, self.job_run(&change.logbook, progress));
        pipeline.prepare_commit(&run, change, progress.failure.as_ref()).await?;
        // What alters or destroys holdings must not have been decided on a restored table or index.
        if pipeline.needs_lock() && change.logbook.is_committed() {
            self.check_current().await?;
        }
        Ok(true)
    }
}
