//! Finishes or rolls back the operations that were cut short.

use chartrier_ports::{Area, BlobsExt, Fault, Key, OperationId, Service, Stage, Tenant};

use super::{Failure, Operation, Progress, Work};
use crate::store::layout;
use crate::{Core, Moment};

/// How long an operation may go untouched, outside the runner, before it counts as cut short.
const GRACE_MS: i64 = 60_000;
/// An operation that dies this often is taken to be the cause, and rolled back.
const MOST_INTERRUPTIONS: u32 = 3;

pub(super) fn interrupted() -> Fault {
    Fault::permanent(Service::Runner, "the operation was cut short")
}

impl Core {
    /// For a process that has the archive to itself, at its start: takes up at once all that an
    /// earlier one left. Long operations go on in the runner.
    pub async fn recover(&self) -> Result<(), Fault> {
        self.open().await?;
        self.release_all_locks().await?;
        self.take_up(true).await?;
        self.drop_unclaimed_uploads().await?;
        for capability in self.capabilities() {
            capability.after_recovery(self).await?;
        }
        Ok(())
    }

    /// To be called every minute or so: recovery, then whatever is due, such as seals.
    pub async fn maintain(&self) -> Result<(), Fault> {
        self.open().await?;
        let mut result = self.take_up(false).await;
        for capability in self.capabilities() {
            result = result.and(capability.maintain(self).await);
        }
        result
    }

    async fn take_up(&self, alone: bool) -> Result<(), Fault> {
        let mut result = Ok(());
        for &tenant in &self.settings().tenants {
            for id in self.pending(tenant).await? {
                result = result.and(self.take_up_one(tenant, id, alone).await);
            }
        }
        result
    }

    async fn take_up_one(&self, tenant: Tenant, id: OperationId, alone: bool) -> Result<(), Fault> {
        let stale = |since: i64| alone || Moment::now().millis() - since > GRACE_MS;
        let operation = self.operation(tenant, id).await?;
        let run = operation.as_ref().and_then(Operation::run);
        let (Some(Operation { logbook, progress: Some(progress) }), Some(run)) = (operation, run)
        else {
            let settled = stale(id.unix_millis() as i64);
            return if settled { self.forget_pending(tenant, id).await } else { Ok(()) };
        };
        if !stale(progress.touched.millis()) || self.runner().is_running(run).await? {
            return Ok(());
        }
        if matches!(progress.work, Work::Immediate) || logbook.closing.is_some() {
            // Wait for the tenant's lock: an operation that was still running has ended by then.
            return self.finish(logbook, progress).await;
        }
        if progress.paused && !alone {
            return Ok(());
        }
        if progress.committing && self.stored_logbook(tenant, id).await?.is_some() {
            return self.finish(logbook, progress).await;
        }
        let earlier_stage =
            self.pipeline(&progress.work)?.stage_after_power_cut().filter(|_| alone);
        let operation =
            self.amend_progress(tenant, id, |progress| progress.restart(earlier_stage)).await?;
        match operation.run().filter(|_| !progress.paused) {
            Some(run) => self.runner().start(run).await,
            None => Ok(()),
        }
    }

    /// Packages whose upload ended but whose operation was never recorded.
    async fn drop_unclaimed_uploads(&self) -> Result<(), Fault> {
        for &tenant in &self.settings().tenants {
            let pending = self.pending(tenant).await?;
            let folder = Key::new(Area::Staging, format!("work/{tenant}"));
            let blobs = self.blobs().list_all(&folder).await?;
            let owners =
                blobs.iter().filter_map(|blob| blob.key.path.split('/').nth(2)?.parse().ok());
            for id in owners.collect::<std::collections::BTreeSet<OperationId>>() {
                if !pending.contains(&id) {
                    self.blobs().delete_folder(&layout::staging(tenant, id)).await?;
                }
            }
        }
        Ok(())
    }
}

impl Progress {
    fn restart(&mut self, earlier_stage: Option<(Stage, u32)>) {
        if !self.paused {
            self.attempt += 1;
            self.interruptions += 1;
        }
        if self.interruptions > MOST_INTERRUPTIONS {
            self.failure.get_or_insert(Failure::Fault(interrupted()));
        }
        if let Some(earlier) = earlier_stage.filter(|_| self.failure.is_none()) {
            (self.stage, self.batches) = earlier;
        }
    }
}
