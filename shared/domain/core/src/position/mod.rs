//! Which archive the store, the records and the index belong to, and how far each has got.
//!
//! The store numbers its commits. The records keep the last number that they have seen, and the
//! index keeps a mark for each commit. So a part that comes from a backup, or from another archive,
//! is found with a few reads.

mod advance;
mod check;
mod marks;
mod messages;
mod setup;
mod upgrade;

use std::collections::BTreeMap;

use chartrier_ports::{Fault, OperationId, Record, RecordKey, RecordsExt};
use serde::{Deserialize, Serialize};

use crate::Core;
use crate::store::encode;

pub(crate) use check::LastCheck;

const RECORD: &str = "format";

/// What the replicas are compared with.
#[derive(Clone, Copy)]
pub struct StoreState {
    pub archive: OperationId,
    /// The number of a commit that has reached every copy, or 0.
    pub commit: u64,
    /// The archive is about to be created, so no copy may hold anything.
    pub is_new: bool,
}

/// How far the records have got.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Position {
    /// That of its record.
    #[serde(skip)]
    version: u64,
    archive: OperationId,
    /// Shared by the records and the index that were created, or rebuilt, together.
    build: OperationId,
    /// False until the store and the index know the archive too.
    ready: bool,
    /// Whether the archive began in format 1.
    upgraded: bool,
    /// The last commit seen, and its operation.
    commit: u64,
    operation: Option<OperationId>,
    /// The commits up to that one whose writes may not have reached the index yet.
    open: Vec<(u64, OperationId)>,
    /// By collection, how many of the other commits have left a mark there.
    indexed: BTreeMap<String, u64>,
}

impl Position {
    fn new(archive: OperationId, upgraded: bool) -> Self {
        Self {
            version: 0,
            archive,
            build: OperationId::generate(),
            ready: false,
            upgraded,
            commit: 0,
            operation: None,
            open: Vec::new(),
            indexed: BTreeMap::new(),
        }
    }

    /// `None` for the record that format 1 has under the same key.
    fn of(record: &Record) -> Option<Self> {
        Some(Self { version: record.version, ..serde_json::from_slice(&record.body).ok()? })
    }

    fn to_record(&self, version: u64) -> Result<Record, Fault> {
        Ok(Record { key: RecordKey::single(RECORD), version, body: encode(self)? })
    }
}

impl Core {
    async fn position_record(&self) -> Result<Option<Record>, Fault> {
        self.records().get_one(&RecordKey::single(RECORD)).await
    }

    async fn position_if_any(&self) -> Result<Option<Position>, Fault> {
        Ok(self.position_record().await?.as_ref().and_then(Position::of))
    }

    async fn position(&self) -> crate::Result<Position> {
        Ok(self.position_if_any().await?.ok_or_else(messages::records_behind)?)
    }

    /// Tells whether it wrote, which it does not if another write came since the read.
    async fn save_position(&self, position: &Position) -> Result<bool, Fault> {
        let next = position.version + 1;
        let saved =
            self.records().put_if(position.to_record(next)?, Some(position.version)).await?;
        if saved {
            self.0.last_check.saw(next);
        }
        Ok(saved)
    }

    /// The number of the last commit that has reached the store and its replicas.
    pub async fn last_commit(&self) -> Result<u64, Fault> {
        Ok(self.position_if_any().await?.map_or(0, |position| position.commit))
    }
}
