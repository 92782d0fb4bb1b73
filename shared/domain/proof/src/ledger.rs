//! What the records keep for proofs. All of it follows from the store, as a rebuild shows.

use std::fmt::Display;

use chartrier_core::commit::StoredFile;
use chartrier_core::logbook::Logbook;
use chartrier_core::store::{decode, encode, layout};
use chartrier_core::{Core, Moment};
use chartrier_ports::{BlobsExt, Fault, Record, RecordKey, RecordsExt, Tenant};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::copies::sha512;
use crate::safeguards::store_copies;
use crate::schedule::{note_check, place_in_queue};
use crate::seal::note_seal;

/// Sorted lists, one of each for a tenant.
#[derive(Clone, Copy)]
pub(crate) enum Ledger {
    /// By operation: the digest of its stored logbook.
    Logbooks,
    /// By operation, until it is sealed: its kind of process.
    Unsealed,
    /// By operation: the one that sealed it.
    Sealed,
    /// Newest first: the summary of each seal.
    Seals,
    /// Least recently checked first: each operation.
    Checks,
    /// By elimination: its batches.
    Eliminations,
    /// By file of the access log: the operation that sealed it.
    Accesses,
    /// The outcomes of the latest verification and audit.
    Results,
}

impl Ledger {
    pub(crate) fn partition(self, tenant: Tenant) -> String {
        let name = match self {
            Self::Logbooks => "logbooks",
            Self::Unsealed => "unsealed",
            Self::Sealed => "sealed",
            Self::Seals => "seals",
            Self::Checks => "checks",
            Self::Eliminations => "eliminations",
            Self::Accesses => "accesses",
            Self::Results => "results",
        };
        format!("proof/{tenant}/{name}")
    }

    pub(crate) fn key(self, tenant: Tenant, name: impl Display) -> RecordKey {
        RecordKey::within(self.partition(tenant), name.to_string())
    }

    pub(crate) fn note(
        self,
        tenant: Tenant,
        name: impl Display,
        value: &impl Serialize,
    ) -> Result<Record, Fault> {
        Ok(Record { key: self.key(tenant, name), version: 0, body: encode(value)? })
    }
}

pub(crate) fn ended_at(logbook: &Logbook) -> Moment {
    logbook.closing.as_ref().unwrap_or(&logbook.opening).at
}

/// What every stored logbook adds to the ledgers. `digest` is the one that it was stored with.
pub(crate) fn first_notes(logbook: &Logbook, digest: &str) -> Result<Vec<Record>, Fault> {
    let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
    let mut notes = vec![
        Ledger::Logbooks.note(tenant, id, &digest)?,
        Ledger::Unsealed.note(tenant, id, &logbook.process)?,
        Ledger::Checks.note(tenant, place_in_queue(ended_at(logbook), id), &id)?,
    ];
    let batches: Vec<&StoredFile> = logbook.files.iter().filter(|f| f.batch.is_some()).collect();
    if logbook.process.destroys() && !batches.is_empty() {
        notes.push(Ledger::Eliminations.note(tenant, id, &batches)?);
    }
    Ok(notes)
}

/// Follows every stored logbook, before its operation shows as ended. It can be repeated.
pub(crate) async fn note_stored(core: &Core, logbook: &Logbook) -> Result<(), Fault> {
    let key = layout::operation(logbook.origin.tenant, logbook.origin.id).join(layout::LOGBOOK);
    let stored = core.blobs().get(&key).await?;
    // The commit may have reached the store and no further.
    for replica in &store_copies(core)[1..] {
        let held = replica.blobs.read(&key, None).await.map_err(|f| replica.name_in(f))?;
        if held.as_ref() != Some(&stored) {
            replica.keep(&key, stored.clone()).await?;
        }
        replica.blobs.sync().await.map_err(|fault| replica.name_in(fault))?;
    }
    core.records().put(first_notes(logbook, &sha512(&stored))?).await?;
    note_seal(core, logbook).await?;
    note_check(core, logbook).await
}

pub(crate) async fn ledger_entry<T: DeserializeOwned>(
    core: &Core,
    ledger: Ledger,
    tenant: Tenant,
    name: impl Display,
) -> Result<Option<T>, Fault> {
    let record = core.records().get_one(&ledger.key(tenant, name)).await?;
    record.map(|record| decode(&record.body, &record.key.partition)).transpose()
}

/// Up to `limit` notes, each with its name.
pub(crate) async fn ledger_page<T: DeserializeOwned>(
    core: &Core,
    ledger: Ledger,
    tenant: Tenant,
    after: Option<&str>,
    limit: usize,
) -> Result<Vec<(String, T)>, Fault> {
    named(core.records().list(&ledger.partition(tenant), after, limit).await?)
}

pub(crate) async fn whole_ledger<T: DeserializeOwned>(
    core: &Core,
    ledger: Ledger,
    tenant: Tenant,
) -> Result<Vec<(String, T)>, Fault> {
    named(core.records().list_all(&ledger.partition(tenant)).await?)
}

fn named<T: DeserializeOwned>(records: Vec<Record>) -> Result<Vec<(String, T)>, Fault> {
    let read = |Record { key, body, .. }| Ok((key.sort, decode(&body, key.partition)?));
    records.into_iter().map(read).collect()
}
