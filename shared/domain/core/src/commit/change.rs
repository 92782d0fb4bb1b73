//! An operation in the making: its logbook, its files, and its lock.

use std::time::Duration;

use bytes::Bytes;
use chartrier_ports::{Fault, Key, OperationId, Stage, Tenant};

use super::{BATCH, Entry, Line, Lock, REQUEST_LOCK_WAIT, StoredFile, Table};
use crate::logbook::{Event, Logbook, Outcome};
use crate::operation::{Failure, Progress, Work};
use crate::store::layout;
use crate::{Boxed, Core, Error, Refusal, Result, messages};

/// Nothing that it writes counts until [`Change::end`] commits it.
pub struct Change {
    core: Core,
    pub logbook: Logbook,
    locks: Vec<Lock>,
}

impl Core {
    /// Starts an operation that ends within its request, once it holds the tenant's lock.
    /// Read what it alters after this call, and always hand the result to [`Change::end`].
    pub fn begin(&self, logbook: Logbook) -> Boxed<'_, Result<Change, Fault>> {
        Box::pin(async move {
            self.open().await?;
            let mut change = self.resume(logbook);
            change.lock_tenant(REQUEST_LOCK_WAIT).await?;
            match self
                .create_operation(
                    change.logbook.clone(),
                    Progress::new(Work::Immediate, Stage::Finish),
                )
                .await
            {
                Ok(_) => Ok(change),
                Err(fault) => {
                    change.release(false).await;
                    Err(fault)
                }
            }
        })
    }

    /// The change of an operation that is already recorded, without a lock.
    pub(crate) fn resume(&self, logbook: Logbook) -> Change {
        Change { core: self.clone(), logbook, locks: Vec::new() }
    }
}

impl Change {
    pub fn core(&self) -> &Core {
        &self.core
    }

    pub fn tenant(&self) -> Tenant {
        self.logbook.origin.tenant
    }

    pub fn id(&self) -> OperationId {
        self.logbook.origin.id
    }

    pub fn folder(&self) -> Key {
        layout::operation(self.tenant(), self.id())
    }

    pub async fn lock_tenant(&mut self, wait: Duration) -> Result<(), Fault> {
        self.locks.push(self.core.lock_tenant(self.tenant(), self.id(), wait).await?);
        Ok(())
    }

    /// For an import that removes or changes what a long operation may have read: refuses while one is
    /// under way on these tenants, and holds new ones back until the end.
    pub async fn freeze_referentials(&mut self, tenants: &[Tenant]) -> Result<()> {
        self.locks.push(self.core.lock_referentials(self.id()).await?);
        for &tenant in tenants {
            let pending = self.core.pending(tenant).await?;
            for operation in self.core.operations(tenant, &pending).await? {
                let Some(progress) = operation.open_progress() else { continue };
                if self.core.pipeline(&progress.work)?.relies_on_referentials() {
                    return Err(Refusal::Conflict.with(messages::ingest_under_way(operation.id())));
                }
            }
        }
        Ok(())
    }

    /// Stores entries, each with a version above the one that it replaces, and each only once.
    pub async fn write<T: Entry>(&mut self, entries: &[T]) -> Result<(), Fault> {
        for entries in entries.chunks(BATCH) {
            let lines = entries.iter().map(|entry| (entry.id(), entry));
            let batch = StoredFile::batch(T::TABLE, self.logbook.files.len(), lines)?;
            // After the commit it would be too late to learn that a line cannot be read.
            self.core.projection(self.tenant(), T::TABLE, Line::split(&batch.1).collect()).await?;
            self.store(batch).await?;
        }
        Ok(())
    }

    /// Removes entries, each given with its present version.
    pub async fn delete(&mut self, table: Table, entries: &[(String, u64)]) -> Result<(), Fault> {
        for entries in entries.chunks(BATCH) {
            let lines = entries.iter().map(|(id, version)| {
                (id.as_str(), Line::Deleted { deleted: id.clone(), version: version + 1 })
            });
            let batch = StoredFile::batch(table, self.logbook.files.len(), lines)?;
            self.store(batch).await?;
        }
        Ok(())
    }

    /// Stores a plain file, such as a report. It is kept even if the operation is refused.
    pub async fn attach(&mut self, name: &str, bytes: Bytes) -> Result<(), Fault> {
        self.store((StoredFile::plain(name, &bytes), bytes)).await
    }

    async fn store(&mut self, (file, bytes): (StoredFile, Bytes)) -> Result<(), Fault> {
        self.core.put_verified(self.folder().join(&file.name), bytes).await?;
        self.list(file);
        Ok(())
    }

    pub(super) fn list(&mut self, file: StoredFile) {
        self.logbook.files.retain(|listed| listed.name != file.name);
        self.logbook.files.push(file);
    }

    /// Commits after a success, and logs a failure otherwise. To choose the closing event, for
    /// its variant, detail or outcome, set `logbook.closing` first.
    pub async fn end<T>(mut self, result: Result<T>) -> Result<T> {
        self.close(result.as_ref().err().map(Failure::from));
        let (core, logbook) = (self.core.clone(), self.logbook.clone());
        match self.commit().await {
            Ok(()) => result,
            Err(fault) => {
                core.give_up(logbook, &fault).await;
                Err(Error::Fault(fault))
            }
        }
    }

    /// Gives the logbook its closing event. Only a success keeps its batches.
    pub fn close(&mut self, failure: Option<Failure>) {
        let logbook = &mut self.logbook;
        let floor = if failure.is_some() { Outcome::Ko } else { Outcome::Ok };
        let chosen = logbook.closing.take().filter(|closing| closing.outcome >= floor);
        let mut closing: Event = chosen.unwrap_or_else(|| logbook.closing_event(floor));
        if let Some(failure) = failure.filter(|_| closing.findings.is_empty()) {
            let mut findings = failure.findings();
            findings.retain(|finding| logbook.findings().all(|logged| logged != finding));
            closing = closing.with_findings(findings);
        }
        if !closing.outcome.is_success() {
            logbook.files.retain(|file| file.batch.is_none());
        }
        logbook.closing = Some(closing);
    }

    /// Stores the closed logbook, brings everything into line with it, and releases the lock.
    pub async fn commit(self) -> Result<(), Fault> {
        let result = self.core.conclude(&self.logbook, &self.locks).await;
        self.release(result.is_ok()).await;
        result
    }

    pub async fn release(self, settled: bool) {
        for lock in self.locks.into_iter().rev() {
            lock.release(settled).await;
        }
    }
}
