use async_trait::async_trait;
use bytes::Bytes;

use crate::Fault;

/// Records of one partition can be listed; `sort` is empty for a record that stands alone.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RecordKey {
    pub partition: String,
    pub sort: String,
}

impl RecordKey {
    pub fn single(partition: impl Into<String>) -> Self {
        Self::within(partition, "")
    }

    pub fn within(partition: impl Into<String>, sort: impl Into<String>) -> Self {
        Self { partition: partition.into(), sort: sort.into() }
    }
}

/// A JSON document. Most weigh a few kilobytes; a whole referential may weigh 64 MB.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub key: RecordKey,
    pub version: u64,
    pub body: Bytes,
}

#[derive(Clone, Debug, Default)]
pub struct ScanPage {
    pub records: Vec<Record>,
    /// Where to go on from, `None` at the end.
    pub next: Option<String>,
}

/// Look-up by key, with conditional writes. Every read sees every write that has returned.
#[async_trait]
pub trait Records: Send + Sync {
    /// One answer for each key, in order. A key may be repeated.
    async fn get(&self, keys: &[RecordKey]) -> Result<Vec<Option<Record>>, Fault>;

    /// Writes or replaces records whose keys are distinct. After a fault, any of them may be written.
    async fn put(&self, records: Vec<Record>) -> Result<(), Fault>;

    /// Writes if the stored version is `expected`, `None` being no record. Tells whether it wrote.
    async fn put_if(&self, record: Record, expected: Option<u64>) -> Result<bool, Fault>;

    async fn delete(&self, keys: Vec<RecordKey>) -> Result<(), Fault>;

    /// Up to `limit` records of a partition by rising `sort`, starting after `after`.
    /// Fewer than `limit` means that none is left.
    async fn list(
        &self,
        partition: &str,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<Record>, Fault>;

    /// A page of all the records, in no order. For audits and rebuilds, never for a request.
    async fn scan(&self, from: Option<String>) -> Result<ScanPage, Fault>;

    /// Makes the writes so far durable.
    async fn sync(&self) -> Result<(), Fault>;

    /// Removes every trace of what was deleted or replaced, as far as the storage allows. It may
    /// take long.
    async fn purge(&self) -> Result<(), Fault> {
        Ok(())
    }
}

const PAGE: usize = 1000;

#[async_trait]
pub trait RecordsExt: Records {
    async fn get_one(&self, key: &RecordKey) -> Result<Option<Record>, Fault> {
        Ok(self.get(std::slice::from_ref(key)).await?.pop().flatten())
    }

    async fn list_all(&self, partition: &str) -> Result<Vec<Record>, Fault> {
        let mut all: Vec<Record> = Vec::new();
        loop {
            let page = self.list(partition, all.last().map(|last| &*last.key.sort), PAGE).await?;
            let is_last = page.len() < PAGE;
            all.extend(page);
            if is_last {
                return Ok(all);
            }
        }
    }
}

impl<R: Records + ?Sized> RecordsExt for R {}
