//! The record of each operation, and the list of those that are not over.

use chartrier_ports::{
    Collection, Fault, Finished, OperationId, Record, RecordKey, RecordsExt, Scope, Tenant,
};
use chartrier_query::Document;

use super::{Download, Operation, Progress, Work};
use crate::error::broken;
use crate::logbook::{Logbook, register_type};
use crate::store::{decode, encode, layout};
use crate::{Boxed, Core, Moment, Refusal, Result, messages};

fn key(tenant: Tenant, id: OperationId) -> RecordKey {
    RecordKey::single(format!("{tenant}/operations/{id}"))
}

fn pending_partition(tenant: Tenant) -> String {
    format!("pending/{tenant}")
}

fn pending_key(tenant: Tenant, id: OperationId) -> RecordKey {
    RecordKey::within(pending_partition(tenant), id.as_str())
}

impl Operation {
    #[doc(hidden)]
    pub fn to_record(&self, version: u64) -> Result<Record, Fault> {
        Ok(Record { key: key(self.logbook.origin.tenant, self.id()), version, body: encode(self)? })
    }
}

impl Core {
    /// Those that exist among `ids`, in the same order.
    pub fn operations<'a>(
        &'a self,
        tenant: Tenant,
        ids: &'a [OperationId],
    ) -> Boxed<'a, Result<Vec<Operation>, Fault>> {
        Box::pin(async move {
            if ids.is_empty() {
                return Ok(Vec::new());
            }
            let keys: Vec<_> = ids.iter().map(|id| key(tenant, *id)).collect();
            let records = self.records().get(&keys).await?;
            records
                .iter()
                .flatten()
                .map(|record| decode(&record.body, &record.key.partition))
                .collect()
        })
    }

    pub async fn operation(
        &self,
        tenant: Tenant,
        id: OperationId,
    ) -> Result<Option<Operation>, Fault> {
        Ok(self.operations(tenant, &[id]).await?.pop())
    }

    pub async fn known_operation(&self, tenant: Tenant, id: OperationId) -> Result<Operation> {
        let unknown = || Refusal::NotFound.with(messages::unknown_operation(id));
        self.operation(tenant, id).await?.ok_or_else(unknown)
    }

    /// A plain file that an ended operation stored, such as its manifest or a report.
    pub async fn operation_file(&self, logbook: &Logbook, name: &str) -> Result<Download> {
        let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
        if logbook.file(name).is_none_or(|file| file.batch.is_some()) {
            return Err(Refusal::NotFound.with(messages::no_such_file(id, name)));
        }
        let key = layout::operation(tenant, id).join(name);
        let missing = broken(format!("{key} is missing from the store"));
        Ok(self.download(key).await?.ok_or(missing)?)
    }

    /// The operations that have something left to do, oldest first.
    pub async fn pending(&self, tenant: Tenant) -> Result<Vec<OperationId>, Fault> {
        let marks = self.records().list_all(&pending_partition(tenant)).await?;
        marks.iter().map(|mark| mark.key.sort.parse().map_err(broken)).collect()
    }

    /// Tells whether the operation is new.
    pub(crate) async fn create_operation(
        &self,
        logbook: Logbook,
        progress: Progress,
    ) -> Result<bool, Fault> {
        let mark = pending_key(logbook.origin.tenant, logbook.origin.id);
        self.records().put(vec![Record { key: mark, version: 0, body: "{}".into() }]).await?;
        self.records()
            .put_if(Operation { logbook, progress: Some(progress) }.to_record(0)?, None)
            .await
    }

    /// Records a long operation and hands it to the runner. Doing so twice starts it once.
    pub fn launch(
        &self,
        logbook: Logbook,
        work: Work,
        step_by_step: bool,
    ) -> Boxed<'_, Result<(), Fault>> {
        Box::pin(async move {
            self.open().await?;
            let stage = self.pipeline(&work)?.first_stage();
            let pause_next = step_by_step || self.is_pause_forced(&logbook).await?;
            let progress = Progress { pause_next, ..Progress::new(work, stage) };
            let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
            if self.create_operation(logbook.clone(), progress).await? {
                // An index that is down fails the operation later, with a logbook that says so.
                if let Err(fault) = async {
                    self.index_logbook(&logbook).await?;
                    self.index().flush().await
                }
                .await
                {
                    tracing::warn!(operation = %id, "not listed until it ends: {fault}");
                }
            }
            match self.operation(tenant, id).await?.and_then(|operation| operation.run()) {
                Some(run) => self.runner().start(run).await,
                None => self.forget_pending(tenant, id).await,
            }
        })
    }

    /// Edits the record of an operation that is not over. `edit` runs again if another write came between.
    pub async fn amend(
        &self,
        tenant: Tenant,
        id: OperationId,
        mut edit: impl FnMut(&mut Operation) + Send,
    ) -> Result<Operation, Fault> {
        loop {
            let record = self.records().get_one(&key(tenant, id)).await?;
            let record =
                record.ok_or_else(|| broken(format!("the operation {id} has no record")))?;
            let mut operation: Operation = decode(&record.body, id)?;
            if operation.progress.is_none() {
                return Ok(operation);
            }
            edit(&mut operation);
            if let Some(progress) = &mut operation.progress {
                progress.touched = Moment::now();
            }
            if self
                .records()
                .put_if(operation.to_record(record.version + 1)?, Some(record.version))
                .await?
            {
                return Ok(operation);
            }
        }
    }

    pub(crate) async fn amend_progress(
        &self,
        tenant: Tenant,
        id: OperationId,
        mut edit: impl FnMut(&mut Progress) + Send,
    ) -> Result<Operation, Fault> {
        self.amend(tenant, id, |operation| operation.progress.iter_mut().for_each(&mut edit)).await
    }

    /// Shows the operation as ended, announces it, and only then forgets that it was pending.
    pub(crate) async fn record_end(
        &self,
        logbook: Logbook,
        finished: Option<Finished>,
    ) -> Result<(), Fault> {
        let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
        let end = |operation: &mut Operation, keep_progress: bool| {
            operation.logbook = logbook.clone();
            operation.progress.take_if(|_| !keep_progress);
        };
        if let Some(finished) = finished {
            self.amend(tenant, id, |operation| end(operation, true)).await?;
            self.runner().announce(finished).await?;
        }
        self.amend(tenant, id, |operation| end(operation, false)).await?;
        self.forget_pending(tenant, id).await
    }

    pub(super) async fn forget_pending(
        &self,
        tenant: Tenant,
        id: OperationId,
    ) -> Result<(), Fault> {
        self.records().delete(vec![pending_key(tenant, id)]).await
    }

    /// The caller flushes the index.
    pub async fn index_logbook(&self, logbook: &Logbook) -> Result<(), Fault> {
        let json = logbook.to_searchable();
        let version = u64::from(logbook.closing.is_some());
        let document = Document::new(logbook.origin.id.to_string(), version, &json, &register_type);
        let scope = Scope { tenant: logbook.origin.tenant, collection: Collection::Operations };
        self.index().put(scope, vec![document]).await
    }
}
