//! The little that proofs read from a stored line, without building its unit or group.

use bytes::Bytes;
use chartrier_core::commit::Line;
use chartrier_core::store::{blocking, decode};
use chartrier_holdings::unit::StoredObject;
use chartrier_ports::{Fault, ObjectId, OperationId};
use serde::Deserialize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presence {
    Held,
    Deleted,
    Erased,
}

/// A line of a batch, with what it is about.
#[derive(Clone)]
pub(crate) struct StoredLine {
    pub(crate) id: String,
    pub(crate) version: u64,
    pub(crate) presence: Presence,
    pub(crate) bytes: Bytes,
}

#[derive(Deserialize)]
struct Head {
    id: String,
    version: u64,
}

impl Head {
    /// Spares reading the rest of a line that starts as the archive writes it.
    fn at_start(line: &[u8]) -> Option<Self> {
        let end = memchr::memchr_iter(b',', line).nth(1)?;
        serde_json::from_slice(&[&line[..end], b"}"].concat()).ok()
    }
}

impl StoredLine {
    pub(crate) fn read(bytes: Bytes) -> Result<Self, Fault> {
        let (id, version, presence) = match Line::parse(&bytes)? {
            Some(Line::Deleted { deleted, version }) => (deleted, version, Presence::Deleted),
            Some(Line::Erased { erased, version, .. }) => (erased, version, Presence::Erased),
            None => {
                let whole = || decode(&bytes, "a line of a batch");
                let Head { id, version } = Head::at_start(&bytes).map_or_else(whole, Ok)?;
                (id, version, Presence::Held)
            }
        };
        Ok(Self { id, version, presence, bytes })
    }

    pub(crate) async fn read_all(batch: Bytes) -> Result<Vec<Self>, Fault> {
        blocking(move || Line::split(&batch).map(Self::read).collect()).await
    }

    pub(crate) fn digest(&self) -> String {
        hex::encode(Line::digest(&self.bytes))
    }
}

#[derive(Deserialize)]
struct Objects {
    #[serde(default)]
    objects: Vec<MaybeStored>,
}

#[derive(Deserialize)]
struct MaybeStored {
    id: ObjectId,
    file: Option<StoredObject>,
}

/// The digital objects of a group's line; none if it was deleted or erased.
pub(crate) fn objects_in(line: &[u8]) -> Result<Vec<(ObjectId, StoredObject)>, Fault> {
    let Objects { objects } = decode(line, "a group")?;
    Ok(objects.into_iter().filter_map(|object| Some((object.id, object.file?))).collect())
}

/// The objects that `operation` brought in, among those of a batch of groups that it wrote.
pub(crate) async fn objects_brought(
    operation: OperationId,
    batch: Bytes,
) -> Result<Vec<(ObjectId, StoredObject)>, Fault> {
    blocking(move || {
        let mut objects = Vec::new();
        for line in Line::split(&batch) {
            objects
                .extend(objects_in(&line)?.into_iter().filter(|(id, _)| id.origin() == operation));
        }
        Ok(objects)
    })
    .await
}

#[derive(Deserialize)]
struct History {
    #[serde(default)]
    lifecycle: Vec<Step>,
    #[serde(default)]
    operations: Vec<OperationId>,
}

#[derive(Deserialize)]
struct Step {
    operation: OperationId,
}

/// The operation that stored this version of a unit, a group or an accession.
pub(crate) fn author(line: &[u8]) -> Option<OperationId> {
    let History { lifecycle, operations } = serde_json::from_slice(line).ok()?;
    lifecycle.last().map(|step| step.operation).or(operations.last().copied())
}
