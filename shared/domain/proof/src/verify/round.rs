//! How much one scheduled audit reads.

use chartrier_core::Core;
use chartrier_core::commit::BATCH;
use chartrier_holdings::unit::Accession;
use chartrier_ports::{Collection, Fault, Tenant};
use chartrier_query::Filter;

use crate::ProofCapability;
use crate::ledger::{Ledger, ledger_entry};
use crate::schedule::{CheckResult, LAST_AUDIT};

/// What an operation counts for besides its objects, so that those which have none get their turn.
const OPERATION_BYTES: u64 = 1 << 20;
/// The most operations that are taken to reach `audit_megabytes`.
const USUAL_OPERATIONS: usize = 10_000;
const HOUR: u64 = 3_600_000;

pub(super) struct Budget {
    /// The setting `audit_megabytes`.
    usual_bytes: u64,
    /// The part of all the holdings that keeps the round within `audit_days`.
    share: u64,
}

impl Budget {
    pub(super) async fn of_next_audit(core: &Core, tenant: Tenant) -> Result<Self, Fault> {
        let settings = &ProofCapability::of(core).settings;
        let usual_bytes = settings.audit_megabytes.saturating_mul(1_000_000);
        if settings.audit_days == 0 {
            return Ok(Self { usual_bytes, share: 0 });
        }
        // From start to start, as the time that an audit takes delays the next.
        let last: Option<CheckResult> =
            ledger_entry(core, Ledger::Results, tenant, LAST_AUDIT).await?;
        let now = chartrier_core::Moment::now().millis() as u64;
        let elapsed = last.map_or(0, |last| now.saturating_sub(last.operation.unix_millis()));
        let period = u64::from(settings.audit_hours) * HOUR;
        let elapsed = u128::from(elapsed.clamp(period, 2 * period));
        let round = u128::from(settings.audit_days) * u128::from(24 * HOUR);
        let whole = u128::from(weight_of_holdings(core, tenant).await?);
        Ok(Self { usual_bytes, share: (whole * elapsed).div_ceil(round).min(whole) as u64 })
    }

    /// No audit needs more operations than this.
    pub(super) fn most_operations(&self) -> usize {
        USUAL_OPERATIONS.max(self.share.div_ceil(OPERATION_BYTES) as usize)
    }

    /// `bytes` is the size of the objects of the operations taken so far.
    pub(super) fn is_spent(&self, operations: usize, bytes: u64) -> bool {
        bytes >= self.usual_bytes && bytes + operations as u64 * OPERATION_BYTES >= self.share
    }
}

async fn weight_of_holdings(core: &Core, tenant: Tenant) -> Result<u64, Fault> {
    let operations = core.count(tenant, Collection::Operations, Filter::everything()).await?;
    let mut weight = operations * OPERATION_BYTES;
    let ingests = core.search_ids(tenant, Collection::Accessions, Filter::everything()).await?;
    for ids in ingests.chunks(BATCH) {
        // A damaged record must not stop the audit that would name it.
        let accessions: Vec<Accession> = core.load(tenant, ids).await.unwrap_or_default();
        weight += accessions.iter().map(|it| it.totals.bytes.remained()).sum::<u64>();
    }
    Ok(weight)
}
