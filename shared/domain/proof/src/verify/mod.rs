//! Reads the archive again, names what is missing, altered or stray, and may restore it.

mod batch;
mod blobs;
mod commits;
mod folder;
mod plan;
mod projections;
mod round;
mod seals;
mod units;

use std::collections::HashSet;

use async_trait::async_trait;
use chartrier_core::commit::{Change, STAGE_LOCK_WAIT, StoredFile, Table};
use chartrier_core::logbook::{Label, Logbook, Origin, Process};
use chartrier_core::operation::{Job, JobRun};
use chartrier_core::{Core, Result};
use chartrier_ports::{Fault, OperationId, Tenant};
use serde::{Deserialize, Serialize};

use crate::ProofJob;
use crate::report::{Notes, Repair};
use crate::safeguards::store_copies;

pub(crate) use blobs::Depth;

pub(crate) const VERIFICATION: Label =
    Label::new("VERIFY_ARCHIVE", "Verification of the archive", "Vérification de l'archive");
pub(crate) const REPAIR: Label =
    Label::new("REPAIR_ARCHIVE", "Verification and repair", "Vérification et réparation");
pub(crate) const SCHEDULED_AUDIT: Label =
    Label::new("SCHEDULED_AUDIT", "Scheduled audit", "Audit planifié");
const RECTIFICATION: Label = Label::new("RECTIFICATION_AUDIT", "Rectification", "Audit correctif");
const SEAL_CHECK: Label =
    Label::new("LINKED_CHECK_SECURISATION", "Check of seals", "Vérification de journaux sécurisés");
/// The operations that a scheduled audit has read, each with the place that it had in the queue.
pub(crate) const ROUND: &str = "checked.json";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Scope {
    Everything,
    /// The operations that were checked least recently.
    Round,
    Seals(Vec<OperationId>),
    /// The operations whose files this evidence audit found damaged.
    Audited(OperationId),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Verification {
    scope: Scope,
    repair: bool,
}

#[derive(Clone, Serialize, Deserialize)]
enum Task {
    /// An operation's logbook, its plain files, and whatever else lies in its folders.
    Folder(OperationId),
    Batch(OperationId, StoredFile),
    /// Of the objects that a batch of groups brought in, one share out of so many.
    Objects {
        operation: OperationId,
        file: StoredFile,
        share: usize,
        shares: usize,
    },
    /// One zip of a seal, by its position.
    Seal(OperationId, usize),
    /// What lies in the store outside the folders of operations.
    Outside,
    /// What lies in the access log and should have been sealed.
    AccessLog,
    /// The folder of the list of commits that starts at this number.
    Commits(u64),
    Records,
    /// A table, or else the operations.
    Index(Option<Table>),
}

/// One go at a task.
pub(crate) struct Inspection<'a> {
    core: &'a Core,
    tenant: Tenant,
    pub(crate) notes: Notes,
    /// On a second go, the keys that were found wanting: other objects are not read again.
    suspects: Option<HashSet<String>>,
}

impl<'a> Inspection<'a> {
    pub(crate) fn new(run: &'a JobRun) -> Self {
        Self { core: &run.core, tenant: run.tenant(), notes: Notes::default(), suspects: None }
    }

    async fn perform(mut self, task: &Task) -> Result<Notes, Fault> {
        match task {
            Task::Folder(id) => self.check_folder(*id).await?,
            Task::Batch(id, file) => self.check_batch(*id, file).await?,
            Task::Objects { operation, file, share, shares } => {
                self.check_share(*operation, file, *share, *shares).await?;
            }
            Task::Seal(id, part) => self.check_seal(*id, *part).await?,
            Task::Outside => self.check_outside().await?,
            Task::AccessLog => self.check_access_log().await?,
            Task::Commits(first) => self.check_commits(*first).await?,
            Task::Records => self.check_records().await?,
            Task::Index(table) => self.check_index(*table).await?,
        }
        if !self.notes.problems.is_empty() {
            self.name_units().await?;
        }
        Ok(self.notes)
    }
}

pub(crate) async fn start_verification(
    core: &Core,
    origin: Origin,
    scope: Scope,
    repair: bool,
) -> Result<()> {
    let (process, label) = match scope {
        Scope::Everything if repair => (Process::Audit, REPAIR),
        Scope::Everything => (Process::Audit, VERIFICATION),
        Scope::Round => (Process::Audit, SCHEDULED_AUDIT),
        Scope::Audited(_) => (Process::Audit, RECTIFICATION),
        Scope::Seals(_) => (Process::Check, SEAL_CHECK),
    };
    let logbook = Logbook::open(origin, process, label);
    ProofJob::Verify(Verification { scope, repair }).start(core, logbook).await
}

async fn repair_copy(core: &Core, Repair { key, from, to }: &Repair) -> Result<(), Fault> {
    let (from, to) = (&store_copies(core)[*from], &store_copies(core)[*to]);
    to.fetch(&*from.blobs, key).await.map(drop)
}

impl Verification {
    /// An operation under way can look like damage, so what is found is looked at again with the
    /// tenant's lock, which also keeps a repair from undoing an elimination.
    async fn carry_out(&self, run: &JobRun, task: &Task) -> Result<Notes, Fault> {
        let first = Inspection::new(run).perform(task).await?;
        if first.problems.is_empty() {
            return Ok(first);
        }
        let lock = run.core.lock_tenant(run.tenant(), run.id(), STAGE_LOCK_WAIT).await?;
        let keys = first.problems.into_iter().filter_map(|found| found.finding.place.file.clone());
        let again = Inspection { suspects: Some(keys.collect()), ..Inspection::new(run) };
        let confirmed = async {
            let mut notes = again.perform(task).await?;
            for problem in notes.problems.iter_mut().filter(|_| self.repair) {
                if let Some(repair) = &problem.repair {
                    repair_copy(&run.core, repair).await?;
                    problem.repaired = true;
                }
            }
            Ok(notes.counted())
        };
        let confirmed = confirmed.await;
        lock.release(true).await;
        confirmed
    }
}

pub(crate) fn notes_of(run: &JobRun, batch: u32) -> chartrier_ports::Key {
    run.staged(format_args!("notes-{batch}.json"))
}

/// What all the batches of a job have noted.
pub(crate) async fn gathered(run: &JobRun) -> Result<Notes, Fault> {
    let mut notes = Notes::default();
    for batch in 0..run.batches {
        notes.absorb(run.core.get_json(&notes_of(run, batch)).await?);
    }
    Ok(notes)
}

#[async_trait]
impl Job for Verification {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        Ok(plan::stage(run, &self.scope).await?)
    }

    async fn work(&self, run: &JobRun, batch: u32) -> Result<()> {
        let tasks: Vec<Task> = run.core.get_json(&plan::tasks_of(run, batch)).await?;
        let mut notes = Notes::default();
        for task in &tasks {
            notes.absorb(self.carry_out(run, task).await?);
        }
        Ok(run.core.put_json(notes_of(run, batch), &notes).await?)
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        if let Some(round) = run.core.blobs().read(&run.staged(ROUND), None).await? {
            change.attach(ROUND, round).await?;
        }
        let mut notes = gathered(run).await?;
        if matches!(&self.scope, Scope::Seals(ids) if ids.is_empty()) {
            notes.warn(super::messages::nothing_selected());
        }
        Ok(notes.conclude(change).await?)
    }

    fn needs_lock(&self) -> bool {
        false
    }
}
