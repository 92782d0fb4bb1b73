//! Operations while they run: their record, their stages, and how they are steered and recovered.

mod control;
mod engine;
mod forced_pause;
mod job;
mod pipeline;
mod record;
mod recovery;

use chartrier_finding::Finding;
use chartrier_ports::{Fault, OperationId, Run, Stage};
use serde::{Deserialize, Serialize};

use crate::logbook::Logbook;
use crate::{Error, Moment, messages};

pub use crate::store::Download;
pub use control::Command;
pub use job::{Job, JobRun, JobState};
pub use pipeline::{JobKind, Pipeline, Work};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Operation {
    pub logbook: Logbook,
    /// Present until nothing is left to do, which may be after the logbook is closed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub progress: Option<Progress>,
}

/// Vitam's `globalState`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum State {
    Running,
    Pause,
    Completed,
}

impl std::fmt::Display for State {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(formatter)
    }
}

impl Operation {
    #[doc(hidden)]
    pub fn ended(logbook: Logbook) -> Self {
        Self { logbook, progress: None }
    }

    pub fn id(&self) -> OperationId {
        self.logbook.origin.id
    }

    pub fn state(&self) -> State {
        match &self.progress {
            Some(progress) if self.logbook.closing.is_none() && progress.paused => State::Pause,
            Some(_) if self.logbook.closing.is_none() => State::Running,
            _ => State::Completed,
        }
    }

    /// The stage that runs, or that will when the operation is resumed.
    pub fn stage(&self) -> Option<Stage> {
        self.open_progress().map(|progress| progress.stage)
    }

    /// Whether it has reached its commit or its rollback, and does not show as ended yet.
    #[doc(hidden)]
    pub fn is_concluding(&self) -> bool {
        self.open_progress().is_some_and(|progress| progress.concluding)
    }

    /// Whether it pauses after each stage.
    pub fn is_step_by_step(&self) -> bool {
        self.open_progress().is_some_and(|progress| progress.pause_next)
    }

    pub(crate) fn open_progress(&self) -> Option<&Progress> {
        self.progress.as_ref().filter(|_| self.logbook.closing.is_none())
    }

    fn run(&self) -> Option<Run> {
        let (tenant, operation) = (self.logbook.origin.tenant, self.id());
        self.progress.as_ref().map(|progress| Run { tenant, operation, attempt: progress.attempt })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Progress {
    pub work: Work,
    pub stage: Stage,
    pub batches: u32,
    pub(crate) attempt: u32,
    /// How often recovery found it cut short.
    pub(crate) interruptions: u32,
    pub(crate) paused: bool,
    pub(crate) pause_next: bool,
    /// From now on the store may hold a logbook that commits it.
    pub(crate) committing: bool,
    /// From now on it may be in the store's list of commits, whatever its outcome.
    #[serde(default)]
    pub(crate) concluding: bool,
    pub failure: Option<Failure>,
    pub touched: Moment,
}

impl Progress {
    pub fn new(work: Work, stage: Stage) -> Self {
        Self {
            work,
            stage,
            batches: 1,
            attempt: 0,
            interruptions: 0,
            paused: false,
            pause_next: false,
            committing: false,
            concluding: false,
            failure: None,
            touched: Moment::now(),
        }
    }
}

/// Why an operation is on its way to a rollback.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Failure {
    Refused(Vec<Finding>),
    Fault(Fault),
    Cancelled,
}

impl Failure {
    pub fn findings(&self) -> Vec<Finding> {
        match self {
            Self::Refused(findings) => findings.clone(),
            Self::Fault(fault) => vec![messages::service_fault(fault)],
            Self::Cancelled => vec![messages::cancelled()],
        }
    }
}

impl From<&Error> for Failure {
    fn from(error: &Error) -> Self {
        match error {
            Error::Refused(_, findings) => {
                Self::Refused(findings.iter().take(1000).cloned().collect())
            }
            Error::Fault(fault) => Self::Fault(fault.clone()),
        }
    }
}

impl Operation {
    /// The code of the last step that it logged.
    pub fn last_step(&self) -> Option<&str> {
        let steps = self.logbook.events.iter().filter(|event| event.depth == 0);
        steps.rev().find(|step| !step.is_announcement()).map(|step| step.code.as_str())
    }
}
