//! Reads the store and its replicas one by one, trusting none of them.

use std::collections::BTreeSet;

use bytes::Bytes;
use chartrier_core::Core;
use chartrier_core::commit::{BATCH, StoredFile};
use chartrier_core::logbook::Logbook;
use chartrier_core::store::{blocking, layout};
use chartrier_ports::{Area, Blobs, Fault, Key, OperationId, Tenant};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha512};

use crate::ledger::{Ledger, ledger_entry};
use crate::safeguards::store_copies;

/// How much of a large blob is copied at a time.
pub(crate) const WINDOW: u64 = 4 << 20;
/// How many small blobs are read or written at a time.
pub(crate) const CONCURRENCY: usize = 16;

/// A disk reads a whole folder to give any page of it, so pages are long.
const NAMES_IN_A_PAGE: usize = 20_000;

/// Runs up to `width` calls at once. The answers come in no order.
pub(crate) async fn run_concurrently<T>(
    width: usize,
    calls: Vec<impl Future<Output = Result<T, Fault>>>,
) -> Result<Vec<T>, Fault> {
    stream::iter(calls).buffer_unordered(width).try_collect().await
}

pub(crate) fn sha512(bytes: &[u8]) -> String {
    hex::encode(Sha512::digest(bytes))
}

/// The SHA-512 of a blob of any size. The next window is read while one is hashed.
pub(crate) async fn digest(blobs: &dyn Blobs, key: &Key) -> Result<Option<String>, Fault> {
    let (mut hasher, mut start, window) = (Sha512::new(), 0, blobs.window());
    let mut read = blobs.read(key, Some(0..window)).await?;
    while let Some(chunk) = read {
        let is_last = (chunk.len() as u64) < window;
        if chunk.len() < 32 << 10 {
            return Ok(Some(hex::encode(hasher.chain_update(chunk).finalize())));
        }
        let hashing = blocking(move || Ok::<_, Fault>(hasher.chain_update(chunk)));
        if is_last {
            return Ok(Some(hex::encode(hashing.await?.finalize())));
        }
        start += window;
        (hasher, read) = tokio::try_join!(hashing, blobs.read(key, Some(start..start + window)))?;
    }
    Ok(None)
}

/// Reads the names directly in a folder, a page at a time. The name of a folder ends in `/`.
pub(crate) struct Children<'a> {
    blobs: &'a dyn Blobs,
    folder: &'a Key,
    after: Option<String>,
}

impl<'a> Children<'a> {
    pub(crate) fn of(blobs: &'a dyn Blobs, folder: &'a Key) -> Self {
        Self { blobs, folder, after: None }
    }

    pub(crate) async fn next_page(&mut self) -> Result<Option<Vec<String>>, Fault> {
        let page = self.blobs.children(self.folder, self.after.as_deref(), NAMES_IN_A_PAGE).await?;
        let Some(last) = page.last() else { return Ok(None) };
        self.after = Some(last.clone());
        Ok(Some(page))
    }
}

/// For a folder that does not grow with the archive.
pub(crate) async fn all_children(blobs: &dyn Blobs, folder: &Key) -> Result<Vec<String>, Fault> {
    let (mut children, mut names) = (Children::of(blobs, folder), Vec::new());
    while let Some(page) = children.next_page().await? {
        names.extend(page);
    }
    Ok(names)
}

/// What the name of a folder stands for, such as a tenant or an operation.
pub(crate) fn folder_of<T: std::str::FromStr>(name: &str) -> Option<T> {
    name.strip_suffix('/')?.parse().ok()
}

/// The folders that hold a tenant's operations and objects.
pub(crate) fn operation_parents(tenant: Tenant) -> [Key; 2] {
    ["operations", "objects"].map(|name| layout::tenant(tenant).join(name))
}

pub(crate) async fn stored_tenants(core: &Core) -> Result<Vec<Tenant>, Fault> {
    tenants_in(&**core.blobs()).await
}

pub(crate) async fn tenants_in(blobs: &dyn Blobs) -> Result<Vec<Tenant>, Fault> {
    let names = all_children(blobs, &Key::new(Area::Store, "tenants")).await?;
    Ok(names.iter().filter_map(|name| folder_of(name)).map(Tenant).collect())
}

/// The operations that have a folder in some copy, and whose logbook the records never noted.
pub(crate) async fn unnoted_operations(
    core: &Core,
    tenant: Tenant,
) -> Result<BTreeSet<OperationId>, Fault> {
    let mut unnoted = BTreeSet::new();
    for copy in store_copies(core) {
        for parent in operation_parents(tenant) {
            let mut children = Children::of(&*copy.blobs, &parent);
            while let Some(names) = children.next_page().await? {
                for names in names.chunks(BATCH) {
                    let ids: Vec<OperationId> =
                        names.iter().filter_map(|it| folder_of(it)).collect();
                    let keys =
                        Vec::from_iter(ids.iter().map(|id| Ledger::Logbooks.key(tenant, id)));
                    let notes = ids.into_iter().zip(core.records().get(&keys).await?);
                    unnoted.extend(notes.filter(|(_, note)| note.is_none()).map(|(id, _)| id));
                }
            }
        }
    }
    Ok(unnoted)
}

/// A file of an operation, from the first copy that has it as it was written. `None` if each
/// copy is missing or altered; a copy that cannot be read leaves that in doubt, so is a fault.
pub(crate) async fn readable_file(
    core: &Core,
    tenant: Tenant,
    operation: OperationId,
    file: &StoredFile,
) -> Result<Option<Bytes>, Fault> {
    let (key, mut result) = (layout::operation(tenant, operation).join(&file.name), Ok(None));
    for copy in store_copies(core) {
        match copy.blobs.read(&key, None).await {
            Ok(Some(bytes)) if matches(file, &bytes).await? => return Ok(Some(bytes)),
            Ok(Some(bytes)) if file.batch.is_none() => {
                let redactions = core.redactions(tenant, operation).await?;
                if redactions.current(&file.name, &file.sha512) == sha512(&bytes) {
                    return Ok(Some(bytes));
                }
            }
            Err(fault) if fault.is_transient() => return Err(copy.name_in(fault)),
            Err(fault) => result = Err(copy.name_in(fault)),
            Ok(_) => {}
        }
    }
    result
}

/// The same for a check, which names what cannot be read and goes on.
pub(crate) async fn intact_file(
    core: &Core,
    tenant: Tenant,
    operation: OperationId,
    file: &StoredFile,
) -> Result<Option<Bytes>, Fault> {
    permanent_as_none(readable_file(core, tenant, operation, file).await)
}

pub(crate) async fn readable_json<T: DeserializeOwned>(
    core: &Core,
    logbook: &Logbook,
    name: &str,
) -> Result<Option<T>, Fault> {
    let Some(file) = logbook.file(name) else { return Ok(None) };
    let bytes = readable_file(core, logbook.origin.tenant, logbook.origin.id, file).await?;
    Ok(bytes.and_then(|bytes| serde_json::from_slice(&bytes).ok()))
}

/// The logbook's own name and digest, as noted when it was stored.
pub(crate) async fn logbook_file(
    core: &Core,
    tenant: Tenant,
    id: OperationId,
) -> Result<Option<StoredFile>, Fault> {
    let digest = ledger_entry(core, Ledger::Logbooks, tenant, id).await?;
    Ok(digest.map(|digest| StoredFile::with_digest(layout::LOGBOOK, digest)))
}

/// The logbook of an ended operation, from a copy that has it as it was written.
pub(crate) async fn intact_logbook(
    core: &Core,
    tenant: Tenant,
    id: OperationId,
) -> Result<Option<Logbook>, Fault> {
    let Some(file) = logbook_file(core, tenant, id).await? else { return Ok(None) };
    let bytes = intact_file(core, tenant, id, &file).await?;
    Ok(bytes.and_then(|bytes| serde_json::from_slice(&bytes).ok()))
}

pub(crate) async fn matches(file: &StoredFile, bytes: &Bytes) -> Result<bool, Fault> {
    let (file, bytes) = (file.clone(), bytes.clone());
    blocking(move || Ok(file.matches(&bytes))).await
}

pub(crate) fn permanent_as_none<T>(read: Result<Option<T>, Fault>) -> Result<Option<T>, Fault> {
    read.or_else(|fault| if fault.is_transient() { Err(fault) } else { Ok(None) })
}
