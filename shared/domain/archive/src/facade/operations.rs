//! What the process that runs the archive asks of it: opening, recovery, and running stages.

use async_trait::async_trait;
use chartrier_ports::{Engine, Fault, Next, OperationId, Run, Stage, Tenant};

use crate::operation::{Command, Operation};
use crate::{Archive, Result};

impl Archive {
    /// Makes a new archive, or checks that this one can be used.
    pub async fn open(&self) -> Result<(), Fault> {
        self.core.open().await
    }

    /// For a process that has the archive to itself, at its start: takes up at once all that an
    /// earlier one left. Long operations go on in the runner.
    pub async fn recover(&self) -> Result<(), Fault> {
        self.core.recover().await
    }

    /// To be called every minute or so: recovery, then the seals and audits that are due.
    pub async fn maintain(&self) -> Result<(), Fault> {
        self.core.maintain().await
    }

    /// Any operation, with no access control.
    pub async fn operation(
        &self,
        tenant: Tenant,
        id: OperationId,
    ) -> Result<Option<Operation>, Fault> {
        self.core.operation(tenant, id).await
    }

    /// Pauses, resumes or cancels any operation, with no access control.
    pub async fn steer(
        &self,
        tenant: Tenant,
        id: OperationId,
        command: Command,
    ) -> Result<Operation> {
        self.core.steer(tenant, id, command).await
    }
}

#[async_trait]
impl Engine for Archive {
    async fn advance(&self, run: Run, finished: Option<Stage>) -> Result<Next, Fault> {
        self.core.advance(run, finished).await
    }

    async fn execute(&self, run: Run, stage: Stage, batch: u32) -> Result<(), Fault> {
        self.core.execute(run, stage, batch).await
    }

    async fn fail(&self, run: Run, fault: Fault) -> Result<(), Fault> {
        self.core.fail(run, fault).await
    }
}
