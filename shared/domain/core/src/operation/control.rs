//! Pausing, resuming and cancelling. Each takes effect between two stages.

use chartrier_ports::{OperationId, Tenant};

use super::{Failure, Operation, Progress, State, Work};
use crate::{Core, Refusal, Result, messages};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    Pause,
    /// Runs to the end.
    Resume,
    /// Runs one stage, then pauses.
    Next,
    Cancel,
}

impl Progress {
    /// Tells whether a new run must be started.
    fn obey(&mut self, command: Command) -> bool {
        self.pause_next = matches!(command, Command::Pause | Command::Next);
        if command == Command::Cancel {
            self.failure.get_or_insert(Failure::Cancelled);
        }
        let wakes = self.paused && command != Command::Pause;
        if wakes {
            self.paused = false;
            self.attempt += 1;
        }
        wakes
    }
}

impl Core {
    pub async fn steer(
        &self,
        tenant: Tenant,
        id: OperationId,
        command: Command,
    ) -> Result<Operation> {
        self.known_operation(tenant, id).await?;
        let mut wakes = None;
        let operation = self.amend(tenant, id, |operation| {
            let open = operation.state() != State::Completed;
            let steerable = |progress: &&mut Progress| {
                open && !progress.committing && !matches!(progress.work, Work::Immediate)
            };
            wakes = operation
                .progress
                .as_mut()
                .filter(steerable)
                .map(|progress| progress.obey(command));
        });
        let operation = operation.await?;
        match (wakes, operation.run()) {
            (Some(true), Some(run)) => self.runner().start(run).await?,
            (Some(false), Some(_)) => {}
            _ => return Err(Refusal::Conflict.with(messages::operation_past_control(id))),
        }
        Ok(operation)
    }

    /// The operations that run or are paused, oldest first.
    pub async fn open_operations(&self, tenant: Tenant) -> Result<Vec<Operation>> {
        let mut operations = self.operations(tenant, &self.pending(tenant).await?).await?;
        operations.retain(|operation| operation.state() != State::Completed);
        Ok(operations)
    }
}
