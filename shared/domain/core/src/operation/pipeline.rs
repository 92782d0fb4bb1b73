//! What the engine needs to know about an operation to lead it from stage to stage.

use async_trait::async_trait;
use chartrier_ports::{Fault, Key, OperationId, Stage, Tenant};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::recovery::interrupted;
use super::{Failure, JobRun};
use crate::commit::Change;
use crate::error::broken;
use crate::logbook::Logbook;
use crate::{Core, Result};

/// An operation in stages. Most need only the three stages of a [`Job`](super::Job).
#[async_trait]
pub trait Pipeline: Send + Sync {
    fn first_stage(&self) -> Stage;

    /// The stage that commits or rolls back.
    fn last_stage(&self) -> Stage;

    /// The next stage and its number of batches, given the number that is recorded.
    fn stage_after(&self, stage: Stage, batches: u32) -> (Stage, u32);

    /// Notes the end of the stage `ended`. Returns the state to record, if that has changed it.
    fn end_stage(
        &mut self,
        _ended: Stage,
        _next: Stage,
        _failed: bool,
        _logbook: &mut Logbook,
    ) -> Option<Value> {
        None
    }

    /// Runs one batch of any stage but the last.
    async fn execute(&self, run: &JobRun, stage: Stage, batch: u32) -> Result<()>;

    /// Whether the last stage needs the tenant's lock.
    fn needs_lock(&self) -> bool;

    /// The last stage: writes the result, or the failure, and closes the logbook.
    async fn prepare_commit(
        &self,
        run: &JobRun,
        change: &mut Change,
        failure: Option<&Failure>,
    ) -> Result<(), Fault>;

    /// Logs a failure for which the last stage could not run.
    fn log_failure(&self, _failure: &Failure, _logbook: &mut Logbook) {}

    /// What may only be done once committed. Recovery repeats it until it succeeds.
    async fn follow_up(&self, _core: &Core, _logbook: &Logbook) -> Result<(), Fault> {
        Ok(())
    }

    /// Removes what it put in place ahead of its commit.
    async fn roll_back(
        &self,
        _core: &Core,
        _tenant: Tenant,
        _id: OperationId,
    ) -> Result<(), Fault> {
        Ok(())
    }

    /// Where to start again after a power cut, which may have taken what was not yet synced.
    fn stage_after_power_cut(&self) -> Option<(Stage, u32)> {
        None
    }

    /// Whether it reads the referentials early, and trusts them until its commit.
    fn relies_on_referentials(&self) -> bool {
        false
    }

    /// The name under which its input came.
    fn input_name(&self) -> Option<&str> {
        None
    }

    /// Its input, if that lies outside its working data. It is deleted when the operation ends.
    fn outside_input(&self) -> Option<&Key> {
        None
    }
}

/// A kind of long operation: its name in the records, and how its state is read back.
pub struct JobKind {
    pub(super) name: &'static str,
    pub(super) read: fn(&Value) -> serde_json::Result<Box<dyn Pipeline>>,
}

impl JobKind {
    pub fn of_pipeline<T: Pipeline + DeserializeOwned + 'static>(name: &'static str) -> Self {
        Self { name, read: |state| Ok(Box::new(T::deserialize(state)?)) }
    }
}

/// What an operation does, as its record keeps it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Value", into = "Value")]
pub enum Work {
    /// Done within its request.
    Immediate,
    /// Large inputs belong in the staging folder, not in `state`.
    Long { kind: String, state: Value },
}

impl Work {
    pub fn long(kind: &str, state: &impl Serialize) -> Result<Self, Fault> {
        Ok(Self::Long { kind: kind.into(), state: serde_json::to_value(state).map_err(broken)? })
    }
}

impl From<Value> for Work {
    fn from(stored: Value) -> Self {
        let Value::Object(members) = stored else { return Self::Immediate };
        match members.into_iter().next() {
            // Format 1 has this wrapper around the operations of three stages.
            Some((wrapper, inner)) if wrapper == "Job" => inner.into(),
            Some((kind, state)) => Self::Long { kind, state },
            None => Self::Immediate,
        }
    }
}

impl From<Work> for Value {
    fn from(work: Work) -> Self {
        match work {
            Work::Immediate => "Immediate".into(),
            Work::Long { kind, state } => json!({kind: state}),
        }
    }
}

impl Core {
    pub(crate) fn pipeline(&self, work: &Work) -> Result<Box<dyn Pipeline>, Fault> {
        let Work::Long { kind, state } = work else { return Ok(Box::new(Immediate)) };
        let known = self.registry().jobs.iter().find(|known| known.name == kind);
        let known = known.ok_or_else(|| broken(format!("no capability runs a {kind} job")))?;
        (known.read)(state).map_err(broken)
    }
}

/// The engine only meets an immediate operation in recovery, when its request has died.
struct Immediate;

#[async_trait]
impl Pipeline for Immediate {
    fn first_stage(&self) -> Stage {
        Stage::Finish
    }

    fn last_stage(&self) -> Stage {
        Stage::Finish
    }

    fn stage_after(&self, _stage: Stage, batches: u32) -> (Stage, u32) {
        (Stage::Finish, batches)
    }

    async fn execute(&self, _run: &JobRun, _stage: Stage, _batch: u32) -> Result<()> {
        Ok(())
    }

    fn needs_lock(&self) -> bool {
        true
    }

    async fn prepare_commit(
        &self,
        _run: &JobRun,
        change: &mut Change,
        failure: Option<&Failure>,
    ) -> Result<(), Fault> {
        if change.logbook.closing.is_none() {
            change.close(Some(failure.cloned().unwrap_or_else(|| Failure::Fault(interrupted()))));
        }
        Ok(())
    }

    async fn follow_up(&self, core: &Core, logbook: &Logbook) -> Result<(), Fault> {
        for capability in core.capabilities() {
            capability.after_immediate_commit(core, logbook).await?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_work_of_a_format_1_record_is_read_back() {
        let kind_of = |stored: Value| match Work::from(stored) {
            Work::Long { kind, state } => Some((kind, state)),
            Work::Immediate => None,
        };
        assert_eq!(kind_of(json!("Immediate")), None);
        assert_eq!(kind_of(json!({"One": {"a": 1}})), Some(("One".into(), json!({"a": 1}))));
        assert_eq!(kind_of(json!({"Job": {"Two": "b"}})), Some(("Two".into(), json!("b"))));
    }
}
