//! Lets a long list of steps in an operation's last stage go on from where an earlier try stopped.

use std::time::{Duration, Instant};

use chartrier_core::Core;
use chartrier_core::store::layout;
use chartrier_ports::{Fault, Key, OperationId, Tenant};

const SAVE_INTERVAL: Duration = Duration::from_secs(30);

/// Counts the steps that are done. Every try must give it the same steps, in the same order.
pub(super) struct Checkpoint<'a> {
    core: &'a Core,
    key: Key,
    saved: u64,
    saved_at: Instant,
    next: u64,
}

impl<'a> Checkpoint<'a> {
    /// Steps can be repeated, so one that cannot be read starts from zero.
    pub(super) async fn open(core: &'a Core, tenant: Tenant, id: OperationId, name: &str) -> Self {
        let key = layout::staging(tenant, id).join(format!("checkpoint-{name}.json"));
        let saved = core.get_json(&key).await.unwrap_or(0);
        Self { core, key, saved, saved_at: Instant::now(), next: 0 }
    }

    /// Runs the step, unless an earlier try has.
    pub(super) async fn run(
        &mut self,
        step: impl Future<Output = Result<(), Fault>>,
    ) -> Result<(), Fault> {
        let result = if self.next < self.saved { Ok(()) } else { step.await };
        self.next += u64::from(result.is_ok());
        let is_due = result.is_err() || self.saved_at.elapsed() >= SAVE_INTERVAL;
        if is_due && self.next > self.saved {
            // If this fails, the next try only repeats some steps.
            let _ = self.save().await;
        }
        result
    }

    /// A power cut must not undo a step that is counted as done.
    async fn save(&mut self) -> Result<(), Fault> {
        self.saved_at = Instant::now();
        self.core.blobs().sync().await?;
        self.core.records().sync().await?;
        self.core.index().flush().await?;
        self.core.put_json(self.key.clone(), &self.next).await?;
        self.saved = self.next;
        Ok(())
    }
}
