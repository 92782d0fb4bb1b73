//! Chooses what a seal covers, and the seals that it is chained to.

use chartrier_core::commit::StoredFile;
use chartrier_core::logbook::Logbook;
use chartrier_core::operation::Operation;
use chartrier_core::store::layout;
use chartrier_core::{Core, Moment};
use chartrier_finding::Finding;
use chartrier_ports::{Fault, OperationId, Tenant};
use jiff::Span;
use jiff::tz::Offset;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::Log;
use super::accesses::{UnsealedAccesses, unsealed_accesses};
use super::chain::{Tips, last_seal, seals_until};
use super::earlier::Earlier;
use crate::copies::{CONCURRENCY, logbook_file, readable_file, run_concurrently};
use crate::ledger::{Ledger, ledger_page};
use crate::messages;

/// A seal takes whole operations until it has this many of them, or this many files.
const MOST_OPERATIONS: usize = 2000;
const MOST_FILES: usize = 10_000;

#[derive(Serialize, Deserialize)]
pub(super) struct Waiting {
    pub(super) logbook: Logbook,
    /// The name and the digest of the logbook.
    pub(super) file: StoredFile,
    /// Set if the logbook had to be taken from the records.
    pub(super) damage: Option<Finding>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Plan {
    pub(super) at: Moment,
    pub(super) full: bool,
    pub(super) earlier: Earlier<Option<OperationId>>,
    pub(super) tips: Earlier<Tips>,
    /// In the order of their ids.
    pub(super) operations: Vec<Waiting>,
    #[serde(default)]
    pub(super) accesses: UnsealedAccesses,
}

impl Plan {
    /// The logs to seal, one for each batch.
    pub(super) fn logs(&self) -> &'static [Log] {
        match (self.operations.is_empty(), self.accesses.keys.is_empty()) {
            (true, true) => &[],
            (false, true) => &Log::ALL[..3],
            (_, false) => &Log::ALL,
        }
    }
}

fn months_before(at: Moment, months: i64) -> Option<Moment> {
    let then = at.civil().checked_sub(Span::new().months(months)).ok()?;
    Some(Moment::from_millis(Offset::UTC.to_timestamp(then).ok()?.as_millisecond()))
}

pub(super) async fn plan_seal(core: &Core, tenant: Tenant) -> Result<Plan, Fault> {
    // First, so that a seal which ends meanwhile is noticed at the commit.
    let previous = last_seal(core, tenant).await?;
    let after_previous = previous.as_ref().map_or(0, |seal| seal.at.millis() + 1);
    let at = Moment::now().max(Moment::from_millis(after_previous));
    let accesses = unsealed_accesses(core, tenant, previous.as_ref(), MOST_FILES).await?;
    let earlier = Earlier {
        previous,
        month_old: seals_until(core, tenant, months_before(at, 1), 1).await?.pop(),
        year_old: seals_until(core, tenant, months_before(at, 12), 1).await?.pop(),
    };
    let marks =
        ledger_page::<IgnoredAny>(core, Ledger::Unsealed, tenant, None, MOST_OPERATIONS).await?;
    let ids: Vec<_> = marks.iter().filter_map(|(id, _)| id.parse().ok()).collect();
    let (mut reads, mut files) = (Vec::new(), 0);
    for Operation { logbook, .. } in core.operations(tenant, &ids).await? {
        if logbook.closing.is_some() && files < MOST_FILES {
            files += logbook.files.len();
            reads.push(read_unsealed(core, logbook));
        }
    }
    let mut operations: Vec<_> =
        run_concurrently(CONCURRENCY, reads).await?.into_iter().flatten().collect();
    operations.sort_unstable_by_key(|waiting| waiting.logbook.origin.id);
    Ok(Plan {
        at,
        full: marks.len() == MOST_OPERATIONS || files.max(accesses.keys.len()) >= MOST_FILES,
        earlier: earlier.map(|seal| seal.as_ref().map(|seal| seal.id)),
        tips: earlier.map(|seal| seal.as_ref().map(|seal| seal.tips.clone()).unwrap_or_default()),
        operations,
        accesses,
    })
}

/// A damaged logbook is sealed with the digest that it had, so that it holds up no other.
async fn read_unsealed(core: &Core, recorded: Logbook) -> Result<Option<Waiting>, Fault> {
    let (tenant, id) = (recorded.origin.tenant, recorded.origin.id);
    let Some(file) = logbook_file(core, tenant, id).await? else { return Ok(None) };
    let bytes = readable_file(core, tenant, id, &file).await?;
    let stored: Option<Logbook> = bytes.and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let key = layout::operation(tenant, id).join(&file.name);
    let damage = stored.is_none().then(|| messages::no_sound_copy().in_file(key.path));
    Ok(Some(Waiting { logbook: stored.unwrap_or(recorded), file, damage }))
}
