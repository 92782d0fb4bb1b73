//! What the records keep for proofs. All of it follows from the store, as a rebuild shows.

use std::fmt::Display;

use chartrier_ports::{BlobsExt, Fault, Record, RecordKey, RecordsExt, Tenant};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::copies::sha512;
use super::safeguards::store_copies;
use super::schedule::{note_check, place_in_queue};
use super::seal::note_seal;
use crate::commit::StoredFile;
use crate::logbook::{Logbook, Process};
use crate::store::{decode, encode, layout};
use crate::{Archive, Moment};

/// Sorted lists, one of each for a tenant.
#[derive(Clone, Copy)]
pub(super) enum Ledger {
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
    /// The outcomes of the latest verification and audit.
    Results,
}

impl Ledger {
    pub(super) fn partition(self, tenant: Tenant) -> String {
        let name = match self {
            Self::Logbooks => "logbooks",
            Self::Unsealed => "unsealed",
            Self::Sealed => "sealed",
            Self::Seals => "seals",
            Self::Checks => "checks",
            Self::Eliminations => "eliminations",
            Self::Results => "results",
        };
        format!("proof/{tenant}/{name}")
    }

    pub(super) fn key(self, tenant: Tenant, name: impl Display) -> RecordKey {
        RecordKey::within(self.partition(tenant), name.to_string())
    }

    pub(super) fn note(
        self,
        tenant: Tenant,
        name: impl Display,
        value: &impl Serialize,
    ) -> Result<Record, Fault> {
        Ok(Record { key: self.key(tenant, name), version: 0, body: encode(value)? })
    }
}

pub(super) fn ended_at(logbook: &Logbook) -> Moment {
    logbook.closing.as_ref().unwrap_or(&logbook.opening).at
}

/// What every stored logbook adds to the ledgers.
pub(super) fn first_notes(logbook: &Logbook, stored: &[u8]) -> Result<Vec<Record>, Fault> {
    let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
    let mut notes = vec![
        Ledger::Logbooks.note(tenant, id, &sha512(stored))?,
        Ledger::Unsealed.note(tenant, id, &logbook.process)?,
        Ledger::Checks.note(tenant, place_in_queue(ended_at(logbook), id), &id)?,
    ];
    let batches: Vec<&StoredFile> = logbook.files.iter().filter(|f| f.batch.is_some()).collect();
    if logbook.process == Process::Elimination && !batches.is_empty() {
        notes.push(Ledger::Eliminations.note(tenant, id, &batches)?);
    }
    Ok(notes)
}

/// Follows every stored logbook, before its operation shows as ended. It can be repeated.
pub(crate) async fn note_stored(archive: &Archive, logbook: &Logbook) -> Result<(), Fault> {
    let key = layout::operation(logbook.origin.tenant, logbook.origin.id).join(layout::LOGBOOK);
    let stored = archive.blobs().get(&key).await?;
    // The commit may have reached the store and no further.
    for replica in &store_copies(archive)[1..] {
        let held = replica.blobs.read(&key, None).await.map_err(|f| replica.blame(f))?;
        if held.as_ref() != Some(&stored) {
            replica.keep(&key, stored.clone()).await?;
        }
        replica.blobs.sync().await.map_err(|fault| replica.blame(fault))?;
    }
    archive.records().put(first_notes(logbook, &stored)?).await?;
    note_seal(archive, logbook).await?;
    note_check(archive, logbook).await
}

pub(super) async fn ledger_entry<T: DeserializeOwned>(
    archive: &Archive,
    ledger: Ledger,
    tenant: Tenant,
    name: impl Display,
) -> Result<Option<T>, Fault> {
    let record = archive.records().get_one(&ledger.key(tenant, name)).await?;
    record.map(|record| decode(&record.body, &record.key.partition)).transpose()
}

/// Up to `limit` notes, each with its name.
pub(super) async fn ledger_page<T: DeserializeOwned>(
    archive: &Archive,
    ledger: Ledger,
    tenant: Tenant,
    after: Option<&str>,
    limit: usize,
) -> Result<Vec<(String, T)>, Fault> {
    named(archive.records().list(&ledger.partition(tenant), after, limit).await?)
}

pub(super) async fn whole_ledger<T: DeserializeOwned>(
    archive: &Archive,
    ledger: Ledger,
    tenant: Tenant,
) -> Result<Vec<(String, T)>, Fault> {
    named(archive.records().list_all(&ledger.partition(tenant)).await?)
}

fn named<T: DeserializeOwned>(records: Vec<Record>) -> Result<Vec<(String, T)>, Fault> {
    let read = |Record { key, body, .. }| Ok((key.sort, decode(&body, key.partition)?));
    records.into_iter().map(read).collect()
}
