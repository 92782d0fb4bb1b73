//! What was read from each file: its text, or a thumbnail.
//!
//! It is derived, so it lies in the records alone. It is not sealed, and a rebuild forgets it.

use chartrier_core::Core;
use chartrier_core::store::{decode, encode};
use chartrier_ports::{Fault, ObjectId, Record, RecordKey, Tenant};
use serde::{Deserialize, Serialize};

use crate::unit::Object;

/// The most text that is kept of one file.
pub const TEXT_BYTES: usize = 2 << 20;
/// The most files of one group that are read: its first ones.
pub const FILES_PER_GROUP: usize = 20;

/// Why a file was not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Skip {
    /// Its format has no reader, which is no fault.
    Unsupported,
    Damaged,
    Encrypted,
    Missing,
    TooLarge,
    TooSlow,
    TooMuchMemory,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Extract {
    pub text: String,
    pub is_cut: bool,
    /// A JPEG, in base64.
    pub thumbnail: Option<String>,
    pub skip: Option<Skip>,
}

impl Extract {
    /// Whether another try, with other limits or after a repair, might read it.
    pub fn has_failed(&self) -> bool {
        self.skip.is_some_and(|skip| skip != Skip::Unsupported)
    }
}

/// Those of a group's objects that are worth opening.
pub fn readable(objects: &[Object]) -> impl Iterator<Item = &Object> {
    let is_recording =
        |object: &Object| ["audio/", "video/"].iter().any(|it| object.media_type().starts_with(it));
    let files = objects.iter().filter(move |object| object.file.is_some() && !is_recording(object));
    files.take(FILES_PER_GROUP)
}

fn key(tenant: Tenant, id: ObjectId) -> RecordKey {
    RecordKey::single(format!("{tenant}/extracts/{id}"))
}

/// One answer for each id, in order.
pub async fn load(
    core: &Core,
    tenant: Tenant,
    ids: &[ObjectId],
) -> Result<Vec<Option<Extract>>, Fault> {
    if ids.is_empty() {
        return Ok(Vec::new());
    }
    let keys: Vec<_> = ids.iter().map(|id| key(tenant, *id)).collect();
    let read = |record: Record| decode(&record.body, &record.key.partition);
    core.records().get(&keys).await?.into_iter().map(|found| found.map(read).transpose()).collect()
}

/// Call it with the tenant's lock, for objects that exist, so that no elimination misses them.
pub async fn store(
    core: &Core,
    tenant: Tenant,
    extracts: &[(ObjectId, Extract)],
) -> Result<(), Fault> {
    let record = |(id, extract): &(ObjectId, Extract)| {
        Ok(Record { key: key(tenant, *id), version: 0, body: encode(extract)? })
    };
    core.records().put(extracts.iter().map(record).collect::<Result<_, Fault>>()?).await
}

pub async fn delete(core: &Core, tenant: Tenant, ids: &[ObjectId]) -> Result<(), Fault> {
    core.records().delete(ids.iter().map(|id| key(tenant, *id)).collect()).await
}
