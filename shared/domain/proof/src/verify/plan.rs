//! Cuts a verification into tasks, and the tasks into batches of about the same work.

use std::collections::HashMap;

use chartrier_core::commit::{BATCH, StoredFile, Table};
use chartrier_core::logbook::{Logbook, Process};
use chartrier_core::operation::{JobRun, Operation};
use chartrier_core::store::COMMITS_PER_FOLDER;
use chartrier_holdings::unit::Accession;
use chartrier_ports::{Fault, Key, OperationId};
use serde::de::IgnoredAny;

use super::round::Budget;
use super::{ROUND, Scope, Task};
use crate::copies::{intact_file, intact_logbook, logbook_file, unnoted_operations};
use crate::entry::objects_brought;
use crate::evidence::damaged_operations;
use crate::ledger::{Ledger, ledger_page};

/// Work is measured in bytes to hash.
const BATCH_WEIGHT: u64 = 64 << 20;
const FOLDER_WEIGHT: u64 = 1 << 20;
const SEAL_WEIGHT: u64 = 4 << 20;
const ENTRY_WEIGHT: u64 = 16 << 10;
/// The objects of a batch of groups are shared out when they are larger than this.
const SHARE_BYTES: u64 = 1 << 30;

pub(super) fn tasks_of(run: &JobRun, batch: u32) -> Key {
    run.staged(format_args!("tasks-{batch}.json"))
}

struct Planner<'a> {
    run: &'a JobRun,
    batches: u32,
    tasks: Vec<Task>,
    weight: u64,
}

/// Stages the batches, and returns their number.
pub(super) async fn stage(run: &JobRun, scope: &Scope) -> Result<u32, Fault> {
    let mut planner = Planner { run, batches: 0, tasks: Vec::new(), weight: 0 };
    match scope {
        Scope::Everything => planner.add_everything().await?,
        Scope::Round => planner.add_round().await?,
        Scope::Audited(audit) => {
            planner.add_operations(&damaged_operations(run, *audit).await?, None).await.map(drop)?
        }
        Scope::Seals(ids) => planner.add_operations(ids, None).await.map(drop)?,
    }
    planner.close_batch().await?;
    Ok(planner.batches)
}

impl Planner<'_> {
    async fn add(&mut self, task: Task, weight: u64) -> Result<(), Fault> {
        self.tasks.push(task);
        self.weight += weight;
        if self.weight >= BATCH_WEIGHT { self.close_batch().await } else { Ok(()) }
    }

    async fn close_batch(&mut self) -> Result<(), Fault> {
        if !self.tasks.is_empty() {
            self.run.core.put_json(tasks_of(self.run, self.batches), &self.tasks).await?;
            (self.batches, self.tasks, self.weight) = (self.batches + 1, Vec::new(), 0);
        }
        Ok(())
    }

    async fn add_everything(&mut self) -> Result<(), Fault> {
        let (core, tenant) = (&self.run.core, self.run.tenant());
        self.add(Task::Outside, FOLDER_WEIGHT).await?;
        self.add(Task::AccessLog, FOLDER_WEIGHT).await?;
        if tenant == core.settings().admin_tenant {
            for first in (0..=core.last_commit().await?).step_by(COMMITS_PER_FOLDER as usize) {
                self.add(Task::Commits(first), COMMITS_PER_FOLDER * ENTRY_WEIGHT).await?;
            }
        }
        self.add(Task::Records, BATCH_WEIGHT).await?;
        for table in [Some(Table::Units), Some(Table::Groups), Some(Table::Accessions), None] {
            self.add(Task::Index(table), BATCH_WEIGHT / 2).await?;
        }
        let (mut unnoted, mut after) = (unnoted_operations(core, tenant).await?, None);
        loop {
            let mut page =
                ledger_page::<IgnoredAny>(core, Ledger::Logbooks, tenant, after.as_deref(), BATCH)
                    .await?;
            let ids: Vec<OperationId> = page.iter().filter_map(|(id, _)| id.parse().ok()).collect();
            // One that has ended since the listing must not be taken twice.
            unnoted.retain(|id| ids.binary_search(id).is_err());
            self.add_operations(&ids, None).await?;
            match page.pop() {
                Some((last, _)) => after = Some(last),
                None => return self.add_operations(&Vec::from_iter(unnoted), None).await.map(drop),
            }
        }
    }

    async fn add_round(&mut self) -> Result<(), Fault> {
        let (core, tenant) = (&self.run.core, self.run.tenant());
        let budget = Budget::of_next_audit(core, tenant).await?;
        let mut queue: Vec<(String, OperationId)> =
            ledger_page(core, Ledger::Checks, tenant, None, budget.most_operations()).await?;
        let ids: Vec<_> = queue.iter().map(|(_, id)| *id).collect();

        queue.truncate(self.add_operations(&ids, Some(budget)).await?);
        core.put_json(self.run.staged(ROUND), &queue).await
    }

    /// Takes operations until the budget is spent, and returns how many it took.
    async fn add_operations(
        &mut self,
        ids: &[OperationId],
        budget: Option<Budget>,
    ) -> Result<usize, Fault> {
        let (core, tenant) = (&self.run.core, self.run.tenant());
        let (mut taken, mut bytes) = (0, 0);
        for ids in ids.chunks(BATCH) {
            let recorded = core.operations(tenant, ids).await?;
            let mut recorded: HashMap<_, _> =
                recorded.into_iter().map(|one| (one.id(), one)).collect();
            let accessions: Vec<Accession> = core.load(tenant, ids).await.unwrap_or_default();
            for &id in ids {
                taken += 1;
                let logbook = match recorded.remove(&id) {
                    Some(operation) if !self.has_ended(&operation).await? => continue,
                    Some(operation) => Some(operation.logbook),
                    None => intact_logbook(core, tenant, id).await?,
                };
                self.add(Task::Folder(id), FOLDER_WEIGHT).await?;
                let accession = accessions.iter().find(|accession| accession.id == id);
                if let Some(logbook) = logbook {
                    self.add_files(&logbook, accession).await?;
                }
                bytes += accession.map_or(0, |accession| accession.totals.bytes.remained());
                if budget.as_ref().is_some_and(|budget| budget.is_spent(taken, bytes)) {
                    return Ok(taken);
                }
            }
        }
        Ok(taken)
    }

    async fn has_ended(&self, operation: &Operation) -> Result<bool, Fault> {
        let (core, tenant) = (&self.run.core, self.run.tenant());
        Ok(operation.progress.is_none()
            || operation.logbook.closing.is_some()
                && logbook_file(core, tenant, operation.id()).await?.is_some())
    }

    async fn add_files(
        &mut self,
        logbook: &Logbook,
        accession: Option<&Accession>,
    ) -> Result<(), Fault> {
        let (id, totals) = (logbook.origin.id, accession.map(|found| found.totals));
        let entries = totals.map_or(BATCH as u64, |totals| totals.units.ingested.min(BATCH as u64));
        let has_objects = logbook.process.stores_objects() || totals.is_some();
        for file in logbook.files.iter().filter(|file| file.batch.is_some()) {
            self.add(Task::Batch(id, file.clone()), entries * ENTRY_WEIGHT).await?;
            if has_objects && file.table() == Some(Table::Groups) {
                self.add_objects(id, file, totals.map(|totals| totals.bytes.remained())).await?;
            }
        }
        let zips = logbook.files.iter().filter(|file| file.name.ends_with(".zip"));
        for part in (0..zips.count()).filter(|_| logbook.process == Process::Traceability) {
            self.add(Task::Seal(id, part), SEAL_WEIGHT).await?;
        }
        Ok(())
    }

    /// `at_most` is the size of all the operation's objects, which spares reading a small batch.
    async fn add_objects(
        &mut self,
        operation: OperationId,
        file: &StoredFile,
        at_most: Option<u64>,
    ) -> Result<(), Fault> {
        let mut bytes = at_most.unwrap_or(u64::MAX);
        if bytes > SHARE_BYTES {
            let batch = intact_file(&self.run.core, self.run.tenant(), operation, file).await?;
            let objects = objects_brought(operation, batch.unwrap_or_default()).await?;
            bytes = objects.iter().map(|(_, object)| object.size).sum();
        }
        let shares = bytes.div_ceil(SHARE_BYTES).max(1);
        for share in 0..shares as usize {
            let task =
                Task::Objects { operation, file: file.clone(), share, shares: shares as usize };
            self.add(task, FOLDER_WEIGHT + bytes / shares).await?;
        }
        Ok(())
    }
}
