//! The destruction itself. It is listed before the commit and carried out after it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bytes::Bytes;
use chartrier_core::Core;
use chartrier_core::capability::Eliminated;
use chartrier_core::commit::{BATCH, Change, Entry, Head, Line, StoredFile, Table, put_verified};
use chartrier_core::error::broken;
use chartrier_core::logbook::Logbook;
use chartrier_core::store::{decode, encode, layout};
use chartrier_holdings::unit::{Group, LifeCycle};
use chartrier_ports::{Blobs, Fault, GroupId, ObjectId, OperationId, Tenant, UnitId};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::redaction::{self, Redaction};
use crate::export::withdraw_exports;

const FILE_PREFIX: &str = "erasures-";

/// What is to be destroyed for one batch of units or of groups.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Erasure {
    units: Vec<UnitId>,
    #[serde(default)]
    groups: Vec<GroupId>,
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
    pub(super) fn of_units(units: Vec<UnitId>) -> Self {
        Self { units, ..Self::default() }
    }

    pub(super) fn of_groups(groups: &[Group]) -> Self {
        let objects = groups.iter().flat_map(|group| &group.objects);
        let objects =
            objects.filter(|object| object.file.is_some()).map(|object| object.id).collect();
        Self { groups: groups.iter().map(|group| group.id).collect(), objects, ..Self::default() }
    }

    /// For versions that leave a group which stays.
    pub(super) fn of_objects(objects: Vec<ObjectId>) -> Self {
        Self { objects, ..Self::default() }
    }

    pub(super) async fn attach(&self, change: &mut Change) -> Result<(), Fault> {
        let name = format!("{FILE_PREFIX}{:06}.json", change.logbook.files.len());
        change.attach(&name, encode(self)?).await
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
        self.attach(change).await?;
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

/// An elimination's files of one kind. None for any other logbook.
fn listed<'a>(logbook: &'a Logbook, prefix: &str) -> Vec<&'a StoredFile> {
    let counts = logbook.process.destroys() && logbook.is_committed();
    logbook.files.iter().filter(|file| counts && file.name.starts_with(prefix)).collect()
}

async fn read<T: DeserializeOwned>(
    blobs: &dyn Blobs,
    logbook: &Logbook,
    file: &StoredFile,
) -> Result<T, Fault> {
    let folder = layout::operation(logbook.origin.tenant, logbook.origin.id);
    decode(&file.read(blobs, &folder).await?, &file.name)
}

/// Destroys in a store, or in a backup of it, what a committed elimination listed. It can be
/// repeated. Tells whether any description was still there.
pub async fn destroy_stored(blobs: &Arc<dyn Blobs>, logbook: &Logbook) -> Result<bool, Fault> {
    let (tenant, mut found) = (logbook.origin.tenant, false);
    for file in listed(logbook, FILE_PREFIX) {
        let erasure: Erasure = read(&**blobs, logbook, file).await?;
        for objects in erasure.objects.chunks(BATCH) {
            blobs.delete(objects.iter().map(|id| layout::object(tenant, *id)).collect()).await?;
        }
        for copies in &erasure.copies {
            found |= erase(&**blobs, tenant, copies).await?;
        }
    }
    for redaction in redactions(&**blobs, logbook).await? {
        redaction.apply(blobs, tenant).await?;
    }
    Ok(found)
}

async fn redactions(blobs: &dyn Blobs, logbook: &Logbook) -> Result<Vec<Redaction>, Fault> {
    let mut all = Vec::new();
    for file in listed(logbook, redaction::FILE_PREFIX) {
        all.extend(read::<Vec<Redaction>>(blobs, logbook, file).await?);
    }
    Ok(all)
}

/// The same in the archive, with what was made from the destroyed entries.
pub(crate) async fn complete_elimination(core: &Core, logbook: &Logbook) -> Result<bool, Fault> {
    let files = listed(logbook, FILE_PREFIX);
    if files.is_empty() {
        return Ok(false);
    }
    let (tenant, found) = (logbook.origin.tenant, destroy_stored(core.blobs(), logbook).await?);
    for redaction in redactions(&**core.blobs(), logbook).await? {
        redaction.apply_to_record(core, tenant).await?;
    }
    let mut destroyed = BTreeSet::new();
    for file in files {
        let Erasure { units, groups, objects, .. } = &read(&**core.blobs(), logbook, file).await?;
        let gone = Eliminated { tenant, units, groups, objects };
        for capability in core.capabilities() {
            capability.after_elimination(core, &gone).await?;
        }
        destroyed.extend(units);
    }
    withdraw_exports(core, tenant, &destroyed).await?;
    core.blobs().sync().await.map(|()| found)
}

/// Removes from the files of the records and of the index what was deleted from them.
pub(crate) async fn purge(core: &Core) -> Result<(), Fault> {
    core.index().purge().await?;
    core.records().purge().await
}

/// A batch that was lost or damaged since is no fault here, or it would block the tenant.
/// Tells whether it still held any of the entries.
async fn erase(blobs: &dyn Blobs, tenant: Tenant, copies: &Copies) -> Result<bool, Fault> {
    let key = layout::operation(tenant, copies.operation).join(&copies.file.name);
    let mut found = false;
    if let Some(batch) = blobs.read(&key, None).await? {
        let erased = without(&batch, &copies.ids)?;
        found = erased != batch;
        // An intact batch is written again, as an earlier try may have missed a replica.
        if found || copies.file.matches(&erased) {
            put_verified(blobs, key.clone(), erased).await?;
        }
    }
    blobs.forget_versions(vec![key]).await.map(|()| found)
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
