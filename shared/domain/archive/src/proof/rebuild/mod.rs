//! Recreates the records and the index from the store alone, in steps that can be repeated.

mod replay;

use std::time::{Duration, Instant};

use chartrier_finding::Finding;
use chartrier_ports::{Fault, Key, OperationId, Tenant};
use serde::{Deserialize, Serialize};

use super::copies::{children, folder_of, shelves};
use super::messages;
use crate::commit::BATCH;
use crate::store::decode;
use crate::{Archive, Refusal, Result};

/// The operations to come back to once every entry is in place, in the order in which they ended.
const LATER: &str = "rebuild/later";
const LISTED_PROBLEMS: usize = 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
enum Phase {
    #[default]
    Start,
    Clearing,
    /// First, as they say how units are indexed.
    Referentials,
    Holdings,
    Later,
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

impl Archive {
    /// Goes on with a rebuild for about `time`. Nothing else may use the archive until it is done.
    /// After a failure, call it again with the same state.
    pub async fn rebuild(&self, mut state: Rebuild, time: Duration) -> Result<Rebuild> {
        let started = Instant::now();
        let has_time = || started.elapsed() < time;
        loop {
            match state.phase {
                Phase::Start => self.start_rebuild(&mut state).await?,
                Phase::Clearing => self.clear_records(&mut state).await?,
                Phase::Referentials | Phase::Holdings => self.walk(&mut state, &has_time).await?,
                Phase::Later => self.come_back(&mut state, &has_time).await?,
                Phase::Done => {}
            }
            if state.is_done() || !has_time() {
                self.index().flush().await?;
                self.records().sync().await?;
                return Ok(state);
            }
        }
    }

    async fn start_rebuild(&self, state: &mut Rebuild) -> Result<()> {
        // A store that is not mounted must not cost the records too.
        if !self.stored_format().await? && self.stored_tenants().await?.is_empty() {
            return Err(Refusal::Conflict.with(messages::nothing_to_rebuild()));
        }
        self.mark_as_unbuilt().await?;
        self.index().clear().await?;
        state.enter(Phase::Clearing, Vec::new());
        Ok(())
    }

    async fn clear_records(&self, state: &mut Rebuild) -> Result<(), Fault> {
        let page = self.records().scan(state.after.clone()).await?;
        self.records().delete(page.records.into_iter().map(|record| record.key).collect()).await?;
        state.after = page.next;
        if state.after.is_none() {
            state.enter(Phase::Referentials, self.stored_tenants().await?);
        }
        Ok(())
    }

    /// Replays the next few operations of a tenant.
    async fn walk(
        &self,
        state: &mut Rebuild,
        has_time: &(dyn Fn() -> bool + Sync),
    ) -> Result<(), Fault> {
        let Some(&tenant) = state.tenants.last() else {
            match state.phase {
                Phase::Referentials => state.enter(Phase::Holdings, self.stored_tenants().await?),
                _ => state.enter(Phase::Later, Vec::new()),
            }
            return Ok(());
        };
        let names = children(&**self.blobs(), &shelves(tenant)[0], state.after.as_deref()).await?;
        if names.is_empty() {
            if state.phase == Phase::Holdings {
                self.drop_cut_short(tenant).await?;
            }
            state.tenants.pop();
            state.after = None;
        }
        for name in names {
            if let Some(id) = folder_of(&name)
                && !self.replay(state, tenant, id, has_time).await?
            {
                break;
            }
            (state.after, state.file) = (Some(name), 0);
            if !has_time() {
                break;
            }
        }
        Ok(())
    }

    async fn come_back(
        &self,
        state: &mut Rebuild,
        has_time: &(dyn Fn() -> bool + Sync),
    ) -> Result<(), Fault> {
        let notes = self.records().list(LATER, None, BATCH).await?;
        if notes.is_empty() {
            self.mark_as_built().await?;
            state.enter(Phase::Done, Vec::new());
        }
        for note in notes {
            let (tenant, id): (Tenant, OperationId) = decode(&note.body, LATER)?;
            self.replay_later(state, tenant, id).await?;
            self.index().flush().await?;
            self.records().delete(vec![note.key]).await?;
            if !has_time() {
                break;
            }
        }
        Ok(())
    }
}
