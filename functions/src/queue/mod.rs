//! Bounds how many operations run at once, so that the API keeps its share of Lambda's quota.
//!
//! An operation that finds no free slot waits in the records, at no cost. Whoever frees a slot
//! starts the next one, and the schedule frees the slots of executions that died.

mod slots;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use chartrier_ports::{Engine, Fault, Finished, Next, Records, Run, Runner};

use crate::function::Function;
use slots::Queue;

/// How long a slot may be held before its execution has started.
pub(crate) const START_GRACE: Duration = Duration::from_secs(60);

#[derive(Clone, Copy)]
pub(crate) struct Slots {
    pub(crate) ingests: usize,
    pub(crate) jobs: usize,
}

/// Ingests and other jobs queue apart, so that an export does not wait for a day's uploads.
pub(crate) struct QueuedRunner {
    runner: Arc<dyn Runner>,
    /// Only asked for a run's next stage, which tells its kind.
    engine: Arc<dyn Engine>,
    ingests: Queue,
    jobs: Queue,
}

impl QueuedRunner {
    pub(crate) fn new(
        runner: Arc<dyn Runner>,
        records: Arc<dyn Records>,
        engine: Arc<dyn Engine>,
        slots: Slots,
    ) -> Self {
        let queue = |name, size| Queue::new(name, size, records.clone(), runner.clone());
        let (ingests, jobs) = (queue("ingests", slots.ingests), queue("jobs", slots.jobs));
        Self { runner, engine, ingests, jobs }
    }

    /// Gives the slot of a run whose execution is ending to the next one.
    pub(crate) async fn release(&self, run: Run) {
        let (ingests, jobs) = tokio::join!(self.ingests.release(run), self.jobs.release(run));
        leave_to_the_schedule(ingests.and(jobs));
    }

    /// Frees the slots of executions that ended without doing so, and fills every free slot.
    pub(crate) async fn recover(&self, grace: Duration) -> Result<(), Fault> {
        self.ingests.recover(grace).await.and(self.jobs.recover(grace).await)
    }

    pub(crate) async fn is_empty(&self) -> Result<bool, Fault> {
        Ok(self.ingests.waiting(1).await?.is_empty() && self.jobs.waiting(1).await?.is_empty())
    }
}

fn leave_to_the_schedule(result: Result<(), Fault>) {
    if let Err(fault) = result {
        tracing::warn!("the schedule will start the operations that wait: {fault}");
    }
}

#[async_trait]
impl Runner for QueuedRunner {
    async fn start(&self, run: Run) -> Result<(), Fault> {
        let queue = match self.engine.advance(run, None).await? {
            Next::Stop => return self.runner.start(run).await,
            Next::Work { stage, .. } if Function::executing(stage) == Function::Job => &self.jobs,
            Next::Work { .. } => &self.ingests,
        };
        queue.push(run).await?;
        leave_to_the_schedule(queue.fill().await);
        Ok(())
    }

    /// A run leaves its queue after its execution has started, so the queues are read first.
    async fn is_running(&self, run: Run) -> Result<bool, Fault> {
        Ok(self.ingests.holds(run).await?
            || self.jobs.holds(run).await?
            || self.runner.is_running(run).await?)
    }

    async fn announce(&self, finished: Finished) -> Result<(), Fault> {
        self.runner.announce(finished).await
    }
}
