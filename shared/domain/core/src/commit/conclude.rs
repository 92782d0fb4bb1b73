//! The commit itself, and all that follows from it. Every part can be done again.

use chartrier_ports::{BlobsExt, Fault, Finished, OperationId, Tenant};

use super::batch::altered;
use super::{Line, Lock};
use crate::error::broken;
use crate::logbook::Logbook;
use crate::operation::{Failure, Operation, Progress, Work};
use crate::store::{decode, layout};
use crate::{Boxed, Core};

impl Core {
    /// The logbook in the store, which decides the operation's outcome.
    pub fn stored_logbook(
        &self,
        tenant: Tenant,
        id: OperationId,
    ) -> Boxed<'_, Result<Option<Logbook>, Fault>> {
        Box::pin(async move {
            let key = layout::operation(tenant, id).join(layout::LOGBOOK);
            self.blobs().read(&key, None).await?.map(|bytes| decode(&bytes, key)).transpose()
        })
    }

    /// Finishes an operation whose logbook is stored. Tells whether nothing is left to do.
    pub(crate) async fn settle_if_decided(
        &self,
        tenant: Tenant,
        id: OperationId,
    ) -> Result<bool, Fault> {
        let Some(Operation { progress: Some(progress), .. }) = self.operation(tenant, id).await?
        else {
            return Ok(true);
        };
        match self.stored_logbook(tenant, id).await? {
            Some(logbook) => self.settle(logbook, progress).await.map(|()| true),
            None => Ok(false),
        }
    }

    pub(super) fn conclude<'a>(
        &'a self,
        logbook: &'a Logbook,
        locks: &'a [Lock],
    ) -> Boxed<'a, Result<(), Fault>> {
        Box::pin(async move {
            let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
            let success = logbook.is_committed();
            let marked = self.amend_progress(tenant, id, |progress| {
                progress.concluding = true;
                progress.committing |= success && progress.failure.is_none();
            });
            let Some(progress) = marked.await?.progress else { return Ok(()) };
            if success && !progress.committing {
                return Err(broken("the operation was stopped before its commit"));
            }
            self.records().sync().await?;
            self.blobs().sync().await?;
            self.number_commit(logbook).await?;
            for lock in locks {
                lock.confirm().await?;
            }
            let key = layout::operation(tenant, id).join(layout::LOGBOOK);
            let bytes = serde_json::to_vec(logbook).map_err(broken)?;
            let written = self.blobs().put_new(&key, bytes.into()).await?;
            // What the store holds prevails, if another attempt came first.
            let stored: Logbook = self.get_json(&key).await?;
            if written && stored.files != logbook.files {
                return Err(altered(&key));
            }
            self.settle(stored, progress).await
        })
    }

    fn settle(&self, logbook: Logbook, progress: Progress) -> Boxed<'_, Result<(), Fault>> {
        Box::pin(async move {
            let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
            let pipeline = self.pipeline(&progress.work)?;
            if logbook.is_committed() {
                self.roll_forward(&logbook).await?;
                pipeline.follow_up(self, &logbook).await?;
            } else {
                pipeline.roll_back(self, tenant, id).await?;
            }
            self.sweep(&logbook).await?;
            self.blobs().delete_folder(&layout::staging(tenant, id)).await?;
            for capability in self.capabilities() {
                capability.after_logbook_stored(self, &logbook).await?;
            }
            self.index_logbook(&logbook).await?;
            self.flush_with_mark(&logbook).await?;
            // Operations that end within their request have told their caller already.
            let is_long = !matches!(progress.work, Work::Immediate);
            let finished = is_long.then(|| finished(&logbook, pipeline.input_name()));
            if let Some(input) = pipeline.outside_input() {
                self.blobs().delete(vec![input.clone()]).await?;
            }
            self.record_end(logbook, finished).await
        })
    }

    async fn roll_forward(&self, logbook: &Logbook) -> Result<(), Fault> {
        let tenant = logbook.origin.tenant;
        let folder = layout::operation(tenant, logbook.origin.id);
        for file in &logbook.files {
            if let Some(batch) = file.batch.as_ref().filter(|batch| !batch.ahead) {
                let bytes = self.read_stored(&folder, file).await?;
                let lines: Vec<_> = Line::split(&bytes).collect();
                for capability in self.capabilities() {
                    capability.before_projection(self, logbook, batch.table, &lines).await?;
                }
                self.project(tenant, batch.table, lines).await?;
            }
        }
        Ok(())
    }

    /// Removes from the operation's folder what its logbook does not list.
    pub(crate) async fn sweep(&self, logbook: &Logbook) -> Result<(), Fault> {
        let folder = layout::operation(logbook.origin.tenant, logbook.origin.id);
        let names = logbook.files.iter().map(|file| file.name.as_str());
        let kept: std::collections::HashSet<&str> = names.chain([layout::LOGBOOK]).collect();
        let present = self.blobs().list_all(&folder).await?.into_iter().map(|blob| blob.key);
        let strays: Vec<_> = present.filter(|key| !kept.contains(key.name())).collect();
        if !strays.is_empty() {
            self.blobs().delete(strays).await?;
        }
        Ok(())
    }

    /// After a fault while concluding: undoes what can be undone and shows the operation as
    /// failed, unless its commit may have gone through. Recovery does the rest later.
    pub(crate) fn give_up<'a>(&'a self, logbook: Logbook, fault: &'a Fault) -> Boxed<'a, ()> {
        Box::pin(async move {
            let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
            let mut change = self.resume(logbook);
            change.close(Some(Failure::Fault(fault.clone())));
            let mut logbook = change.logbook;
            let shown = async {
                let Some(progress) =
                    self.operation(tenant, id).await?.and_then(|found| found.progress)
                else {
                    return Ok(());
                };
                match self.stored_logbook(tenant, id).await {
                    Ok(Some(stored)) if stored.is_committed() => return Ok(()),
                    Ok(Some(stored)) => logbook = stored,
                    Err(fault) if progress.committing => return Err(fault),
                    _ => {}
                }
                let undone = [
                    self.pipeline(&progress.work)?.roll_back(self, tenant, id).await,
                    self.sweep(&logbook).await,
                    self.blobs().delete_folder(&layout::staging(tenant, id)).await,
                    self.index_logbook(&logbook).await,
                    self.index().flush().await,
                ];
                self.amend(tenant, id, |operation| operation.logbook = logbook.clone()).await?;
                undone.into_iter().collect()
            };
            if let Err(fault) = shown.await {
                tracing::error!(operation = %id, "left for recovery: {fault}");
            }
        })
    }
}

fn finished(logbook: &Logbook, name: Option<&str>) -> Finished {
    let (tenant, operation) = (logbook.origin.tenant, logbook.origin.id);
    let name = name.map(str::to_owned);
    let reply = logbook
        .file(layout::REPLY)
        .map(|file| layout::operation(tenant, operation).join(&file.name));
    let (kind, outcome) = (logbook.opening.code.clone(), logbook.outcome().to_string());
    Finished { tenant, operation, kind, outcome, name, reply }
}
