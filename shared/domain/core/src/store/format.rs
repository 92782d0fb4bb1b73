//! `format.json`: the version of the storage format, and which archive the store belongs to.

use chartrier_ports::{Blobs, Fault, OperationId};
use serde::{Deserialize, Serialize};

use super::{decode, layout};
use crate::error::broken;

const VERSION: u32 = 2;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Format {
    version: u32,
    /// `None` in format 1.
    pub archive: Option<OperationId>,
    /// Whether the archive began in format 1, whose operations are in no list of commits.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) upgraded: bool,
}

#[derive(Deserialize)]
struct Version {
    version: u32,
}

impl Format {
    pub(crate) fn of(archive: OperationId, upgraded: bool) -> Self {
        Self { version: VERSION, archive: Some(archive), upgraded }
    }

    /// Fails if a later release wrote the store.
    pub async fn read(blobs: &dyn Blobs) -> Result<Option<Self>, Fault> {
        let key = layout::format();
        let Some(bytes) = blobs.read(&key, None).await? else { return Ok(None) };
        match decode(&bytes, &key)? {
            Version { version: 1..=VERSION } => decode(&bytes, key).map(Some),
            Version { version } => Err(broken(format!(
                "the store has format {version} and this release reads formats 1 to {VERSION}; upgrade"
            ))),
        }
    }
}
