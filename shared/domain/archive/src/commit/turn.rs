//! Turns: leases in the records, which let one operation at a time alter what a tenant holds.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use chartrier_ports::{Fault, OperationId, Record, RecordKey, RecordsExt, Service, Tenant};
use serde::{Deserialize, Serialize};
use tokio::sync::OwnedMutexGuard;
use tokio::task::AbortHandle;
use tokio::time::{Instant, sleep, timeout_at};

use crate::store::{decode, encode};
use crate::{Archive, Moment};

const LEASE_MS: i64 = 45_000;
const RENEWAL: Duration = Duration::from_secs(10);
const POLL: Duration = Duration::from_millis(100);
/// Held by an import that changes what ingests rely on.
const REFERENTIALS: &str = "turns/referentials";

/// How long to wait for a turn.
#[derive(Clone, Copy)]
pub(crate) enum Patience {
    /// Less than API Gateway waits for an answer.
    Request = 25,
    /// Less than a function may run.
    Stage = 600,
}

/// Queues the tasks of one process, so that only the first of them polls the records.
pub(crate) struct Turns {
    queues: Mutex<HashMap<String, Arc<tokio::sync::Mutex<()>>>>,
    /// Tells this process's leases from those of others.
    mark: OperationId,
}

impl Default for Turns {
    fn default() -> Self {
        Self { queues: Mutex::default(), mark: OperationId::generate() }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Lease {
    until: Moment,
    /// The mark of the process that holds it.
    token: Option<OperationId>,
    /// The holder, after any earlier ones that may have committed and not finished.
    operations: Vec<OperationId>,
}

pub(crate) struct Turn {
    holding: Holding,
    renewals: AbortHandle,
    _queue: OwnedMutexGuard<()>,
}

#[derive(Clone)]
struct Holding {
    archive: Archive,
    name: String,
    token: OperationId,
}

fn tenant_turn(tenant: Tenant) -> String {
    format!("turns/{tenant}")
}

fn busy() -> Fault {
    Fault::transient(Service::Archive, "another operation is committing on this tenant")
}

impl Archive {
    /// Waits for the tenant's turn, then finishes what earlier holders committed.
    pub(crate) async fn take_turn(
        &self,
        tenant: Tenant,
        holder: OperationId,
        patience: Patience,
    ) -> Result<Turn, Fault> {
        let (turn, earlier) = self.take(tenant_turn(tenant), holder, patience).await?;
        for id in earlier.into_iter().filter(|id| *id != holder) {
            if let Err(fault) = self.settle_if_decided(tenant, id).await {
                turn.leave(false).await;
                return Err(fault);
            }
        }
        Ok(turn)
    }

    /// Keeps ingests from reading the referentials until the turn is left.
    pub(super) async fn take_referentials(&self, holder: OperationId) -> Result<Turn, Fault> {
        Ok(self.take(REFERENTIALS.into(), holder, Patience::Request).await?.0)
    }

    pub(crate) async fn await_referentials(&self) -> Result<(), Fault> {
        let deadline = Instant::now() + Duration::from_secs(Patience::Stage as u64);
        while self.lease(REFERENTIALS).await?.0.until > Moment::now() {
            poll_until(deadline).await?;
        }
        Ok(())
    }

    /// Ends every lease. Only for a process that knows that it is alone.
    pub(crate) async fn break_turns(&self) -> Result<(), Fault> {
        let tenants = self.config().tenants.iter().copied().map(tenant_turn);
        for name in tenants.chain([REFERENTIALS.into()]) {
            let (lease, version) = self.lease(&name).await?;
            if lease.until > Moment::default() {
                self.put_lease(&name, &Lease { until: Moment::default(), ..lease }, version)
                    .await?;
            }
        }
        Ok(())
    }

    async fn take(
        &self,
        name: String,
        holder: OperationId,
        patience: Patience,
    ) -> Result<(Turn, Vec<OperationId>), Fault> {
        let deadline = Instant::now() + Duration::from_secs(patience as u64);
        let queue = {
            let mut queues = self.0.turns.queues.lock().unwrap_or_else(PoisonError::into_inner);
            queues.entry(name.clone()).or_default().clone()
        };
        let queue = timeout_at(deadline, queue.lock_owned()).await.map_err(|_| busy())?;
        // The queue is held, so a lease that bears this process's mark was left by a fault.
        let holding = Holding { archive: self.clone(), name, token: self.0.turns.mark };
        loop {
            let (mut lease, version) = self.lease(&holding.name).await?;
            if lease.until <= Moment::now() || lease.token == Some(holding.token) {
                let earlier = lease.operations.clone();
                lease.operations.push(holder);
                let lease = Lease { until: renewed(), token: Some(holding.token), ..lease };
                if self.put_lease(&holding.name, &lease, version).await? {
                    let renewals = tokio::spawn(holding.clone().keep_renewing()).abort_handle();
                    return Ok((Turn { holding, renewals, _queue: queue }, earlier));
                }
            }
            poll_until(deadline).await?;
        }
    }

    async fn lease(&self, name: &str) -> Result<(Lease, Option<u64>), Fault> {
        Ok(match self.records().get_one(&RecordKey::single(name)).await? {
            Some(record) => (decode(&record.body, name)?, Some(record.version)),
            None => (Lease::default(), None),
        })
    }

    async fn put_lease(&self, name: &str, lease: &Lease, read: Option<u64>) -> Result<bool, Fault> {
        let version = read.map_or(0, |version| version + 1);
        self.records()
            .put_if(Record { key: RecordKey::single(name), version, body: encode(lease)? }, read)
            .await
    }
}

async fn poll_until(deadline: Instant) -> Result<(), Fault> {
    sleep(POLL).await;
    if Instant::now() < deadline { Ok(()) } else { Err(busy()) }
}

fn renewed() -> Moment {
    Moment::from_millis(Moment::now().millis() + LEASE_MS)
}

impl Holding {
    async fn keep_renewing(self) {
        loop {
            sleep(RENEWAL).await;
            if let Err(fault) = self.rewrite(|lease| lease.until = renewed()).await {
                tracing::warn!("cannot renew {}: {fault}", self.name);
            }
        }
    }

    async fn rewrite(&self, edit: impl Fn(&mut Lease)) -> Result<(), Fault> {
        loop {
            let (mut lease, version) = self.archive.lease(&self.name).await?;
            if lease.token != Some(self.token) {
                return Err(busy());
            }
            edit(&mut lease);
            if self.archive.put_lease(&self.name, &lease, version).await? {
                return Ok(());
            }
        }
    }
}

impl Turn {
    /// Fails if the turn has passed to another operation. Else it lasts a full lease more.
    pub(super) async fn confirm(&self) -> Result<(), Fault> {
        self.holding.rewrite(|lease| lease.until = renewed()).await
    }

    /// Unless all is `settled`, the next holder looks at what this one left.
    pub(crate) async fn leave(self, settled: bool) {
        self.renewals.abort();
        let left = self.holding.rewrite(|lease| {
            (lease.until, lease.token) = Default::default();
            if settled {
                lease.operations.clear();
            }
        });
        if let Err(fault) = left.await {
            tracing::warn!("{} is left to expire: {fault}", self.holding.name);
        }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        self.renewals.abort();
    }
}
