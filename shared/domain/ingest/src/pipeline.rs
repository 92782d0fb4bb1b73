//! The six stages of an ingest, as the engine runs them.

mod checkpoint;

use async_trait::async_trait;
use chartrier_core::commit::{BATCH, Change, Table};
use chartrier_core::logbook::Logbook;
use chartrier_core::operation::{Failure, JobRun, Pipeline, Progress, Work};
use chartrier_core::store::layout;
use chartrier_core::{Core, Result};
use chartrier_ports::{Fault, GroupId, Key, OperationId, Stage, Tenant, UnitId};
use serde_json::Value;

use self::checkpoint::Checkpoint;
use crate::batch::Batch;
use crate::{Ingest, Transfer, antivirus, container, groups, manifest, placement, reply, units};

impl Ingest {
    /// Its name in the records.
    pub(crate) const KIND: &str = "Ingest";

    pub(crate) fn recorded_in(progress: &Progress) -> Option<Self> {
        match &progress.work {
            Work::Long { kind, state } if kind == Self::KIND => {
                serde::Deserialize::deserialize(state).ok()
            }
            _ => None,
        }
    }
}

#[async_trait]
impl Pipeline for Ingest {
    fn first_stage(&self) -> Stage {
        Stage::Container
    }

    fn last_stage(&self) -> Stage {
        Stage::Reply
    }

    fn stage_after(&self, stage: Stage, _batches: u32) -> (Stage, u32) {
        self.next_stage(stage)
    }

    fn end_stage(
        &mut self,
        ended: Stage,
        next: Stage,
        failed: bool,
        logbook: &mut Logbook,
    ) -> Option<Value> {
        self.enter(next, ended, failed, logbook);
        serde_json::to_value(self).ok()
    }

    async fn execute(&self, run: &JobRun, stage: Stage, number: u32) -> Result<()> {
        let transfer = Transfer::new(&run.core, &run.origin, self);
        match (stage, self.batches.nth(number)) {
            (Stage::Container, _) => container::check(transfer).await,
            (Stage::Manifest, _) => manifest::check(transfer).await,
            (Stage::Digest, batch @ Batch::Groups(_)) => groups::check(transfer, batch).await,
            (Stage::Digest, batch @ Batch::Units(_)) => units::check(transfer, batch).await,
            (Stage::Digest, batch @ Batch::Scan(_)) => antivirus::scan_batch(transfer, batch).await,
            (Stage::Placement, batch) => Ok(placement::place(&transfer, batch).await?),
            (Stage::Indexing, batch) => Ok(placement::index(&transfer, batch).await?),
            _ => Ok(()),
        }
    }

    /// Only if its commit depends on units or groups that others may change.
    fn needs_lock(&self) -> bool {
        let existing = self.counts.existing_units + self.counts.existing_groups;
        self.has_placed() && (existing > 0 || !self.has_unit_records)
    }

    async fn prepare_commit(
        &self,
        _run: &JobRun,
        change: &mut Change,
        failure: Option<&Failure>,
    ) -> Result<(), Fault> {
        reply::reply(change, self, failure).await
    }

    fn log_failure(&self, failure: &Failure, logbook: &mut Logbook) {
        self.log_without_reply(failure, logbook);
    }

    async fn roll_back(&self, core: &Core, tenant: Tenant, id: OperationId) -> Result<(), Fault> {
        // Each service is cleaned even if the other is down.
        let objects = core.blobs().delete_folder(&layout::objects(tenant, id)).await;
        let (units, groups) = self.indexed();
        let mut steps = Checkpoint::open(core, tenant, id, "rollback").await;
        for (table, count) in [(Table::Units, units), (Table::Groups, groups)] {
            for start in (0..count).step_by(BATCH) {
                let ids = (start..count.min(start + BATCH as u64)).map(|position| match table {
                    Table::Units => UnitId::at(id, position).to_string(),
                    _ => GroupId::at(id, position).to_string(),
                });
                steps.run(core.unproject(tenant, table, ids.collect())).await?;
            }
        }
        objects
    }

    fn stage_after_power_cut(&self) -> Option<(Stage, u32)> {
        self.has_placed().then(|| self.next_stage(Stage::Digest))
    }

    fn relies_on_referentials(&self) -> bool {
        true
    }

    fn input_name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    fn outside_input(&self) -> Option<&Key> {
        Some(&self.package).filter(|package| !self.is_lent && !layout::is_working_data(package))
    }
}
