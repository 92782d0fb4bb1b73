use std::time::Duration;

use chartrier_ports::{Engine, Fault, Run, Stage};
use serde::{Deserialize, Serialize};

use super::failure::Caught;
use crate::function::Function;

/// The state machine's `MaxConcurrency`.
pub(crate) const MOST_LANES: u32 = 32;
/// A batch starts only if the invocation has this much time left.
pub(super) const TIME_FOR_A_BATCH: Duration = Duration::from_secs(600);

/// Executes the batches `next`, `next + stride`, ... below `batches`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Lane {
    run: Run,
    pub(super) stage: Stage,
    pub(super) function: Function,
    next: u32,
    stride: u32,
    batches: u32,
    #[serde(default, skip_serializing)]
    pub(super) error: Option<Caught>,
}

impl Lane {
    pub(super) fn share(run: Run, stage: Stage, batches: u32, lanes: u32) -> Vec<Self> {
        let (function, stride) = (Function::executing(stage), batches.clamp(1, lanes));
        let lane = |next| Self { run, stage, function, next, stride, batches, error: None };
        (0..stride).map(lane).collect()
    }
}

/// Goes as far as time allows and returns what is left, so that many batches make few events in
/// the execution's history.
pub(crate) async fn execute(
    engine: &dyn Engine,
    mut lane: Lane,
    time_left: impl Fn() -> Duration,
) -> Result<Lane, Fault> {
    let first = lane.next;
    while lane.next < lane.batches && (lane.next == first || time_left() >= TIME_FOR_A_BATCH) {
        match engine.execute(lane.run, lane.stage, lane.next).await {
            Ok(()) => lane.next = lane.next.saturating_add(lane.stride.max(1)),
            // Handing back the progress keeps the retries from repeating the earlier batches.
            Err(fault) if fault.is_transient() && lane.next != first => {
                tracing::warn!(batch = lane.next, "to be tried again: {fault}");
                break;
            }
            Err(fault) => return Err(fault),
        }
    }
    Ok(lane)
}
