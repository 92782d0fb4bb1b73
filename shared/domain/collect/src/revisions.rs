//! A document in the blobs that several writers may change. Each revision is a new blob, written
//! on condition that its number is free, so that of two writers one wins and the other starts again.

use chartrier_core::Core;
use chartrier_core::store::{decode, encode};
use chartrier_ports::{Fault, Key};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

/// A reader may be this many revisions late and still find what its own refers to.
const KEPT: u64 = 16;

#[derive(Serialize, Deserialize)]
struct Revision<T> {
    value: T,
    /// The blobs that only earlier revisions use.
    replaced: Vec<Key>,
}

/// The latest comes first in a list.
fn key(folder: &Key, number: u64) -> Key {
    folder.join(format_args!("revisions/{:020}", u64::MAX - number))
}

/// The latest revision, and the number that the next one must take.
pub(crate) async fn latest<T: DeserializeOwned>(
    core: &Core,
    folder: &Key,
) -> Result<Option<(T, u64)>, Fault> {
    loop {
        let listed = core.blobs().list(&folder.join("revisions"), None, 1).await?.pop();
        let Some(key) = listed.map(|blob| blob.key) else { return Ok(None) };
        let Ok(inverse) = key.name().parse::<u64>() else { return Ok(None) };
        if let Some(bytes) = core.blobs().read(&key, None).await? {
            let revision: Revision<T> = decode(&bytes, &key)?;
            return Ok(Some((revision.value, (u64::MAX - inverse).saturating_add(1))));
        }
    }
}

/// Tells whether this revision was the first to take its number.
pub(crate) async fn append<T: Serialize + Sync>(
    core: &Core,
    folder: &Key,
    number: u64,
    value: &T,
    replaced: Vec<Key>,
) -> Result<bool, Fault> {
    let blobs = core.blobs();
    if !blobs.put_new(&key(folder, number), encode(&Revision { value, replaced })?).await? {
        return Ok(false);
    }
    // The number was also free if the document was deleted, or has moved far ahead.
    if number > 0 && blobs.size(&key(folder, number - 1)).await?.is_none() {
        return blobs.delete(vec![key(folder, number)]).await.map(|()| false);
    }
    if let Some(old) = number.checked_sub(KEPT).map(|old| key(folder, old))
        && let Some(bytes) = blobs.read(&old, None).await?
    {
        let Revision::<IgnoredAny> { mut replaced, .. } = decode(&bytes, &old)?;
        replaced.push(old);
        blobs.delete(replaced).await?;
    }
    Ok(true)
}

/// The revisions go first, so that none is left that refers to what is gone.
pub(crate) async fn delete(core: &Core, folder: &Key) -> Result<(), Fault> {
    core.blobs().delete_folder(&folder.join("revisions")).await?;
    core.blobs().delete_folder(folder).await
}
