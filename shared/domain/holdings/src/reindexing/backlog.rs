//! The list, in the records, of what a tenant's index has yet to catch up with.

use chartrier_core::Core;
use chartrier_core::commit::BATCH;
use chartrier_core::logbook::Origin;
use chartrier_core::store::{decode, encode};
use chartrier_ports::{Fault, OperationId, Record, RecordKey, RecordsExt, Tenant, UnitId};
use chartrier_query::Filter;
use chartrier_query::find::Mark;
use serde::{Deserialize, Serialize};

use crate::inheritance::RULE_IDS;

/// Beyond this many items that put rules in doubt, every unit is taken to be in doubt.
const MOST_DOUBTS: usize = 20;

/// Each list has at most a batch of ids.
#[derive(Serialize, Deserialize)]
pub enum Outdated {
    /// These units, which have other rules or parents, and all that lies under them.
    Subtrees(Vec<UnitId>),
    /// The units to which these rules apply, whose durations have changed.
    Rules(Vec<String>),
    /// The units of an ingest whose ancestors changed while it ran.
    Ingest(OperationId),
    /// The units and groups that have a field of one of these names, at any depth.
    Fields(Vec<String>),
    /// These units, whose stored end dates come from an earlier duration.
    EndDates(Vec<UnitId>),
    /// These units, whose groups have other objects.
    Objects(Vec<UnitId>),
    /// The units that an earlier release indexed.
    WithoutSummary,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Item {
    /// Its place in the list. Those that put rules in doubt come first.
    pub(super) place: String,
    pub(super) cause: OperationId,
    pub(super) outdated: Outdated,
}

fn partition(tenant: Tenant) -> String {
    format!("reindexing/{tenant}")
}

pub(super) fn key(tenant: Tenant, place: &str) -> RecordKey {
    RecordKey::within(partition(tenant), place)
}

impl Item {
    pub(super) fn key(&self, tenant: Tenant) -> RecordKey {
        key(tenant, &self.place)
    }
}

impl Outdated {
    /// Adds it to the backlog. Call this with the tenant's lock, before the change can be seen.
    pub async fn note(self, core: &Core, origin: &Origin) -> Result<(), Fault> {
        let place =
            format!("{}/{}", u8::from(!self.puts_rules_in_doubt()), OperationId::generate());
        let item = Item { place, cause: origin.id, outdated: self };
        let record = Record { key: item.key(origin.tenant), version: 0, body: encode(&item)? };
        core.records().put(vec![record]).await?;
        core.records().sync().await
    }

    fn puts_rules_in_doubt(&self) -> bool {
        matches!(self, Self::Subtrees(_) | Self::Rules(_) | Self::Ingest(_))
    }

    /// Finds the units that it may concern. If it puts rules in doubt, it finds their groups too.
    pub(super) fn filter(&self) -> Filter {
        let among = |field, ids: &[UnitId]| Filter::keywords(field, ids.iter().map(UnitId::as_str));
        match self {
            Self::Subtrees(ids) => Filter::any([among("#id", ids), among("#allunitups", ids)]),
            Self::Rules(ids) => Filter::keywords(RULE_IDS, ids),
            Self::Ingest(id) => Filter::keyword("#opi", id.as_str()),
            Self::Fields(_) => Filter::everything(),
            Self::EndDates(ids) | Self::Objects(ids) => among("#id", ids),
            Self::WithoutSummary => !Mark::Indexed.filter(),
        }
    }
}

pub(super) async fn note_late_end_dates(
    core: &Core,
    origin: &Origin,
    units: &[UnitId],
) -> Result<(), Fault> {
    for ids in units.chunks(BATCH) {
        Outdated::EndDates(ids.to_vec()).note(core, origin).await?;
    }
    Ok(())
}

fn read(records: &[Record]) -> Result<Vec<Item>, Fault> {
    records.iter().map(|record| decode(&record.body, &record.key.partition)).collect()
}

pub(super) async fn items(core: &Core, tenant: Tenant) -> Result<Vec<Item>, Fault> {
    read(&core.records().list_all(&partition(tenant)).await?)
}

/// The units and groups whose indexed rules may no longer be true.
pub async fn in_doubt(core: &Core, tenant: Tenant) -> Result<Filter, Fault> {
    let mut first = read(&core.records().list(&partition(tenant), None, MOST_DOUBTS + 1).await?)?;
    first.retain(|item| item.outdated.puts_rules_in_doubt());
    if first.len() > MOST_DOUBTS {
        return Ok(Filter::everything());
    }
    Ok(Filter::any(first.iter().map(|item| item.outdated.filter())))
}
