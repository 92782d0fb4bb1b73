//! The layout of a record in the table.
//!
//! `pk` is its partition and `sk` is `/` and its sort, since a key cannot be empty. The body is in
//! `body`, or zlib-compressed in `packed`, or in as many other items as `chunks` says.

use std::collections::HashMap;
use std::io::{Read, Write};

use aws_sdk_dynamodb::primitives::Blob;
use aws_sdk_dynamodb::types::AttributeValue;
use bytes::Bytes;
use chartrier_ports::{Fault, Record, RecordKey, Service};
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;

use crate::unique_token;

pub(super) type Item = HashMap<String, AttributeValue>;

pub(super) const PARTITION: &str = "pk";
pub(super) const SORT: &str = "sk";
pub(super) const VERSION: &str = "version";
pub(super) const BODY: &str = "body";
const PACKED: &str = "packed";
const CHUNKS: &str = "chunks";
/// Names one write of a record, and its chunks.
pub(super) const WRITE: &str = "write";
const RECORD_MARK: char = '/';

/// Writes are billed by the kilobyte, so a smaller body gains nothing from compression.
const LONGEST_PLAIN: usize = 800;
/// Leaves room for the keys in an item of 400 KB.
pub(super) const LONGEST_CHUNK: usize = 380_000;
const LONGEST_PARTITION: usize = 2048;
const LONGEST_SORT: usize = 1023;

/// Chunks are never rewritten: a reader finds those of the write that it saw, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ChunkSet {
    pub(super) write: String,
    pub(super) count: u64,
}

pub(super) fn key(partition: &str, sort: &str) -> Item {
    Item::from([
        (PARTITION.to_owned(), AttributeValue::S(partition.to_owned())),
        (SORT.to_owned(), AttributeValue::S(sort.to_owned())),
    ])
}

pub(super) fn stored_sort(sort: &str) -> String {
    format!("{RECORD_MARK}{sort}")
}

pub(super) fn key_of(record: &RecordKey) -> Item {
    key(&record.partition, &stored_sort(&record.sort))
}

/// A key that the table would refuse names no record.
pub(super) fn fits(key: &RecordKey) -> bool {
    (1..=LONGEST_PARTITION).contains(&key.partition.len()) && key.sort.len() <= LONGEST_SORT
}

pub(super) fn text<'a>(item: &'a Item, name: &str) -> Option<&'a str> {
    item.get(name)?.as_s().ok().map(String::as_str)
}

pub(super) fn binary<'a>(item: &'a Item, name: &str) -> Option<&'a [u8]> {
    item.get(name)?.as_b().ok().map(Blob::as_ref)
}

fn number(item: &Item, name: &str) -> Option<u64> {
    item.get(name)?.as_n().ok()?.parse().ok()
}

/// `None` for the items that are not records.
pub(super) fn record_key(item: &Item) -> Option<RecordKey> {
    Some(RecordKey::within(text(item, PARTITION)?, text(item, SORT)?.strip_prefix(RECORD_MARK)?))
}

impl ChunkSet {
    pub(super) fn of(item: &Item) -> Option<Self> {
        Some(Self { count: number(item, CHUNKS)?, write: text(item, WRITE)?.to_owned() })
    }

    pub(super) fn mark(&self, item: &mut Item) {
        item.insert(WRITE.to_owned(), AttributeValue::S(self.write.clone()));
        item.insert(CHUNKS.to_owned(), AttributeValue::N(self.count.to_string()));
    }

    /// Each chunk has a partition of its own, so that a large record loads no single one.
    pub(super) fn keys(&self) -> Vec<Item> {
        (0..self.count).map(|number| key(&format!("{}.{number:05}", self.write), "chunk")).collect()
    }
}

/// The record's item, and the chunks to write before it.
pub(super) fn encode(record: &Record) -> Result<(Item, Vec<Item>), Fault> {
    let mut item = key_of(&record.key);
    item.insert(VERSION.to_owned(), AttributeValue::N(record.version.to_string()));
    if record.body.len() <= LONGEST_PLAIN {
        item.insert(BODY.to_owned(), AttributeValue::B(Blob::new(record.body.to_vec())));
        return Ok((item, Vec::new()));
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    let packed = encoder.write_all(&record.body).and_then(|()| encoder.finish());
    let packed = packed.map_err(|error| Fault::permanent(Service::Records, error))?;
    if packed.len() <= LONGEST_CHUNK {
        item.insert(PACKED.to_owned(), AttributeValue::B(Blob::new(packed)));
        return Ok((item, Vec::new()));
    }
    let set =
        ChunkSet { write: unique_token(), count: packed.len().div_ceil(LONGEST_CHUNK) as u64 };
    set.mark(&mut item);
    let mut chunks = set.keys();
    for (chunk, bytes) in chunks.iter_mut().zip(packed.chunks(LONGEST_CHUNK)) {
        chunk.insert(BODY.to_owned(), AttributeValue::B(Blob::new(bytes)));
    }
    Ok((item, chunks))
}

/// `joined` holds the item's chunks, if it has any.
pub(super) fn decode(key: RecordKey, item: &Item, joined: Option<&[u8]>) -> Result<Record, Fault> {
    let body = match joined.or_else(|| binary(item, PACKED)) {
        Some(packed) => {
            let mut body = Vec::new();
            ZlibDecoder::new(packed).read_to_end(&mut body).ok().map(|_| Bytes::from(body))
        }
        None => binary(item, BODY).map(Bytes::copy_from_slice),
    };
    match (number(item, VERSION), body) {
        (Some(version), Some(body)) => Ok(Record { key, version, body }),
        _ => Err(Fault::permanent(Service::Records, format!("the item of {key:?} is damaged"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As DynamoDB counts it, with every number at its longest.
    fn size(item: &Item) -> usize {
        let length = |name| text(item, name).map(str::len).or(binary(item, name).map(<[u8]>::len));
        item.keys().map(|name| name.len() + length(name).unwrap_or(21)).sum()
    }

    #[test]
    fn no_item_outgrows_400_kb_and_every_body_comes_back() {
        let mut random = fastrand::Rng::with_seed(3);
        let key = RecordKey::within("p".repeat(LONGEST_PARTITION), "s".repeat(LONGEST_SORT));
        let edge = LONGEST_CHUNK - 200;
        for length in [0, LONGEST_PLAIN, LONGEST_PLAIN + 1, edge, LONGEST_CHUNK, 3_000_000] {
            let mut body = vec![0; length];
            random.fill(&mut body);
            let record = Record { key: key.clone(), version: u64::MAX, body: body.into() };
            let (item, chunks) = encode(&record).unwrap();
            assert!(chunks.iter().chain([&item]).all(|item| size(item) <= 400_000));
            assert!(chunks.iter().all(|chunk| record_key(chunk).is_none()));
            let parts: Vec<_> = chunks.iter().map(|chunk| binary(chunk, BODY).unwrap()).collect();
            let joined = ChunkSet::of(&item).map(|_| parts.concat());
            assert!(
                decode(record_key(&item).unwrap(), &item, joined.as_deref()).unwrap() == record
            );
        }
    }
}
