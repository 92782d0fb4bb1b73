//! One queue: a record for each run that waits, and one that lists the runs that have a slot.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use chartrier_ports::{Fault, Record, RecordKey, Records, RecordsExt, Run, Runner, Service};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

/// Each lost race is another process's progress, so this many in a row is very unlikely.
const MOST_CONFLICTS: u32 = 50;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Slot {
    run: Run,
    since: SystemTime,
}

pub(super) struct Queue {
    partition: String,
    size: usize,
    records: Arc<dyn Records>,
    runner: Arc<dyn Runner>,
}

fn decode<T: DeserializeOwned>(record: &Record) -> Result<T, Fault> {
    let unreadable = |error| format!("{}: {error}", record.key.partition);
    serde_json::from_slice(&record.body)
        .map_err(|error| Fault::permanent(Service::Runner, unreadable(error)))
}

impl Queue {
    pub(super) fn new(
        name: &str,
        size: usize,
        records: Arc<dyn Records>,
        runner: Arc<dyn Runner>,
    ) -> Self {
        Self { partition: format!("queue/{name}"), size, records, runner }
    }

    /// Ids sort by age, so the oldest operation comes first.
    fn key(&self, Run { tenant, operation, attempt }: Run) -> RecordKey {
        RecordKey::within(&self.partition, format!("{operation}/{tenant}/{attempt}"))
    }

    pub(super) async fn push(&self, run: Run) -> Result<(), Fault> {
        let body = json!(run).to_string().into();
        self.records.put(vec![Record { key: self.key(run), version: 0, body }]).await
    }

    pub(super) async fn holds(&self, run: Run) -> Result<bool, Fault> {
        Ok(self.records.get_one(&self.key(run)).await?.is_some())
    }

    pub(super) async fn waiting(&self, most: usize) -> Result<Vec<Run>, Fault> {
        self.records.list(&self.partition, None, most).await?.iter().map(decode).collect()
    }

    fn slots_key(&self) -> RecordKey {
        RecordKey::single(format!("{}/slots", self.partition))
    }

    async fn slots(&self) -> Result<(Vec<Slot>, Option<u64>), Fault> {
        Ok(match self.records.get_one(&self.slots_key()).await? {
            Some(record) => (decode(&record)?, Some(record.version)),
            None => (Vec::new(), None),
        })
    }

    pub(super) async fn fill(&self) -> Result<(), Fault> {
        self.hand_over(&[]).await
    }

    pub(super) async fn release(&self, run: Run) -> Result<(), Fault> {
        if !self.slots().await?.0.iter().any(|slot| slot.run == run) {
            return Ok(());
        }
        // It is still there if it was started twice, or has ended very quickly.
        self.records.delete(vec![self.key(run)]).await?;
        self.hand_over(&[run]).await
    }

    pub(super) async fn recover(&self, grace: Duration) -> Result<(), Fault> {
        let mut ended = Vec::new();
        for Slot { run, since } in self.slots().await?.0 {
            if since.elapsed().is_ok_and(|age| age >= grace) && !self.runner.is_running(run).await?
            {
                ended.push(run);
            }
        }
        self.hand_over(&ended).await
    }

    /// Frees the slots of `ended`, and starts a run in each free slot. A run that fails to start
    /// keeps its place in the queue, and gets a slot again once `recover` has freed this one.
    async fn hand_over(&self, ended: &[Run]) -> Result<(), Fault> {
        let mut result = Ok(());
        for run in self.assign(ended).await? {
            let started = async {
                self.runner.start(run).await?;
                self.records.delete(vec![self.key(run)]).await
            };
            result = result.and(started.await);
        }
        result
    }

    async fn assign(&self, ended: &[Run]) -> Result<Vec<Run>, Fault> {
        for _ in 0..MOST_CONFLICTS {
            let (before, version) = self.slots().await?;
            let mut slots = before.clone();
            slots.retain(|slot| !ended.contains(&slot.run));
            let mut next = Vec::new();
            if slots.len() < self.size {
                next = self.waiting(self.size).await?;
                next.retain(|run| slots.iter().all(|slot| slot.run != *run));
                next.truncate(self.size - slots.len());
            }
            slots.extend(next.iter().map(|&run| Slot { run, since: SystemTime::now() }));
            if slots == before {
                return Ok(next);
            }
            let (key, body) = (self.slots_key(), json!(slots).to_string().into());
            let record = Record { key, version: version.map_or(0, |version| version + 1), body };
            if self.records.put_if(record, version).await? {
                return Ok(next);
            }
        }
        Err(Fault::transient(Service::Runner, format!("{} is too busy", self.partition)))
    }
}
