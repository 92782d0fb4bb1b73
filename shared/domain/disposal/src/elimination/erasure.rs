//! The destruction itself. It is listed before the commit and carried out after it.

use std::collections::{BTreeMap, BTreeSet};

use bytes::Bytes;
use chartrier_core::Core;
use chartrier_core::commit::{BATCH, Change, Entry, Head, Line, StoredFile, Table};
use chartrier_core::error::broken;
use chartrier_core::logbook::{Logbook, Process};
use chartrier_core::store::{decode, encode, layout};
use chartrier_holdings::unit::LifeCycle;
use chartrier_ports::{Fault, ObjectId, OperationId, Tenant, UnitId};
use serde::{Deserialize, Serialize};

use crate::export::withdraw_exports;

const FILE_PREFIX: &str = "erasures-";

/// What is to be destroyed for one batch of units or of groups.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Erasure {
    units: Vec<UnitId>,
    objects: Vec<ObjectId>,
    copies: Vec<Copies>,
}

/// The entries to erase in one stored batch.
#[derive(Serialize, Deserialize)]
struct Copies {
    operation: OperationId,
    file: StoredFile,
    ids: BTreeSet<String>,
}

impl Erasure {
    pub(super) fn of(units: Vec<UnitId>, objects: Vec<ObjectId>) -> Self {
        Self { units, objects, copies: Vec::new() }
    }

    /// Deletes the entries in `change`, and stores beside them where their earlier copies lie.
    pub(super) async fn prepare<T: Entry>(
        mut self,
        change: &mut Change,
        entries: &[T],
        lifecycle: impl Fn(&T) -> &LifeCycle,
    ) -> Result<(), Fault> {
        if entries.is_empty() {
            return Ok(());
        }
        let mut written: BTreeMap<OperationId, BTreeSet<String>> = BTreeMap::new();
        for entry in entries {
            for step in &lifecycle(entry).steps {
                written.entry(step.operation).or_default().insert(entry.id().into());
            }
        }
        for (operation, ids) in written {
            let (core, tenant) = (change.core(), change.tenant());
            self.copies.extend(find_copies(core, tenant, operation, T::TABLE, &ids).await?);
        }
        let name = format!("{FILE_PREFIX}{:06}.json", change.logbook.files.len());
        change.attach(&name, encode(&self)?).await?;
        let versions: Vec<_> =
            entries.iter().map(|entry| (entry.id().to_owned(), entry.version())).collect();
        change.delete(T::TABLE, &versions).await
    }
}

/// Fails on a damaged batch: rewriting it would spread the damage to its replicas.
async fn find_copies(
    core: &Core,
    tenant: Tenant,
    operation: OperationId,
    table: Table,
    ids: &BTreeSet<String>,
) -> Result<Vec<Copies>, Fault> {
    let missing = || broken(format!("the logbook of {operation} is missing from the store"));
    let logbook = core.stored_logbook(tenant, operation).await?.ok_or_else(missing)?;
    let mut found = Vec::new();
    for file in &logbook.files {
        let Some(batch) = file.batch.as_ref().filter(|batch| batch.table == table) else {
            continue;
        };
        if ids.range(batch.first.clone()..).next().is_none_or(|id| *id > batch.last) {
            continue;
        }
        let bytes = core.read_stored(&layout::operation(tenant, operation), file).await?;
        let held = Line::split(&bytes).filter_map(|line| Some(head(&line)?.id));
        let ids: BTreeSet<_> = held.filter(|id| ids.contains(id)).collect();
        if !ids.is_empty() {
            found.push(Copies { operation, file: file.clone(), ids });
        }
    }
    Ok(found)
}

/// Destroys what a committed elimination listed. It can be repeated, and ignores other logbooks.
pub(crate) async fn complete_elimination(core: &Core, logbook: &Logbook) -> Result<(), Fault> {
    if logbook.process != Process::Elimination || !logbook.is_committed() {
        return Ok(());
    }
    let tenant = logbook.origin.tenant;
    let folder = layout::operation(tenant, logbook.origin.id);
    let mut units = BTreeSet::new();
    for file in logbook.files.iter().filter(|file| file.name.starts_with(FILE_PREFIX)) {
        let erasure: Erasure = decode(&core.read_stored(&folder, file).await?, &file.name)?;
        for objects in erasure.objects.chunks(BATCH) {
            let keys = objects.iter().map(|id| layout::object(tenant, *id));
            core.blobs().delete(keys.collect()).await?;
        }
        for copies in &erasure.copies {
            erase(core, tenant, copies).await?;
        }
        units.extend(erasure.units);
    }
    if units.is_empty() {
        return Ok(());
    }
    withdraw_exports(core, tenant, &units).await?;
    core.blobs().sync().await
}

/// A batch that was lost or damaged since is no fault here, or it would block the tenant.
async fn erase(core: &Core, tenant: Tenant, copies: &Copies) -> Result<(), Fault> {
    let key = layout::operation(tenant, copies.operation).join(&copies.file.name);
    if let Some(batch) = core.blobs().read(&key, None).await? {
        let erased = without(&batch, &copies.ids)?;
        // An intact batch is written again, as an earlier try may have missed a replica.
        if erased != batch || copies.file.matches(&erased) {
            core.put_verified(key.clone(), erased).await?;
        }
    }
    core.blobs().forget_versions(vec![key]).await
}

/// `None` for a line that holds no entry.
fn head(line: &[u8]) -> Option<Head> {
    serde_json::from_slice(line).ok()
}

/// The batch with the digest of each of these entries in its place.
fn without(batch: &Bytes, ids: &BTreeSet<String>) -> Result<Bytes, Fault> {
    let mut rewritten = Vec::with_capacity(batch.len());
    for line in Line::split(batch) {
        match head(&line).filter(|head| ids.contains(&head.id)) {
            Some(Head { id, version }) => {
                let sha512 = hex::encode(Line::digest(&line));
                rewritten.extend(encode(&Line::Erased { erased: id, version, sha512 })?);
            }
            None => rewritten.extend_from_slice(&line),
        }
        rewritten.push(b'\n');
    }
    Ok(rewritten.into())
}
