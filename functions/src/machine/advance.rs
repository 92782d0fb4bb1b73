use chartrier_ports::{Engine, Fault, Next, Run, Stage};
use serde::{Deserialize, Serialize};

use super::failure::Caught;
use super::lane::Lane;
use crate::function::Function;

/// A rollback that fails this often is left to the schedule.
const MOST_FAILURES: u32 = 3;

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Work,
    Stop,
    Stuck,
}

/// What the state machine knows: at first only the run, then how the lanes of a stage ended.
#[derive(Debug, Deserialize)]
pub(crate) struct Report {
    run: Run,
    #[serde(default)]
    failures: u32,
    #[serde(default)]
    lanes: Vec<Lane>,
    error: Option<Caught>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Order {
    run: Run,
    failures: u32,
    status: Status,
    lanes: Vec<Lane>,
}

impl Order {
    /// The run, if its lanes are those of a job's batches.
    pub(crate) fn working_run(&self) -> Option<Run> {
        self.lanes.first().filter(|lane| lane.stage == Stage::Work).map(|_| self.run)
    }

    pub(crate) fn hand_to(&mut self, function: Function) {
        self.lanes.iter_mut().for_each(|lane| lane.function = function);
    }

    /// The run, if its execution ends with this order.
    pub(crate) fn ended_run(&self) -> Option<Run> {
        self.lanes.is_empty().then_some(self.run)
    }
}

pub(crate) async fn advance(
    engine: &dyn Engine,
    report: Report,
    most_lanes: u32,
) -> Result<Order, Fault> {
    let Report { run, mut failures, lanes, error } = report;
    let mut finished: Option<Stage> = lanes.first().map(|lane| lane.stage);
    if let Some(caught) = lanes.into_iter().find_map(|lane| lane.error).or(error) {
        let fault = caught.fault();
        tracing::error!("the run has failed: {fault}");
        engine.fail(run, fault).await?;
        (finished, failures) = (None, failures + 1);
    }
    let (status, lanes) = match engine.advance(run, finished).await? {
        Next::Stop => (Status::Stop, Vec::new()),
        Next::Work { .. } if failures >= MOST_FAILURES => (Status::Stuck, Vec::new()),
        Next::Work { stage, batches } => {
            (Status::Work, Lane::share(run, stage, batches, most_lanes))
        }
    };
    Ok(Order { run, failures, status, lanes })
}
