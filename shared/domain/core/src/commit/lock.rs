//! Locks, which let one operation at a time alter what a tenant holds. Each is a lease in the records.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use chartrier_ports::{Fault, OperationId, Record, RecordKey, RecordsExt, Service, Tenant};
use serde::{Deserialize, Serialize};
use tokio::sync::OwnedMutexGuard;
use tokio::task::AbortHandle;
use tokio::time::{Instant, sleep, timeout_at};

use crate::store::{decode, encode};
use crate::{Boxed, Core, Moment};

const LEASE_MS: i64 = 45_000;
const RENEWAL: Duration = Duration::from_secs(10);
const POLL: Duration = Duration::from_millis(100);
/// Held by an import that changes what ingests rely on.
const REFERENTIALS: &str = "turns/referentials";

/// How long a request waits for a lock: less than API Gateway waits for an answer.
pub(crate) const REQUEST_LOCK_WAIT: Duration = Duration::from_secs(25);
/// How long a stage waits for a lock: less than a function may run.
pub const STAGE_LOCK_WAIT: Duration = Duration::from_secs(600);

/// Queues the tasks of one process, so that only the first of them polls the records.
pub(crate) struct Locks {
    queues: Mutex<HashMap<String, Arc<tokio::sync::Mutex<()>>>>,
    /// Tells this process's leases from those of others.
    process: OperationId,
}

impl Default for Locks {
    fn default() -> Self {
        Self { queues: Mutex::default(), process: OperationId::generate() }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Lease {
    until: Moment,
    /// The process that holds it.
    token: Option<OperationId>,
    /// The holder, after any earlier ones that may have committed and not finished.
    operations: Vec<OperationId>,
}

pub struct Lock {
    holder: Holder,
    renewals: AbortHandle,
    _queue: OwnedMutexGuard<()>,
}

#[derive(Clone)]
struct Holder {
    core: Core,
    name: String,
    token: OperationId,
}

fn tenant_lock(tenant: Tenant) -> String {
    format!("turns/{tenant}")
}

fn busy() -> Fault {
    Fault::transient(Service::Archive, "another operation is committing on this tenant")
}

impl Core {
    /// Waits for the tenant's lock, then finishes what earlier holders committed.
    pub fn lock_tenant(
        &self,
        tenant: Tenant,
        operation: OperationId,
        wait: Duration,
    ) -> Boxed<'_, Result<Lock, Fault>> {
        Box::pin(async move {
            let (lock, earlier) = self.take(tenant_lock(tenant), operation, wait).await?;
            for id in earlier.into_iter().filter(|id| *id != operation) {
                if let Err(fault) = self.settle_if_decided(tenant, id).await {
                    lock.release(false).await;
                    return Err(fault);
                }
            }
            Ok(lock)
        })
    }

    /// Keeps ingests from reading the referentials until the lock is released.
    pub(super) async fn lock_referentials(&self, operation: OperationId) -> Result<Lock, Fault> {
        Ok(self.take(REFERENTIALS.into(), operation, REQUEST_LOCK_WAIT).await?.0)
    }

    pub async fn await_referentials(&self) -> Result<(), Fault> {
        let deadline = Instant::now() + STAGE_LOCK_WAIT;
        while self.lease(REFERENTIALS).await?.0.until > Moment::now() {
            poll_until(deadline).await?;
        }
        Ok(())
    }

    /// Ends every lease. Only for a process that knows that it is alone.
    pub(crate) async fn release_all_locks(&self) -> Result<(), Fault> {
        let tenants = self.settings().tenants.iter().copied().map(tenant_lock);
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
        operation: OperationId,
        wait: Duration,
    ) -> Result<(Lock, Vec<OperationId>), Fault> {
        let deadline = Instant::now() + wait;
        let queue = {
            let mut queues = self.0.locks.queues.lock().unwrap_or_else(PoisonError::into_inner);
            queues.entry(name.clone()).or_default().clone()
        };
        let queue = timeout_at(deadline, queue.lock_owned()).await.map_err(|_| busy())?;
        // The queue is held, so a lease that names this process was left by a fault.
        let holder = Holder { core: self.clone(), name, token: self.0.locks.process };
        loop {
            let (mut lease, version) = self.lease(&holder.name).await?;
            if lease.until <= Moment::now() || lease.token == Some(holder.token) {
                let earlier = lease.operations.clone();
                lease.operations.push(operation);
                let lease = Lease { until: renewed(), token: Some(holder.token), ..lease };
                if self.put_lease(&holder.name, &lease, version).await? {
                    let renewals = tokio::spawn(holder.clone().keep_renewing()).abort_handle();
                    return Ok((Lock { holder, renewals, _queue: queue }, earlier));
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

impl Holder {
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
            let (mut lease, version) = self.core.lease(&self.name).await?;
            if lease.token != Some(self.token) {
                return Err(busy());
            }
            edit(&mut lease);
            if self.core.put_lease(&self.name, &lease, version).await? {
                return Ok(());
            }
        }
    }
}

impl Lock {
    /// Fails if the lock has passed to another operation. Else it lasts a full lease more.
    pub(super) async fn confirm(&self) -> Result<(), Fault> {
        self.holder.rewrite(|lease| lease.until = renewed()).await
    }

    /// Unless all is `settled`, the next holder looks at what this one left.
    pub async fn release(self, settled: bool) {
        self.renewals.abort();
        let left = self.holder.rewrite(|lease| {
            (lease.until, lease.token) = (Moment::default(), None);
            if settled {
                lease.operations.clear();
            }
        });
        if let Err(fault) = left.await {
            tracing::warn!("{} is left to expire: {fault}", self.holder.name);
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        self.renewals.abort();
    }
}
