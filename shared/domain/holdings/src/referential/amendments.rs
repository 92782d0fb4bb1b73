//! Small edits of a large referential. They are stored apart from its last whole copy, so that
//! each does not store it all again.

use chartrier_core::commit::Change;
use chartrier_ports::{Fault, Tenant};
use serde::{Deserialize, Serialize};

use super::row::Row;
use super::snapshot::{Referential, Snapshot, whole_referential};
use super::{Kind, text};

/// A referential of fewer records is always stored whole.
const FEWEST_RECORDS: usize = 500;
/// It is stored whole again once this many records differ, or after this many edits.
pub(super) const MOST_AMENDMENTS: usize = 100;

/// All the records that were added or changed since a whole copy.
#[derive(Serialize, Deserialize)]
pub(super) struct Amendments {
    id: String,
    /// It follows that of the whole copy, or of the last amendments to it.
    pub(super) version: u64,
    /// The version of the whole copy. Once there is a later one, they no longer count.
    pub(super) amends: u64,
    records: Vec<Row>,
}

chartrier_core::named_entry!(Amendments);

impl Amendments {
    pub(super) fn entry(kind: Kind, tenant: Tenant) -> String {
        format!("{}/amendments", kind.entry(tenant))
    }

    pub(super) fn may_apply_to(whole: &Referential) -> bool {
        whole.snapshot.version > 0 && whole.records().len() >= FEWEST_RECORDS
    }

    /// `None` if `next` must be stored whole, as when a record is removed.
    fn between(whole: &Referential, next: &Snapshot) -> Option<Self> {
        let (key, amends) = (whole.kind.key(), whole.snapshot.version);
        let (kept, added) = next.records.split_at_checked(whole.records().len())?;
        let pairs = || kept.iter().zip(whole.records());
        let changed = pairs().filter(|(new, old)| new != old).map(|(new, _)| new);
        let records = Vec::from_iter(changed.chain(added).take(MOST_AMENDMENTS).cloned());
        let fits = Self::may_apply_to(whole)
            && records.len() < MOST_AMENDMENTS
            && next.version - amends < MOST_AMENDMENTS as u64
            && pairs().all(|(new, old)| text(new, key) == text(old, key));
        let id = Self::entry(whole.kind, whole.tenant);
        fits.then_some(Self { id, version: next.version, amends, records })
    }

    pub(super) fn applied_to(&self, whole: &Referential) -> Snapshot {
        let mut snapshot = Snapshot { version: self.version, ..whole.snapshot.clone() };
        for row in &self.records {
            match whole.position(text(row, whole.kind.key())) {
                Some(position) => snapshot.records[position] = row.clone(),
                None => snapshot.records.push(row.clone()),
            }
        }
        snapshot
    }
}

/// Stores the next snapshot of a referential whose files are unchanged, in the smaller form.
pub(super) async fn write_records(
    change: &mut Change,
    kind: Kind,
    next: Snapshot,
) -> Result<(), Fault> {
    let whole = whole_referential(change.core(), kind, change.tenant()).await?;
    match Amendments::between(&whole, &next) {
        Some(amendments) => change.write(&[amendments]).await,
        None => change.write(&[next]).await,
    }
}
