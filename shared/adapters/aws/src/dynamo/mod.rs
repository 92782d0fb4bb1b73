//! Records in one DynamoDB table, always read consistently.

mod chunks;
mod item;
mod table;

use std::collections::{BTreeSet, HashMap};

use async_trait::async_trait;
use chartrier_ports::{Fault, Record, RecordKey, Records, ScanPage, Service};

use crate::Connection;
use item::{Item, PARTITION, SORT};
use table::Table;

pub struct DynamoRecords {
    table: Table,
}

/// DynamoDB refuses a batch that names a key twice.
fn distinct(keys: &[RecordKey]) -> Vec<Item> {
    let keys: BTreeSet<_> = keys.iter().filter(|key| item::fits(key)).collect();
    keys.into_iter().map(item::key_of).collect()
}

impl DynamoRecords {
    /// The table's keys are the texts `pk` and `sk`.
    pub fn new(connection: &Connection, table: String) -> Self {
        Self { table: Table::new(connection, table) }
    }

    async fn load_all(&self, items: Vec<Item>) -> Result<Vec<Record>, Fault> {
        let mut records = Vec::with_capacity(items.len());
        for item in items {
            if let Some(key) = item::record_key(&item) {
                records.extend(self.load(key, item).await?);
            }
        }
        Ok(records)
    }
}

#[async_trait]
impl Records for DynamoRecords {
    async fn get(&self, keys: &[RecordKey]) -> Result<Vec<Option<Record>>, Fault> {
        let records = self.load_all(self.table.read(distinct(keys)).await?).await?;
        let found: HashMap<_, _> = records.iter().map(|record| (&record.key, record)).collect();
        Ok(keys.iter().map(|key| found.get(key).copied().cloned()).collect())
    }

    async fn put(&self, records: Vec<Record>) -> Result<(), Fault> {
        let mut items = Vec::with_capacity(records.len());
        for record in records {
            items.push(self.prepare(&record).await?);
        }
        self.table.put(items).await
    }

    async fn put_if(&self, record: Record, expected: Option<u64>) -> Result<bool, Fault> {
        self.table.put_if(self.prepare(&record).await?, expected).await
    }

    async fn delete(&self, keys: Vec<RecordKey>) -> Result<(), Fault> {
        self.table.delete(distinct(&keys)).await
    }

    async fn list(
        &self,
        partition: &str,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<Record>, Fault> {
        let mut records = Vec::new();
        if !item::fits(&RecordKey::single(partition)) {
            return Ok(records);
        }
        let mut after = after.map(item::stored_sort);
        // A large record deleted meanwhile must not make the page look like the last.
        while records.len() < limit {
            let wanted = limit - records.len();
            let items = self.table.query(partition, after, wanted).await?;
            let is_last = items.len() < wanted;
            after = items.last().and_then(|last| item::text(last, SORT)).map(str::to_owned);
            records.extend(self.load_all(items).await?);
            if is_last {
                break;
            }
        }
        Ok(records)
    }

    async fn scan(&self, from: Option<String>) -> Result<ScanPage, Fault> {
        let from = from.map(|from| serde_json::from_str::<(String, String)>(&from)).transpose();
        let from = from.map_err(|error| Fault::permanent(Service::Records, error))?;
        let from = from.map(|(partition, sort)| item::key(&partition, &sort));
        let (items, last) = self.table.scan(from).await?;
        let next = last.map(|last| {
            serde_json::json!([item::text(&last, PARTITION), item::text(&last, SORT)]).to_string()
        });
        Ok(ScanPage { records: self.load_all(items).await?, next })
    }

    /// DynamoDB answers a write once it is durable.
    async fn sync(&self) -> Result<(), Fault> {
        Ok(())
    }
}
