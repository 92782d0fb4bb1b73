//! Where things lie in the blobs, and how they are read and written.

mod format;
pub(crate) mod layout;
mod reader;
mod writer;

use bytes::Bytes;
use chartrier_ports::{BlobsExt, Fault, Key};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Archive;
use crate::error::broken;
pub(crate) use reader::BlobReader;
pub use reader::Download;
pub(crate) use writer::BlobWriter;

/// Runs work that computes at length, or uses a [`BlobReader`] or a [`BlobWriter`].
pub(crate) async fn blocking<T, E>(
    work: impl FnOnce() -> Result<T, E> + Send + 'static,
) -> Result<T, E>
where
    T: Send + 'static,
    E: From<Fault> + Send + 'static,
{
    tokio::task::spawn_blocking(work).await.map_err(broken)?
}

pub(crate) fn encode(value: &impl Serialize) -> Result<Bytes, Fault> {
    serde_json::to_vec(value).map(Bytes::from).map_err(broken)
}

/// `what` names the data in the fault.
pub(crate) fn decode<T: DeserializeOwned>(
    bytes: &[u8],
    what: impl std::fmt::Display,
) -> Result<T, Fault> {
    serde_json::from_slice(bytes).map_err(|error| broken(format!("{what} is unreadable: {error}")))
}

impl Archive {
    /// Working data is one JSON document a blob, so that one cut short by a crash cannot be read.
    pub(crate) async fn put_json(&self, key: Key, value: &impl Serialize) -> Result<(), Fault> {
        self.blobs().put_one(key, encode(value)?).await
    }

    pub(crate) async fn get_json<T: DeserializeOwned>(&self, key: &Key) -> Result<T, Fault> {
        decode(&self.blobs().get(key).await?, key)
    }
}
