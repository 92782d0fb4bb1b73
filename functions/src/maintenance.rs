//! Handles EventBridge's events: scheduled maintenance, and recovery of an interrupted execution.

use chartrier_ports::{Fault, Run, Service};
use serde::Deserialize;

use crate::cache::CachedArchive;
use crate::queue::START_GRACE;
use crate::stack::Stack;

#[derive(Deserialize)]
#[serde(tag = "detail-type", content = "detail")]
pub(crate) enum Trigger {
    #[serde(rename = "Scheduled Event")]
    Schedule {},
    #[serde(rename = "Step Functions Execution Status Change")]
    ExecutionEnded { status: String, input: String },
}

#[derive(Deserialize)]
struct Input {
    run: Run,
}

pub(crate) async fn handle(
    stack: &Stack,
    cached: &CachedArchive,
    trigger: Trigger,
) -> Result<(), Fault> {
    match trigger {
        Trigger::Schedule {} if cached.is_closed() => Ok(()),
        Trigger::Schedule {} => {
            let queued = stack.queue.recover(START_GRACE).await;
            let maintained = cached.archive.maintain().await;
            stack.records.sweep().await.and(maintained).and(queued)
        }
        Trigger::ExecutionEnded { status, input } => {
            let Input { run } = serde_json::from_str(&input).map_err(|error| {
                Fault::permanent(Service::Runner, format!("not a run: {error}"))
            })?;
            tracing::warn!(operation = %run.operation, status, "an execution was cut short");
            stack.runner.rescue(run, &status).await
        }
    }
}
