//! Recreates the records and the index from the store alone, in steps that can be repeated.

mod replay;

use std::time::{Duration, Instant};

use bytes::Bytes;
use chartrier_core::commit::{BATCH, Table};
use chartrier_core::error::broken;
use chartrier_core::logbook::Logbook;
use chartrier_core::store::decode;
use chartrier_core::{Core, Refusal, Result};
use chartrier_finding::Finding;
use chartrier_holdings::reindexing;
use chartrier_ports::{Fault, Key, OperationId, Tenant};
use serde::{Deserialize, Serialize};

use crate::copies::{folder_of, operation_parents, run_concurrently, stored_tenants};
use crate::messages;
use replay::{drop_cut_short, likeliest_logbook, replay_entries, replay_later, replay_logbooks};

/// The operations to come back to once every entry is in place, in the order in which they ended.
const LATER: &str = "rebuild/later";
const LISTED_PROBLEMS: usize = 100;
const OPERATIONS_IN_A_PAGE: usize = 4000;
const LOGBOOKS_AT_ONCE: usize = 200;
/// The batches of units and groups that are indexed side by side.
const BATCHES_AT_ONCE: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
enum Phase {
    #[default]
    Start,
    Clearing,
    /// First, as they say how units are indexed.
    Referentials,
    /// Units and groups only go to the records here.
    Holdings,
    Later,
    /// Last, as a unit is indexed with the rules of its ancestors and the names of its files.
    #[serde(alias = "InheritedRules")]
    Indexing,
    Done,
}

/// How far a rebuild has come. The default is its start.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Rebuild {
    phase: Phase,
    /// Those that the phase has yet to finish, the last one first.
    tenants: Vec<Tenant>,
    /// What the phase did last: a page of records, an operation's folder, or a note.
    after: Option<String>,
    /// The next file of the operation that comes after that.
    file: usize,
    operations: u64,
    problems: Vec<Finding>,
}

impl Rebuild {
    pub fn is_done(&self) -> bool {
        self.phase == Phase::Done
    }

    /// How many operations are back.
    pub fn operations(&self) -> u64 {
        self.operations
    }

    /// The first things that could not be restored. A verification names them all.
    pub fn problems(&self) -> &[Finding] {
        &self.problems
    }

    fn report(&mut self, finding: Finding, key: &Key) {
        let finding = finding.in_file(&key.path);
        if self.problems.len() < LISTED_PROBLEMS && !self.problems.contains(&finding) {
            self.problems.push(finding);
        }
    }

    fn enter(&mut self, phase: Phase, tenants: Vec<Tenant>) {
        (self.phase, self.tenants, self.after) = (phase, tenants, None);
    }
}

/// Goes on with a rebuild for about `time`. Nothing else may use the archive until it is done.
/// After a failure, call it again with the same state.
pub async fn rebuild(core: &Core, mut state: Rebuild, time: Duration) -> Result<Rebuild> {
    let started = Instant::now();
    let has_time = || started.elapsed() < time;
    loop {
        match state.phase {
            Phase::Start => start_rebuild(core, &mut state).await?,
            Phase::Clearing => clear_records(core, &mut state).await?,
            Phase::Referentials | Phase::Holdings => {
                replay_next(core, &mut state, &has_time).await?
            }
            Phase::Later => replay_deferred(core, &mut state, &has_time).await?,
            Phase::Indexing => index_next(core, &mut state).await?,
            Phase::Done => {}
        }
        if state.is_done() || !has_time() {
            core.index().flush().await?;
            core.records().sync().await?;
            return Ok(state);
        }
    }
}

async fn start_rebuild(core: &Core, state: &mut Rebuild) -> Result<()> {
    // A store that is not mounted must not cost the records too.
    if !core.stored_format().await? && stored_tenants(core).await?.is_empty() {
        return Err(Refusal::Conflict.with(messages::nothing_to_rebuild()));
    }
    core.mark_as_unbuilt().await?;
    core.index().clear().await?;
    state.enter(Phase::Clearing, Vec::new());
    Ok(())
}

async fn clear_records(core: &Core, state: &mut Rebuild) -> Result<(), Fault> {
    let page = core.records().scan(state.after.clone()).await?;
    core.records().delete(page.records.into_iter().map(|record| record.key).collect()).await?;
    state.after = page.next;
    if state.after.is_none() {
        state.enter(Phase::Referentials, stored_tenants(core).await?);
    }
    Ok(())
}

/// Replays the next few operations of a tenant.
async fn replay_next(
    core: &Core,
    state: &mut Rebuild,
    has_time: &(dyn Fn() -> bool + Sync),
) -> Result<(), Fault> {
    let Some(&tenant) = state.tenants.last() else {
        match state.phase {
            Phase::Referentials => state.enter(Phase::Holdings, stored_tenants(core).await?),
            _ => state.enter(Phase::Later, Vec::new()),
        }
        return Ok(());
    };
    let [folder, _] = operation_parents(tenant);
    let names =
        core.blobs().children(&folder, state.after.as_deref(), OPERATIONS_IN_A_PAGE).await?;
    if names.is_empty() {
        if state.phase == Phase::Holdings {
            drop_cut_short(core, tenant).await?;
        }
        state.tenants.pop();
        state.after = None;
    }
    // The logbooks of each run of operations are put back while the next run is read.
    let (mut names, mut logbooks) = (names.into_iter(), Vec::new());
    loop {
        let earlier = tokio::spawn(replay_logbooks(core.clone(), logbooks));
        let read = replay_run(core, state, tenant, &mut names, has_time).await;
        earlier.await.map_err(broken)??;
        logbooks = read?;
        if names.len() == 0 || !has_time() {
            return replay_logbooks(core.clone(), logbooks).await;
        }
    }
}

/// Replays the entries of some operations, and returns the logbooks that are to be put back.
async fn replay_run(
    core: &Core,
    state: &mut Rebuild,
    tenant: Tenant,
    names: &mut std::vec::IntoIter<String>,
    has_time: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<(Logbook, Bytes)>, Fault> {
    let mut logbooks = Vec::new();
    for name in names.take(LOGBOOKS_AT_ONCE) {
        if let Some(id) = folder_of(&name)
            && let Some(found) = likeliest_logbook(core, state, tenant, id).await?
        {
            if !replay_entries(core, state, &found.0, has_time).await? {
                break;
            }
            if state.phase == Phase::Holdings {
                logbooks.push(found);
                state.operations += 1;
            }
        }
        (state.after, state.file) = (Some(name), 0);
        if !has_time() {
            break;
        }
    }
    Ok(logbooks)
}

async fn replay_deferred(
    core: &Core,
    state: &mut Rebuild,
    has_time: &(dyn Fn() -> bool + Sync),
) -> Result<(), Fault> {
    let notes = core.records().list(LATER, None, BATCH).await?;
    if notes.is_empty() {
        core.index().flush().await?;
        state.enter(Phase::Indexing, stored_tenants(core).await?);
    }
    for note in notes {
        let (tenant, id): (Tenant, OperationId) = decode(&note.body, LATER)?;
        replay_later(core, state, tenant, id).await?;
        core.index().flush().await?;
        core.records().delete(vec![note.key]).await?;
        if !has_time() {
            break;
        }
    }
    Ok(())
}

/// Indexes the units and groups among the next records, which are all in their last version.
async fn index_next(core: &Core, state: &mut Rebuild) -> Result<(), Fault> {
    let mut records = Vec::new();
    loop {
        let page = core.records().scan(state.after.take()).await?;
        records.extend(page.records);
        state.after = page.next;
        if state.after.is_none() || records.len() >= BATCHES_AT_ONCE * BATCH {
            break;
        }
    }
    let mut batches = Vec::new();
    for &tenant in &state.tenants {
        for table in [Table::Units, Table::Groups] {
            let prefix = table.key(tenant, "").partition;
            let own = records.iter().filter(|record| record.key.partition.starts_with(&prefix));
            for lines in Vec::from_iter(own.map(|record| record.body.clone())).chunks(BATCH) {
                batches.push(reindexing::index_restored(core, tenant, table, lines.to_vec()));
            }
        }
    }
    run_concurrently(BATCHES_AT_ONCE, batches).await?;
    if state.after.is_none() {
        core.mark_as_built().await?;
        state.enter(Phase::Done, Vec::new());
    }
    Ok(())
}
