use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::{Fault, Key, OperationId, Tenant};

/// A part of an operation whose batches can run side by side, and twice without harm.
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

/// One go at an operation. Resuming after a pause or a crash is a new attempt.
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
    /// The operation is complete, paused, or in the hands of another attempt.
    Stop,
}

/// The archive, as a runner drives it. Each call can be repeated.
///
/// A runner calls `advance` with no finished stage, executes the batches that it is given, and
/// advances again, until `Stop`. It retries transient faults. When a call fails for good it lets
/// the running batches end, calls `fail`, and starts over with `advance`, which then leads to
/// the rollback.
#[async_trait]
pub trait Engine: Send + Sync {
    async fn advance(&self, run: Run, finished: Option<Stage>) -> Result<Next, Fault>;
    async fn execute(&self, run: Run, stage: Stage, batch: u32) -> Result<(), Fault>;
    async fn fail(&self, run: Run, fault: Fault) -> Result<(), Fault>;
}

/// The news that an operation has ended.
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

/// Runs operations apart from the request that asked for them.
#[async_trait]
pub trait Runner: Send + Sync {
    /// Returns once the run is accepted. Starting a run that is under way starts nothing.
    async fn start(&self, run: Run) -> Result<(), Fault>;

    /// Whether the run is under way. One that is not, while its operation is open, was cut short.
    async fn is_running(&self, run: Run) -> Result<bool, Fault>;

    /// Tells the outside, at least once, that an operation has ended.
    async fn announce(&self, _finished: Finished) -> Result<(), Fault> {
        Ok(())
    }
}
