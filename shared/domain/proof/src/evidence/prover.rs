//! Follows an entry from the records to the store, and from the store to its seal.

use std::collections::HashMap;

use chartrier_core::Core;
use chartrier_core::commit::Table;
use chartrier_core::store::{blocking, layout};
use chartrier_finding::Finding;
use chartrier_ports::{Fault, OperationId, Tenant};
use jiff::Timestamp;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::copies::{intact_file, intact_logbook, logbook_file};
use crate::entry::StoredLine;
use crate::safeguards::trusts;
use crate::seal::{LifeLine, Log, OperationLine, Signer, locate, read_lines};
use crate::{ProofCapability, messages};

/// Why something is not proved.
#[derive(Clone)]
pub(super) enum Unproved {
    NotSealed,
    Damage(Finding),
}

pub(super) type Proved<T> = Result<T, Unproved>;

/// A zip that passed its checks, and how a report refers to it.
struct Opened<T> {
    reference: SealReference,
    lines: Vec<T>,
}

/// The latest zip that was read, by operation and file: entries come in the order of their ids.
type Latest<T> = Option<((OperationId, String), Proved<Opened<T>>)>;

pub(super) struct Prover<'a> {
    core: &'a Core,
    tenant: Tenant,
    batch: Option<(OperationId, String, HashMap<String, StoredLine>)>,
    lives: Latest<LifeLine>,
    operations: Latest<OperationLine>,
}

impl<'a> Prover<'a> {
    pub(super) fn new(core: &'a Core, tenant: Tenant) -> Self {
        Self { core, tenant, batch: None, lives: None, operations: None }
    }

    /// The line that `operation` stored for an entry, and the name of its batch.
    pub(super) async fn stored(
        &mut self,
        table: Table,
        id: &str,
        operation: OperationId,
    ) -> Result<Proved<(StoredLine, String)>, Fault> {
        if let Some(found) = self.in_latest_batch(id, operation) {
            return Ok(Ok(found));
        }
        let files = intact_logbook(self.core, self.tenant, operation).await?.map(|it| it.files);
        for file in files.iter().flatten().filter(|file| file.may_hold(table, id)) {
            let batch = intact_file(self.core, self.tenant, operation, file).await?;
            let lines = StoredLine::read_all(batch.unwrap_or_default()).await?;
            let lines = lines.into_iter().map(|line| (line.id.clone(), line)).collect();
            self.batch = Some((operation, file.name.clone(), lines));
            if let Some(found) = self.in_latest_batch(id, operation) {
                return Ok(Ok(found));
            }
        }
        let folder = layout::operation(self.tenant, operation);
        Ok(Err(Unproved::Damage(messages::entry_not_stored(id).in_file(folder.path))))
    }

    fn in_latest_batch(&self, id: &str, operation: OperationId) -> Option<(StoredLine, String)> {
        let (_, name, lines) = self.batch.as_ref().filter(|(of, ..)| *of == operation)?;
        Some((lines.get(id)?.clone(), name.clone()))
    }

    /// The seal that vouches for a stored line.
    pub(super) async fn seal_of_line(
        &mut self,
        line: &StoredLine,
        operation: OperationId,
        file: String,
    ) -> Result<Proved<SealedLine>, Fault> {
        let is_match =
            |sealed: &LifeLine| sealed.operation == operation && sealed.vouches_for(line);
        let source = (operation, file);
        let opened = open(self.core, self.tenant, Log::Lifecycles, source, &mut self.lives);
        Ok(opened.await?.and_then(|opened| opened.reference_if(is_match, &line.id)))
    }

    /// The seal that vouches for an operation's logbook.
    pub(super) async fn seal_of_logbook(
        &mut self,
        id: OperationId,
    ) -> Result<Proved<SealedLine>, Fault> {
        let mut file = logbook_file(self.core, self.tenant, id).await?;
        if intact_logbook(self.core, self.tenant, id).await?.is_none() {
            file = None;
        }
        let is_match = |sealed: &OperationLine| {
            sealed.id == id && file.as_ref().is_some_and(|file| file.sha512 == sealed.digest)
        };
        let source = (id, layout::LOGBOOK.into());
        let opened = open(self.core, self.tenant, Log::Operations, source, &mut self.operations);
        Ok(opened.await?.and_then(|opened| opened.reference_if(is_match, id.as_str())))
    }
}

impl<T> Opened<T> {
    fn reference_if(&self, is_match: impl Fn(&T) -> bool, id: &str) -> Proved<SealedLine> {
        let not_sealed = || Unproved::Damage(messages::not_as_sealed(id, self.reference.operation));
        let position = self.lines.iter().position(is_match).ok_or_else(not_sealed)?;
        Ok(SealedLine { seal: self.reference.clone(), line: position + 1 })
    }
}

async fn open<'a, T: DeserializeOwned + Send + 'static>(
    core: &Core,
    tenant: Tenant,
    log: Log,
    source: (OperationId, String),
    latest: &'a mut Latest<T>,
) -> Result<Proved<&'a Opened<T>>, Fault> {
    let opened = match latest.take().filter(|(of, _)| *of == source) {
        Some((_, opened)) => opened,
        None => read(core, tenant, log, &source).await?,
    };
    Ok(latest.insert((source, opened)).1.as_ref().map_err(Unproved::clone))
}

async fn read<T: DeserializeOwned + Send + 'static>(
    core: &Core,
    tenant: Tenant,
    log: Log,
    (operation, file): &(OperationId, String),
) -> Result<Proved<Opened<T>>, Fault> {
    let location = match locate(core, tenant, log, *operation, file).await? {
        Some(Ok(location)) => location,
        Some(Err(finding)) => return Ok(Err(Unproved::Damage(finding))),
        None => return Ok(Err(Unproved::NotSealed)),
    };
    let seal = match location.open(core).await? {
        Ok(seal) => seal,
        Err(finding) => return Ok(Err(Unproved::Damage(finding))),
    };
    let (summary, token) = (&location.seal.1, seal.token());
    let (part, trusted) = (&summary.parts[location.position], trusts(core, token).await?);
    if !trusted && !ProofCapability::of(core).settings.trusted_signers.is_empty() {
        let fingerprint = token.fingerprints().last().cloned().unwrap_or_default();
        return Ok(Err(Unproved::Damage(messages::signer_unknown(token.signer(), fingerprint))));
    }
    let reference = SealReference {
        operation: summary.id,
        file: part.file.clone(),
        hash: part.hash.clone(),
        stamped_at: token.time(),
        signer: part.signer.clone(),
        trusted,
    };
    Ok(Ok(Opened { reference, lines: blocking(move || read_lines(&seal)).await? }))
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
struct SealReference {
    operation: OperationId,
    file: String,
    hash: String,
    stamped_at: Timestamp,
    signer: Signer,
    trusted: bool,
}

/// The line of a seal that proves something, counted from 1.
#[derive(Serialize)]
pub(super) struct SealedLine {
    #[serde(flatten)]
    seal: SealReference,
    line: usize,
}
