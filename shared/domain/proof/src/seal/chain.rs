//! The summary of each sealing operation, and the chain that they make.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_core::logbook::Logbook;
use chartrier_core::store::{blocking, layout};
use chartrier_core::{Core, Moment};
use chartrier_finding::Finding;
use chartrier_ports::{Fault, OperationId, Tenant};
use chartrier_seal::{Links, Seal};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::accesses::COVERED_ACCESSES;
use super::earlier::Earlier;
use crate::copies::{intact_file, intact_logbook, permanent_as_none, readable_json};
use crate::ledger::{Ledger, ledger_page};
use crate::messages;

pub(crate) const SUMMARY: &str = "seal.json";
/// The operations that a seal covers, each with the digest of its logbook.
pub(crate) const COVERED: &str = "sealed.json";

pub(crate) type Covered = BTreeMap<OperationId, String>;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Log {
    Operations,
    Lifecycles,
    Writes,
    Accesses,
}

impl Log {
    /// One for each batch of a seal. The last is left out when nothing was downloaded.
    pub(crate) const ALL: [Self; 4] =
        [Self::Operations, Self::Lifecycles, Self::Writes, Self::Accesses];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Operations => "operations",
            Self::Lifecycles => "lifecycles",
            Self::Writes => "writes",
            Self::Accesses => "accesses",
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Signer {
    pub(crate) name: String,
    /// Of the highest certificate in the token.
    pub(crate) fingerprint: String,
    pub(crate) own_key: bool,
}

/// One zip in Vitam's format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Part {
    pub(crate) log: Log,
    pub(crate) file: String,
    pub(crate) entries: u64,
    pub(crate) size: u64,
    /// The first and the last stored file that its lines are about: `OPERATION/NAME`, or a key of
    /// the access log.
    pub(crate) first: String,
    pub(crate) last: String,
    pub(crate) start: Moment,
    pub(crate) end: Moment,
    /// The Merkle root and the timestamp, in base64.
    pub(crate) hash: String,
    pub(crate) token: String,
    pub(crate) signer: Signer,
}

/// The latest token of each log, in base64.
pub(crate) type Tips = BTreeMap<Log, String>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub(crate) id: OperationId,
    pub(crate) at: Moment,
    pub(crate) operations: u64,
    /// Whether more operations were waiting than one seal takes.
    pub(crate) full: bool,
    pub(crate) earlier: Earlier<Option<OperationId>>,
    pub(crate) parts: Vec<Part>,
    pub(crate) tips: Tips,
    /// Every file of the access log up to this key is sealed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) accesses_settled: Option<String>,
}

/// Sorts from the newest to the oldest.
fn rank(at: i64) -> String {
    format!("{:019}", i64::MAX - at.max(0))
}

/// The tokens that the next part of a log is chained to.
pub(crate) fn links(log: Log, earlier: &Earlier<Tips>, before: &[Part]) -> Links {
    let in_this_seal = before.iter().rfind(|part| part.log == log).map(|part| &part.token);
    let previous = in_this_seal.or(earlier.previous.get(&log));
    [previous, earlier.month_old.get(&log), earlier.year_old.get(&log)]
        .map(|token| BASE64_STANDARD.decode(token?).ok())
}

pub(crate) fn tips_after(previous: &Tips, parts: &[Part]) -> Tips {
    let own = parts.iter().map(|part| (part.log, part.token.clone()));
    previous.clone().into_iter().chain(own).collect()
}

/// Newest first, from the latest that is not after `until`.
pub(crate) async fn seals_until(
    core: &Core,
    tenant: Tenant,
    until: Option<Moment>,
    limit: usize,
) -> Result<Vec<Summary>, Fault> {
    let after = until.map(|until| rank(until.millis() + 1));
    let seals = ledger_page(core, Ledger::Seals, tenant, after.as_deref(), limit).await?;
    Ok(seals.into_iter().map(|(_, summary)| summary).collect())
}

pub(crate) async fn last_seal(core: &Core, tenant: Tenant) -> Result<Option<Summary>, Fault> {
    Ok(seals_until(core, tenant, None, 1).await?.pop())
}

/// Enters a committed seal in the ledgers. Does nothing for another logbook.
pub(crate) async fn note_seal(core: &Core, logbook: &Logbook) -> Result<(), Fault> {
    let summary: Option<Summary> = readable_json(core, logbook, SUMMARY).await?;
    let Some(summary) = summary.filter(|_| logbook.is_committed()) else { return Ok(()) };
    let covered: Covered = readable_json(core, logbook, COVERED).await?.unwrap_or_default();
    let tenant = logbook.origin.tenant;
    // Before the summary, which says that these need not be looked at again.
    let accesses: Option<Vec<String>> = readable_json(core, logbook, COVERED_ACCESSES).await?;
    if let Some(keys) = accesses {
        let notes = keys.iter().map(|key| Ledger::Accesses.note(tenant, key, &summary.id));
        core.records().put(notes.collect::<Result<_, _>>()?).await?;
    }
    let mut notes = vec![Ledger::Seals.note(tenant, rank(summary.at.millis()), &summary)?];
    for (id, digest) in &covered {
        notes.push(Ledger::Sealed.note(tenant, id, &summary.id)?);
        notes.push(Ledger::Logbooks.note(tenant, id, digest)?);
    }
    core.records().put(notes).await?;
    core.records().delete(covered.keys().map(|id| Ledger::Unsealed.key(tenant, id)).collect()).await
}

/// A seal as the store has it.
pub(crate) async fn stored_seal(
    core: &Core,
    tenant: Tenant,
    id: OperationId,
) -> Result<Option<(Logbook, Summary)>, Fault> {
    let Some(logbook) = intact_logbook(core, tenant, id).await? else { return Ok(None) };
    let summary = permanent_as_none(readable_json(core, &logbook, SUMMARY).await)?;
    Ok(summary.map(|summary| (logbook, summary)))
}

/// Reads one zip of a seal, and checks it against itself and against the seals before it.
pub(crate) async fn open_part(
    core: &Core,
    (logbook, summary): &(Logbook, Summary),
    position: usize,
) -> Result<Result<Seal, Finding>, Fault> {
    let (tenant, part) = (logbook.origin.tenant, &summary.parts[position]);
    let key = layout::operation(tenant, summary.id).join(&part.file);
    let failed = |finding: Finding| Ok(Err(finding.in_file(&key.path)));
    let zip = match logbook.file(&part.file) {
        Some(file) => intact_file(core, tenant, summary.id, file).await?,
        None => None,
    };
    let Some(zip) = zip else { return failed(messages::seal_unavailable()) };
    let seal = match blocking(move || Ok::<_, Fault>(Seal::read(&zip))).await? {
        Ok(seal) => seal,
        Err(finding) => {
            let inside = finding.place.file.clone().unwrap_or_default();
            return Ok(Err(finding.in_file(format!("{key}!{inside}"))));
        }
    };
    let mut earlier = Earlier::<Tips>::default();
    for (tips, id) in [
        (&mut earlier.previous, summary.earlier.previous),
        (&mut earlier.month_old, summary.earlier.month_old),
        (&mut earlier.year_old, summary.earlier.year_old),
    ] {
        let Some(id) = id else { continue };
        match stored_seal(core, tenant, id).await? {
            Some((_, summary)) => *tips = summary.tips,
            None => return failed(messages::earlier_seal_lost(id)),
        }
    }
    let chained = *seal.links() == links(part.log, &earlier, &summary.parts[..position])
        && BASE64_STANDARD.encode(seal.token().bytes()) == part.token
        && summary.tips == tips_after(&earlier.previous, &summary.parts);
    if chained { Ok(Ok(seal)) } else { failed(messages::chain_broken()) }
}
