//! Where things lie in the blobs, and how they are read and written.

mod commits;
mod format;
pub mod layout;
mod reader;
mod writer;

use bytes::Bytes;
use chartrier_ports::{BlobsExt, Fault, Key};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Core;
use crate::error::broken;

pub use commits::{COMMITS_PER_FOLDER, Commit};
pub use format::Format;
pub use reader::{BlobReader, Download};
pub use writer::BlobWriter;

/// Runs work that computes at length, or uses a [`BlobReader`] or a [`BlobWriter`].
pub async fn blocking<T, E>(work: impl FnOnce() -> Result<T, E> + Send + 'static) -> Result<T, E>
where
    T: Send + 'static,
    E: From<Fault> + Send + 'static,
{
    tokio::task::spawn_blocking(work).await.map_err(broken)?
}

pub fn encode(value: &impl Serialize) -> Result<Bytes, Fault> {
    serde_json::to_vec(value).map(Bytes::from).map_err(broken)
}

/// `what` names the data in the fault.
pub fn decode<T: DeserializeOwned>(bytes: &[u8], what: impl std::fmt::Display) -> Result<T, Fault> {
    serde_json::from_slice(bytes).map_err(|error| broken(format!("{what} is unreadable: {error}")))
}

impl Core {
    /// Working data is one JSON document a blob, so that one cut short by a crash cannot be read.
    pub async fn put_json(&self, key: Key, value: &impl Serialize) -> Result<(), Fault> {
        self.blobs().put_one(key, encode(value)?).await
    }

    pub async fn get_json<T: DeserializeOwned>(&self, key: &Key) -> Result<T, Fault> {
        decode(&self.blobs().get(key).await?, key)
    }
}
