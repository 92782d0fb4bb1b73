//! The contract of [`Runner`], as far as it can be seen without the archive.

use std::time::Duration;

use crate::{OperationId, Run, Runner, Tenant};

/// The runner's engine must answer `Stop` for an operation that it does not know.
pub async fn check(runner: &dyn Runner) {
    let run = Run { tenant: Tenant(0), operation: OperationId::generate(), attempt: 0 };
    assert!(!runner.is_running(run).await.unwrap());
    runner.start(run).await.unwrap();
    runner.start(run).await.unwrap();
    assert!(!runner.is_running(Run { attempt: 1, ..run }).await.unwrap());
    for _ in 0..1200 {
        if !runner.is_running(run).await.unwrap() {
            return;
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    panic!("the run never ended");
}
