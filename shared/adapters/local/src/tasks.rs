//! Runs operations as tasks of the process.

use std::collections::HashSet;
use std::future::Future;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock, Weak};
use std::time::Duration;

use async_trait::async_trait;
use chartrier_ports::{Engine, Fault, Next, Run, Runner, Service, Stage};
use futures_util::FutureExt;
use tokio::sync::{Semaphore, watch};

/// One failure leads to the rollback, and a second may come from it. Then recovery takes over.
const FAILURES_PER_RUN: u32 = 3;

/// What happens after a transient fault.
#[derive(Clone, Copy, Debug)]
pub struct RetryPolicy {
    pub retries: u32,
    pub delay: Duration,
}

pub struct TaskRunner(Arc<Shared>);

struct Shared {
    engine: OnceLock<Weak<dyn Engine>>,
    retry: RetryPolicy,
    running: watch::Sender<HashSet<Run>>,
    lanes: usize,
    /// Bounds the batches in memory, however many operations run.
    batches: Semaphore,
}

impl TaskRunner {
    pub fn new(retry: RetryPolicy) -> Self {
        // One more than the cores, as each batch also waits for the disk.
        let lanes = std::thread::available_parallelism().map_or(2, usize::from).min(16) + 1;
        Self(Arc::new(Shared {
            engine: OnceLock::new(),
            retry,
            running: watch::Sender::default(),
            lanes,
            batches: Semaphore::new(lanes * 3),
        }))
    }

    /// Gives the runner the archive that it drives, which is built after its ports.
    pub fn attach(&self, engine: Weak<dyn Engine>) {
        self.0.engine.get_or_init(|| engine);
    }

    /// Waits until nothing runs.
    pub async fn idle(&self) {
        // The sender lives as long as `self`.
        let _ = self.0.running.subscribe().wait_for(HashSet::is_empty).await;
    }
}

#[async_trait]
impl Runner for TaskRunner {
    async fn start(&self, run: Run) -> Result<(), Fault> {
        let engine = self.0.engine.get().and_then(Weak::upgrade);
        let engine =
            engine.ok_or_else(|| Fault::permanent(Service::Runner, "no archive is attached"))?;
        if self.0.running.send_if_modified(|running| running.insert(run)) {
            let shared = self.0.clone();
            tokio::spawn(async move {
                shared.drive(engine, run).await;
                shared.running.send_if_modified(|running| running.remove(&run));
            });
        }
        Ok(())
    }

    async fn is_running(&self, run: Run) -> Result<bool, Fault> {
        Ok(self.0.running.borrow().contains(&run))
    }
}

impl Shared {
    async fn drive(self: &Arc<Self>, engine: Arc<dyn Engine>, run: Run) {
        for _ in 0..FAILURES_PER_RUN {
            let Err(fault) = self.stages(&engine, run).await else { return };
            tracing::warn!(operation = %run.operation, "{fault}");
            if let Err(fault) = self.retried(|| engine.fail(run, fault.clone())).await {
                tracing::error!(operation = %run.operation, "left for recovery: {fault}");
                return;
            }
        }
    }

    async fn stages(self: &Arc<Self>, engine: &Arc<dyn Engine>, run: Run) -> Result<(), Fault> {
        let mut finished = None;
        while let Next::Work { stage, batches } =
            self.retried(|| engine.advance(run, finished)).await?
        {
            let next = Arc::new(AtomicU32::new(0));
            let lanes = (0..self.lanes.min(batches as usize)).map(|_| {
                tokio::spawn(self.clone().lane(engine.clone(), run, stage, batches, next.clone()))
            });
            for ended in futures_util::future::join_all(lanes).await {
                ended.map_err(|error| Fault::permanent(Service::Runner, error))??;
            }
            finished = Some(stage);
        }
        Ok(())
    }

    async fn lane(
        self: Arc<Self>,
        engine: Arc<dyn Engine>,
        run: Run,
        stage: Stage,
        batches: u32,
        next: Arc<AtomicU32>,
    ) -> Result<(), Fault> {
        loop {
            let batch = next.fetch_add(1, Ordering::Relaxed);
            if batch >= batches {
                return Ok(());
            }
            let _permit = self.batches.acquire().await;
            let result = self.retried(|| engine.execute(run, stage, batch)).await;
            result.inspect_err(|_| next.store(batches, Ordering::Relaxed))?;
        }
    }

    async fn retried<T, F: Future<Output = Result<T, Fault>>>(
        &self,
        call: impl Fn() -> F,
    ) -> Result<T, Fault> {
        let mut retries = self.retry.retries;
        loop {
            match AssertUnwindSafe(call()).catch_unwind().await {
                Ok(Err(fault)) if fault.is_transient() && retries > 0 => retries -= 1,
                Ok(result) => return result,
                Err(_) => return Err(Fault::permanent(Service::Archive, "a stage panicked")),
            }
            tokio::time::sleep(self.retry.delay).await;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use chartrier_ports::{OperationId, Tenant};

    use super::*;

    /// One stage of one batch, which fails with the given faults in order.
    #[derive(Default)]
    struct Scripted {
        faults: Mutex<Vec<Fault>>,
        calls: Mutex<Vec<&'static str>>,
    }

    #[async_trait]
    impl Engine for Scripted {
        async fn advance(&self, _: Run, finished: Option<Stage>) -> Result<Next, Fault> {
            let over = finished.is_some() || self.calls.lock().unwrap().contains(&"fail");
            Ok(if over { Next::Stop } else { Next::Work { stage: Stage::Work, batches: 1 } })
        }

        async fn execute(&self, _: Run, _: Stage, _: u32) -> Result<(), Fault> {
            self.calls.lock().unwrap().push("execute");
            self.faults.lock().unwrap().pop().map_or(Ok(()), Err)
        }

        async fn fail(&self, _: Run, _: Fault) -> Result<(), Fault> {
            self.calls.lock().unwrap().push("fail");
            Ok(())
        }
    }

    fn attached(faults: Vec<Fault>) -> (TaskRunner, Arc<Scripted>) {
        let runner = TaskRunner::new(RetryPolicy { retries: 3, delay: Duration::ZERO });
        let engine = Arc::new(Scripted { faults: faults.into(), ..Scripted::default() });
        runner.attach(Arc::downgrade(&engine) as Weak<dyn Engine>);
        (runner, engine)
    }

    async fn calls_with(faults: Vec<Fault>) -> String {
        let (runner, engine) = attached(faults);
        let run = Run { tenant: Tenant(0), operation: OperationId::generate(), attempt: 0 };
        runner.start(run).await.unwrap();
        runner.idle().await;
        engine.calls.lock().unwrap().join(" ")
    }

    #[tokio::test]
    async fn tasks_keep_the_contract() {
        let (runner, _engine) = attached(Vec::new());
        chartrier_ports::contract::runner::check(&runner).await;
    }

    #[tokio::test]
    async fn only_transient_faults_are_retried_and_only_so_often() {
        let transient = Fault::transient(Service::Store, "unavailable");
        assert_eq!(calls_with(vec![transient.clone(); 3]).await, "execute execute execute execute");
        assert_eq!(calls_with(vec![transient; 4]).await, "execute execute execute execute fail");
        assert_eq!(
            calls_with(vec![Fault::permanent(Service::Store, "full")]).await,
            "execute fail"
        );
    }
}
