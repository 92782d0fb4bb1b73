use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::{Fault, Key, OperationId, Tenant};

/// A part of an operation. Its batches are idempotent and can run in parallel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stage {
    Container,
    Manifest,
    Digest,
    Placement,
    Indexing,
    Reply,
    /// The three stages of every long operation that is not an ingest.
    Plan,
    Work,
    Finish,
}

/// One attempt at an operation. Resuming after a pause or a crash starts a new attempt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Run {
    pub tenant: Tenant,
    pub operation: OperationId,
    pub attempt: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Next {
    /// Execute batches `0..batches`, at least one, then advance.
    Work { stage: Stage, batches: u32 },
    /// The operation is complete, paused, or owned by another attempt.
    Stop,
}

/// The archive, as a runner drives it. Each call can be repeated.
///
/// A runner calls `advance` with no finished stage, executes the batches that it is given, and
/// advances again, until `Stop`. It retries transient faults. After a permanent fault it lets
/// the running batches end, calls `fail`, and starts over with `advance`, which then leads to
/// the rollback.
#[async_trait]
pub trait Engine: Send + Sync {
    async fn advance(&self, run: Run, finished: Option<Stage>) -> Result<Next, Fault>;
    async fn execute(&self, run: Run, stage: Stage, batch: u32) -> Result<(), Fault>;
    async fn fail(&self, run: Run, fault: Fault) -> Result<(), Fault>;
}

/// The notification that an operation has ended.
#[derive(Clone, Debug, Serialize)]
pub struct Finished {
    pub tenant: Tenant,
    pub operation: OperationId,
    /// The logbook's `evType`.
    pub kind: String,
    pub outcome: String,
    /// For an ingest, the name under which the package came.
    pub name: Option<String>,
    /// For an ingest, where its reply is stored.
    pub reply: Option<Key>,
}

/// Runs operations in the background of the request that started them.
#[async_trait]
pub trait Runner: Send + Sync {
    /// Returns once the run is accepted. Starting a run that is under way starts nothing.
    async fn start(&self, run: Run) -> Result<(), Fault>;

    /// Whether the run is under way. If not, and its operation is open, it was interrupted.
    async fn is_running(&self, run: Run) -> Result<bool, Fault>;

    /// Publishes, at least once, the notification that an operation has ended.
    async fn announce(&self, _finished: Finished) -> Result<(), Fault> {
        Ok(())
    }
}
