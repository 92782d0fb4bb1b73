//! Records too large for an item.
//!
//! A write registers its chunks, writes them, then writes the record's item, which alone decides
//! what readers see. The sweep removes the chunks that no record points to, whether the record was
//! replaced or deleted, or the write lost its condition or died.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use aws_sdk_dynamodb::types::AttributeValue;
use chartrier_ports::{Fault, OperationId, Record, RecordKey, Service};

use super::DynamoRecords;
use super::item::{self, BODY, ChunkSet, Item, PARTITION, SORT};

/// The partition that lists the sets of chunks.
const REGISTER: &str = "#chunks";
const OWNER: &str = "owner";
/// Longer than a function can live, so that no write is still under way.
const GRACE: Duration = Duration::from_secs(20 * 60);
/// Reads of a record that is replaced and swept each time.
const ATTEMPTS: usize = 3;

impl DynamoRecords {
    /// Writes the record's chunks, if it needs any, and returns its item.
    pub(super) async fn prepare(&self, record: &Record) -> Result<Item, Fault> {
        let (item, chunks) = item::encode(record)?;
        if let Some(set) = ChunkSet::of(&item) {
            let mut entry = item::key(REGISTER, &set.write);
            set.mark(&mut entry);
            entry.insert(OWNER.to_owned(), AttributeValue::M(item::key_of(&record.key)));
            self.table.put(vec![entry]).await?;
            self.table.put(chunks).await?;
        }
        Ok(item)
    }

    /// `None` if the record was deleted while it was being read.
    pub(super) async fn load(
        &self,
        key: RecordKey,
        mut item: Item,
    ) -> Result<Option<Record>, Fault> {
        for _ in 0..ATTEMPTS {
            let Some(set) = ChunkSet::of(&item) else {
                return item::decode(key, &item, None).map(Some);
            };
            let mut chunks = self.table.read(set.keys()).await?;
            if chunks.len() as u64 == set.count {
                chunks.sort_by(|a, b| item::text(a, PARTITION).cmp(&item::text(b, PARTITION)));
                let parts: Vec<_> =
                    chunks.iter().filter_map(|one| item::binary(one, BODY)).collect();
                return item::decode(key, &item, Some(&parts.concat())).map(Some);
            }
            match self.table.read(vec![item::key_of(&key)]).await?.pop() {
                Some(newer) => item = newer,
                None => return Ok(None),
            }
        }
        Err(Fault::permanent(Service::Records, format!("chunks of {key:?} are missing")))
    }

    /// Removes the chunks that no record needs any more. Returns how many sets it removed.
    pub async fn sweep(&self) -> Result<usize, Fault> {
        self.sweep_before(SystemTime::now() - GRACE).await
    }

    pub(crate) async fn sweep_before(&self, limit: SystemTime) -> Result<usize, Fault> {
        let is_settled = |set: &ChunkSet| {
            let millis = set.write.parse::<OperationId>().map(|token| token.unix_millis());
            millis.is_ok_and(|millis| UNIX_EPOCH + Duration::from_millis(millis) < limit)
        };
        let mut removed = 0;
        for entry in self.table.query(REGISTER, None, usize::MAX).await? {
            let (Some(set), Some(AttributeValue::M(owner)), Some(sort)) = (
                ChunkSet::of(&entry).filter(is_settled),
                entry.get(OWNER),
                item::text(&entry, SORT),
            ) else {
                continue;
            };
            let current = self.table.read(vec![owner.clone()]).await?.pop();
            if current.as_ref().and_then(ChunkSet::of).as_ref() != Some(&set) {
                self.table.delete(set.keys()).await?;
                self.table.delete(vec![item::key(REGISTER, sort)]).await?;
                removed += 1;
            }
        }
        Ok(removed)
    }
}
