//! The store's list of commits: one small file for each, numbered from 1 with no gap.

use bytes::Bytes;
use chartrier_ports::{Area, Blobs, Fault, Key, OperationId, Tenant};
use serde::{Deserialize, Serialize};

use super::encode;

pub const COMMITS_PER_FOLDER: u64 = 1000;

/// Says that an operation is about to store its logbook.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Commit {
    pub archive: OperationId,
    pub number: u64,
    pub tenant: Tenant,
    pub operation: OperationId,
}

#[derive(Serialize)]
struct Checked {
    #[serde(flatten)]
    commit: Commit,
    crc32: u32,
}

impl Commit {
    pub fn root() -> Key {
        Key::new(Area::Store, "commits")
    }

    pub fn folder(number: u64) -> Key {
        Self::root().join(format_args!("{:07}", number / COMMITS_PER_FOLDER))
    }

    pub fn key(number: u64) -> Key {
        Self::folder(number).join(format_args!("{number:010}.json"))
    }

    /// `None` for a file that is not in the list.
    pub fn number_of(key: &Key) -> Option<u64> {
        let number = key.name().strip_suffix(".json")?.parse().ok()?;
        (Self::key(number) == *key).then_some(number)
    }

    pub fn to_bytes(self) -> Result<Bytes, Fault> {
        encode(&Checked { commit: self, crc32: crc32fast::hash(&encode(&self)?) })
    }

    /// `None` if the file is damaged, or is that of another number.
    pub fn parse(bytes: &[u8], number: u64) -> Option<Self> {
        let commit: Self = serde_json::from_slice(bytes).ok()?;
        (commit.number == number && commit.to_bytes().ok()? == bytes).then_some(commit)
    }

    /// `None` if it is missing or damaged.
    pub async fn read(blobs: &dyn Blobs, number: u64) -> Result<Option<Self>, Fault> {
        let bytes = blobs.read(&Self::key(number), None).await?;
        Ok(bytes.and_then(|bytes| Self::parse(&bytes, number)))
    }

    /// The highest number in a store, or `from` if there is none above it. Lists only those above.
    pub async fn last(blobs: &dyn Blobs, from: u64) -> Result<u64, Fault> {
        let (mut last, mut after) = (from, Self::key(from).path);
        loop {
            let page = blobs.list(&Self::root(), Some(&after), COMMITS_PER_FOLDER as usize).await?;
            last = page.iter().filter_map(|blob| Self::number_of(&blob.key)).fold(last, u64::max);
            match page.get(COMMITS_PER_FOLDER as usize - 1) {
                Some(end) => after.clone_from(&end.key.path),
                None => return Ok(last),
            }
        }
    }
}
