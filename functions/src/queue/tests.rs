use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use async_trait::async_trait;
use chartrier_local::{DataFolder, RetryPolicy};
use chartrier_ports::{Engine, Fault, Next, OperationId, Run, Runner, Service, Stage, Tenant};
use futures_util::future::join_all;

use super::{QueuedRunner, START_GRACE, Slots};

const INGEST: Tenant = Tenant(0);
const JOB: Tenant = Tenant(1);

/// Like Step Functions, it starts each run once at most. A run's tenant stands for its kind.
#[derive(Default)]
struct Machine {
    started: Mutex<Vec<Run>>,
    running: Mutex<Vec<Run>>,
    is_down: AtomicBool,
}

impl Machine {
    fn running(&self) -> Vec<Run> {
        self.running.lock().unwrap().clone()
    }

    fn end(&self, run: Run) {
        self.running.lock().unwrap().retain(|other| *other != run);
    }
}

#[async_trait]
impl Runner for Machine {
    async fn start(&self, run: Run) -> Result<(), Fault> {
        if self.is_down.load(Ordering::SeqCst) {
            return Err(Fault::transient(Service::Runner, "down"));
        }
        let mut started = self.started.lock().unwrap();
        if !started.contains(&run) {
            started.push(run);
            self.running.lock().unwrap().push(run);
        }
        Ok(())
    }

    async fn is_running(&self, run: Run) -> Result<bool, Fault> {
        Ok(self.running().contains(&run))
    }
}

#[async_trait]
impl Engine for Machine {
    async fn advance(&self, run: Run, _: Option<Stage>) -> Result<Next, Fault> {
        let stage = if run.tenant == JOB { Stage::Plan } else { Stage::Container };
        Ok(Next::Work { stage, batches: 1 })
    }

    async fn execute(&self, _: Run, _: Stage, _: u32) -> Result<(), Fault> {
        panic!("a queue executes nothing")
    }

    async fn fail(&self, _: Run, _: Fault) -> Result<(), Fault> {
        panic!("a queue fails nothing")
    }
}

fn queue(ingests: usize) -> (QueuedRunner, Arc<Machine>, tempfile::TempDir) {
    let (folder, machine) = (tempfile::tempdir().unwrap(), Arc::new(Machine::default()));
    let retry = RetryPolicy { retries: 0, delay: Duration::ZERO };
    let records = DataFolder::open(folder.path(), retry).unwrap().ports(None).records;
    let slots = Slots { ingests, jobs: 1 };
    (QueuedRunner::new(machine.clone(), records, machine.clone(), slots), machine, folder)
}

/// The oldest first.
fn runs(tenant: Tenant, count: usize) -> Vec<Run> {
    let run = |_| Run { tenant, operation: OperationId::generate(), attempt: 0 };
    let mut runs: Vec<Run> = (0..count).map(run).collect();
    runs.sort_by_key(|run| run.operation);
    runs
}

#[tokio::test]
async fn runs_that_come_and_end_together_fill_the_slots_and_never_more() {
    let (queue, machine, _folder) = queue(3);
    let ingests = runs(INGEST, 30);
    let starts = ingests.iter().chain(&ingests).map(|run| queue.start(*run));
    assert!(join_all(starts).await.iter().all(Result::is_ok));
    for run in &ingests {
        assert!(queue.is_running(*run).await.unwrap(), "recovery would restart it");
    }
    for _ in 0..10 {
        let running = machine.running();
        assert_eq!(running.len(), 3);
        running.iter().for_each(|run| machine.end(*run));
        join_all(running.iter().map(|run| queue.release(*run))).await;
    }
    assert_eq!((machine.started.lock().unwrap().len(), machine.running()), (30, vec![]));
    assert!(queue.is_empty().await.unwrap());
}

#[tokio::test]
async fn the_oldest_goes_first_and_jobs_do_not_wait_for_ingests() {
    let (queue, machine, _folder) = queue(1);
    let (ingests, job) = (runs(INGEST, 3), runs(JOB, 1)[0]);
    for run in [ingests[0], ingests[2], ingests[1], job] {
        queue.start(run).await.unwrap();
    }
    machine.end(ingests[0]);
    queue.release(ingests[0]).await;
    assert_eq!(machine.running(), [job, ingests[1]]);
}

#[tokio::test]
async fn the_schedule_mends_a_start_that_failed_and_an_execution_that_died() {
    let (queue, machine, _folder) = queue(1);
    let ingests = runs(INGEST, 2);
    machine.is_down.store(true, Ordering::SeqCst);
    for run in &ingests {
        queue.start(*run).await.unwrap();
    }
    machine.is_down.store(false, Ordering::SeqCst);
    queue.recover(START_GRACE).await.unwrap();
    assert_eq!(machine.running(), [], "the start may still be under way");
    for _ in 0..2 {
        queue.recover(Duration::ZERO).await.unwrap();
        assert_eq!(machine.running(), [ingests[0]]);
    }
    machine.end(ingests[0]);
    queue.recover(Duration::ZERO).await.unwrap();
    assert_eq!(machine.running(), [ingests[1]]);
}
