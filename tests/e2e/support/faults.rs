//! Wraps the ports so that a test can watch each call and make any of them fail.

use std::future::Future;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use async_trait::async_trait;
use bytes::Bytes;
use chartrier_ports::*;
use chartrier_query::{Document, Hits, Search};

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub(crate) service: Service,
    pub(crate) method: &'static str,
    /// The first key or the collection concerned. A blob's starts with its area, as in `Store/tenants`.
    pub(crate) subject: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Injection {
    /// The call fails and does nothing.
    Before(Fault),
    /// The call has its effect, then fails.
    After(Fault),
}

type Rule = Box<dyn FnMut(&Call) -> Option<Injection> + Send>;

#[derive(Default)]
pub(crate) struct Faults(Mutex<Option<Rule>>);

impl Faults {
    /// From now on, `rule` sees every call.
    pub(crate) fn set(&self, rule: impl FnMut(&Call) -> Option<Injection> + Send + 'static) {
        *self.0.lock().unwrap() = Some(Box::new(rule));
    }

    pub(crate) fn clear(&self) {
        *self.0.lock().unwrap() = None;
    }

    pub(crate) fn wrap(self: &Arc<Self>, ports: Ports) -> Ports {
        let wrapped = Arc::new(Wrapped { faults: self.clone(), inner: ports.clone() });
        Ports { blobs: wrapped.clone(), records: wrapped.clone(), index: wrapped, ..ports }
    }

    async fn around<T>(
        &self,
        call: Call,
        effect: impl Future<Output = Result<T, Fault>>,
    ) -> Result<T, Fault> {
        let injection = self.0.lock().unwrap().as_mut().and_then(|rule| rule(&call));
        match injection {
            None => effect.await,
            Some(Injection::Before(fault)) => Err(fault),
            Some(Injection::After(fault)) => effect.await.and(Err(fault)),
        }
    }
}

struct Wrapped {
    faults: Arc<Faults>,
    inner: Ports,
}

fn blob(method: &'static str, key: Option<&Key>) -> Call {
    let subject = key.map_or_else(|| "Store".into(), |key| format!("{:?}/{key}", key.area));
    Call { service: Service::Store, method, subject }
}

fn record(method: &'static str, key: Option<&RecordKey>) -> Call {
    Call {
        service: Service::Records,
        method,
        subject: key.map(|key| key.partition.clone()).unwrap_or_default(),
    }
}

fn index(method: &'static str, scope: Option<Scope>) -> Call {
    Call {
        service: Service::Index,
        method,
        subject: scope.map(|scope| scope.collection.name().into()).unwrap_or_default(),
    }
}

#[async_trait]
impl Blobs for Wrapped {
    async fn size(&self, key: &Key) -> Result<Option<u64>, Fault> {
        self.faults.around(blob("size", Some(key)), self.inner.blobs.size(key)).await
    }
    async fn read(&self, key: &Key, range: Option<Range<u64>>) -> Result<Option<Bytes>, Fault> {
        self.faults.around(blob("read", Some(key)), self.inner.blobs.read(key, range)).await
    }
    async fn put(&self, blobs: Vec<(Key, Bytes)>) -> Result<(), Fault> {
        self.faults
            .around(blob("put", blobs.first().map(|(key, _)| key)), self.inner.blobs.put(blobs))
            .await
    }
    async fn put_new(&self, key: &Key, bytes: Bytes) -> Result<bool, Fault> {
        self.faults.around(blob("put_new", Some(key)), self.inner.blobs.put_new(key, bytes)).await
    }
    async fn upload(&self, key: &Key) -> Result<Box<dyn Upload>, Fault> {
        let inner =
            self.faults.around(blob("upload", Some(key)), self.inner.blobs.upload(key)).await?;
        Ok(Box::new(WrappedUpload { faults: self.faults.clone(), key: key.clone(), inner }))
    }
    async fn relocate(&self, moves: Vec<Move>) -> Result<Vec<Checksum>, Fault> {
        self.faults
            .around(
                blob("relocate", moves.first().map(|step| &step.to)),
                self.inner.blobs.relocate(moves),
            )
            .await
    }
    async fn list(
        &self,
        folder: &Key,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<BlobInfo>, Fault> {
        self.faults
            .around(blob("list", Some(folder)), self.inner.blobs.list(folder, after, limit))
            .await
    }
    async fn children(
        &self,
        folder: &Key,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<String>, Fault> {
        self.faults
            .around(blob("list", Some(folder)), self.inner.blobs.children(folder, after, limit))
            .await
    }

    async fn delete(&self, keys: Vec<Key>) -> Result<(), Fault> {
        self.faults.around(blob("delete", keys.first()), self.inner.blobs.delete(keys)).await
    }
    async fn delete_folder(&self, folder: &Key) -> Result<(), Fault> {
        self.faults
            .around(blob("delete_folder", Some(folder)), self.inner.blobs.delete_folder(folder))
            .await
    }
    async fn forget_versions(&self, keys: Vec<Key>) -> Result<(), Fault> {
        self.faults
            .around(blob("forget_versions", keys.first()), self.inner.blobs.forget_versions(keys))
            .await
    }
    async fn sync(&self) -> Result<(), Fault> {
        self.faults.around(blob("sync", None), self.inner.blobs.sync()).await
    }
    async fn free_space(&self) -> Result<Option<u64>, Fault> {
        self.faults.around(blob("free_space", None), self.inner.blobs.free_space()).await
    }
}

struct WrappedUpload {
    faults: Arc<Faults>,
    key: Key,
    inner: Box<dyn Upload>,
}

#[async_trait]
impl Upload for WrappedUpload {
    async fn write(&mut self, chunk: Bytes) -> Result<(), Fault> {
        self.faults.around(blob("write", Some(&self.key)), self.inner.write(chunk)).await
    }
    async fn finish(self: Box<Self>) -> Result<(), Fault> {
        self.faults.around(blob("finish", Some(&self.key)), self.inner.finish()).await
    }
}

#[async_trait]
impl Records for Wrapped {
    async fn get(&self, keys: &[RecordKey]) -> Result<Vec<Option<Record>>, Fault> {
        self.faults.around(record("get", keys.first()), self.inner.records.get(keys)).await
    }
    async fn put(&self, records: Vec<Record>) -> Result<(), Fault> {
        self.faults
            .around(
                record("put", records.first().map(|first| &first.key)),
                self.inner.records.put(records),
            )
            .await
    }
    async fn put_if(&self, new: Record, expected: Option<u64>) -> Result<bool, Fault> {
        self.faults
            .around(record("put_if", Some(&new.key)), self.inner.records.put_if(new, expected))
            .await
    }
    async fn delete(&self, keys: Vec<RecordKey>) -> Result<(), Fault> {
        self.faults.around(record("delete", keys.first()), self.inner.records.delete(keys)).await
    }
    async fn list(
        &self,
        partition: &str,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<Record>, Fault> {
        self.faults
            .around(
                record("list", Some(&RecordKey::single(partition))),
                self.inner.records.list(partition, after, limit),
            )
            .await
    }
    async fn scan(&self, from: Option<String>) -> Result<ScanPage, Fault> {
        self.faults.around(record("scan", None), self.inner.records.scan(from)).await
    }
    async fn sync(&self) -> Result<(), Fault> {
        self.faults.around(record("sync", None), self.inner.records.sync()).await
    }
    async fn purge(&self) -> Result<(), Fault> {
        self.faults.around(record("purge", None), self.inner.records.purge()).await
    }
}

#[async_trait]
impl Index for Wrapped {
    async fn put(&self, scope: Scope, documents: Vec<Document>) -> Result<(), Fault> {
        self.faults.around(index("put", Some(scope)), self.inner.index.put(scope, documents)).await
    }
    async fn delete(&self, scope: Scope, ids: Vec<String>) -> Result<(), Fault> {
        self.faults.around(index("delete", Some(scope)), self.inner.index.delete(scope, ids)).await
    }
    async fn flush(&self) -> Result<(), Fault> {
        self.faults.around(index("flush", None), self.inner.index.flush()).await
    }
    async fn search(&self, scope: Scope, search: &Search) -> Result<Hits, Fault> {
        self.faults
            .around(index("search", Some(scope)), self.inner.index.search(scope, search))
            .await
    }
    async fn purge(&self) -> Result<(), Fault> {
        self.faults.around(index("purge", None), self.inner.index.purge()).await
    }
    async fn clear(&self) -> Result<(), Fault> {
        self.faults.around(index("clear", None), self.inner.index.clear()).await
    }
}
