//! Batch and paged requests, which retry the items that DynamoDB leaves unprocessed.

use std::time::Duration;

use aws_sdk_dynamodb::Client;
use aws_sdk_dynamodb::error::{BuildError, ProvideErrorMetadata, SdkError};
use aws_sdk_dynamodb::types::{
    AttributeValue, ConsumedCapacity, DeleteRequest, KeysAndAttributes, PutRequest,
    ReturnConsumedCapacity, WriteRequest,
};
use chartrier_ports::{Fault, Service};

use super::item::{self, Item, VERSION, WRITE};
use crate::meter::Meter;
use crate::{Connection, failure, side_by_side, unique_token};

const READS_PER_REQUEST: usize = 100;
const WRITES_PER_REQUEST: usize = 25;
const WIDTH: usize = 8;
/// How many answers in a row may make no progress before the fault goes to the runner.
const MOST_STALLS: u32 = 8;
const FIRST_PAUSE: Duration = Duration::from_millis(25);
const READ_UNITS: &str = "DynamoDB:ReadUnits";
const WRITE_UNITS: &str = "DynamoDB:WriteUnits";

pub(super) struct Table {
    client: Client,
    name: String,
    meter: Meter,
}

fn malformed(error: BuildError) -> Fault {
    Fault::permanent(Service::Records, error)
}

#[derive(Default)]
struct Backoff {
    stalls: u32,
}

impl Backoff {
    async fn pause(&mut self, asked: usize, left: usize) -> Result<(), Fault> {
        self.stalls = if left < asked { 0 } else { self.stalls + 1 };
        if self.stalls >= MOST_STALLS {
            return Err(Fault::transient(Service::Records, format!("{left} items stay throttled")));
        }
        if left > 0 {
            let longest = FIRST_PAUSE * (1 << self.stalls);
            tokio::time::sleep(longest.mul_f64(0.5 + fastrand::f64() / 2.0)).await;
        }
        Ok(())
    }
}

impl Table {
    pub(super) fn new(connection: &Connection, name: String) -> Self {
        let meter = connection.meter.clone();
        let config =
            aws_sdk_dynamodb::config::Builder::from(&connection.config).interceptor(meter.clone());
        Self { client: Client::from_conf(config.build()), name, meter }
    }

    fn fault<E>(&self, verb: &str, error: &SdkError<E>) -> Fault
    where
        E: ProvideErrorMetadata + std::error::Error + 'static,
    {
        failure::fault(Service::Records, format!("{verb} {}", self.name), error)
    }

    fn count<'a>(&self, units: &str, used: impl IntoIterator<Item = &'a ConsumedCapacity>) {
        self.meter.add(units, used.into_iter().filter_map(|used| used.capacity_units).sum());
    }

    /// The items that exist, in no order. The keys are distinct.
    pub(super) async fn read(&self, keys: Vec<Item>) -> Result<Vec<Item>, Fault> {
        let reads = keys.chunks(READS_PER_REQUEST).map(|some| self.read_some(some.to_vec()));
        Ok(side_by_side(WIDTH, reads.collect()).await?.into_iter().flatten().collect())
    }

    async fn read_some(&self, mut keys: Vec<Item>) -> Result<Vec<Item>, Fault> {
        let (mut found, mut backoff) = (Vec::new(), Backoff::default());
        while !keys.is_empty() {
            let asked = keys.len();
            let wanted = KeysAndAttributes::builder().set_keys(Some(keys)).consistent_read(true);
            let request = self
                .client
                .batch_get_item()
                .request_items(&self.name, wanted.build().map_err(malformed)?)
                .return_consumed_capacity(ReturnConsumedCapacity::Total);
            let answer = request.send().await.map_err(|error| self.fault("read", &error))?;
            self.count(READ_UNITS, answer.consumed_capacity());
            found.extend(answer.responses.into_iter().flatten().flat_map(|(_, items)| items));
            let left = answer.unprocessed_keys.into_iter().flatten();
            keys = left.flat_map(|(_, left)| left.keys).collect();
            backoff.pause(asked, keys.len()).await?;
        }
        Ok(found)
    }

    pub(super) async fn put(&self, items: Vec<Item>) -> Result<(), Fault> {
        let puts = items.into_iter().map(|item| {
            let put = PutRequest::builder().set_item(Some(item)).build()?;
            Ok(WriteRequest::builder().put_request(put).build())
        });
        self.write(puts.collect::<Result<_, _>>().map_err(malformed)?).await
    }

    pub(super) async fn delete(&self, keys: Vec<Item>) -> Result<(), Fault> {
        let deletes = keys.into_iter().map(|key| {
            let delete = DeleteRequest::builder().set_key(Some(key)).build()?;
            Ok(WriteRequest::builder().delete_request(delete).build())
        });
        self.write(deletes.collect::<Result<_, _>>().map_err(malformed)?).await
    }

    async fn write(&self, writes: Vec<WriteRequest>) -> Result<(), Fault> {
        let requests = writes.chunks(WRITES_PER_REQUEST).map(|some| self.write_some(some));
        side_by_side(WIDTH, requests.collect()).await.map(drop)
    }

    async fn write_some(&self, writes: &[WriteRequest]) -> Result<(), Fault> {
        let (mut writes, mut backoff) = (writes.to_vec(), Backoff::default());
        while !writes.is_empty() {
            let asked = writes.len();
            let request = self.client.batch_write_item().request_items(&self.name, writes);
            let answer =
                request.return_consumed_capacity(ReturnConsumedCapacity::Total).send().await;
            let answer = answer.map_err(|error| self.fault("write to", &error))?;
            self.count(WRITE_UNITS, answer.consumed_capacity());
            let left = answer.unprocessed_items.into_iter().flatten();
            writes = left.flat_map(|(_, left)| left).collect();
            backoff.pause(asked, writes.len()).await?;
        }
        Ok(())
    }

    /// The condition also holds for this very write, which the SDK repeats after a lost answer.
    pub(super) async fn put_if(
        &self,
        mut item: Item,
        expected: Option<u64>,
    ) -> Result<bool, Fault> {
        let write =
            item.entry(WRITE.to_owned()).or_insert_with(|| AttributeValue::S(unique_token()));
        let request = self
            .client
            .put_item()
            .table_name(&self.name)
            .expression_attribute_names("#version", VERSION)
            .expression_attribute_names("#write", WRITE)
            .expression_attribute_values(":write", write.clone())
            .return_consumed_capacity(ReturnConsumedCapacity::Total)
            .set_item(Some(item));
        let request = match expected {
            None => {
                request.condition_expression("attribute_not_exists(#version) OR #write = :write")
            }
            Some(version) => request
                .condition_expression("#version = :version OR #write = :write")
                .expression_attribute_values(":version", AttributeValue::N(version.to_string())),
        };
        match request.send().await {
            Ok(answer) => {
                self.count(WRITE_UNITS, answer.consumed_capacity());
                Ok(true)
            }
            Err(error) if error.code() == Some("ConditionalCheckFailedException") => Ok(false),
            Err(error) => Err(self.fault("write to", &error)),
        }
    }

    /// Up to `limit` items of a partition whose stored sort comes after `after`.
    pub(super) async fn query(
        &self,
        partition: &str,
        after: Option<String>,
        limit: usize,
    ) -> Result<Vec<Item>, Fault> {
        let mut from = after.map(|sort| item::key(partition, &sort));
        let mut found = Vec::new();
        while found.len() < limit {
            let request = self
                .client
                .query()
                .table_name(&self.name)
                .key_condition_expression("pk = :partition")
                .expression_attribute_values(":partition", AttributeValue::S(partition.to_owned()))
                .set_exclusive_start_key(from)
                .limit(i32::try_from(limit - found.len()).unwrap_or(i32::MAX))
                .consistent_read(true)
                .return_consumed_capacity(ReturnConsumedCapacity::Total);
            let page = request.send().await.map_err(|error| self.fault("list", &error))?;
            self.count(READ_UNITS, page.consumed_capacity());
            found.extend(page.items.into_iter().flatten());
            from = page.last_evaluated_key.filter(|key| !key.is_empty());
            if from.is_none() {
                break;
            }
        }
        Ok(found)
    }

    /// A page of items, and the key to go on from.
    pub(super) async fn scan(
        &self,
        from: Option<Item>,
    ) -> Result<(Vec<Item>, Option<Item>), Fault> {
        let request = self.client.scan().table_name(&self.name).set_exclusive_start_key(from);
        let request =
            request.consistent_read(true).return_consumed_capacity(ReturnConsumedCapacity::Total);
        let page = request.send().await.map_err(|error| self.fault("scan", &error))?;
        self.count(READ_UNITS, page.consumed_capacity());
        Ok((page.items.unwrap_or_default(), page.last_evaluated_key.filter(|key| !key.is_empty())))
    }
}
