//! Indexing units and groups with the fields that they owe to other entries.

use std::collections::{BTreeSet, HashSet};

use bytes::Bytes;
use chartrier_core::Core;
use chartrier_core::capability::Derived;
use chartrier_core::commit::{BATCH, Entry, Line, STAGE_LOCK_WAIT, Table};
use chartrier_core::operation::JobRun;
use chartrier_core::store::{blocking, decode};
use chartrier_ports::{Fault, GroupId, Scope, Tenant, UnitId};
use chartrier_query::Document;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::inheritance::{Family, indexed_for_groups, indexed_for_units};
use crate::referential::{self, move_end_dates};
use crate::unit::{self, Group, Unit};

#[derive(Deserialize)]
struct Users {
    id: GroupId,
    units: BTreeSet<UnitId>,
}

/// The entries among the lines of a batch.
pub(super) async fn read_lines<T: DeserializeOwned + Send + 'static>(
    lines: &[Bytes],
    table: Table,
) -> Result<Vec<T>, Fault> {
    let lines = lines.to_vec();
    let holds_entry = |line: &&Bytes| matches!(Line::parse(line), Ok(None));
    blocking(move || {
        lines.iter().filter(holds_entry).map(|line| decode(line, table.name())).collect()
    })
    .await
}

pub(crate) async fn derived(
    core: &Core,
    tenant: Tenant,
    table: Table,
    lines: &[Bytes],
) -> Result<Derived, Fault> {
    match table {
        Table::Units => {
            indexed_for_units(Family::of(core, tenant, read_lines(lines, table).await?).await?)
                .await
        }
        // Without any rule, the index has nothing more to know of a group.
        Table::Groups if referential::rules(core, tenant).await?.iter().next().is_some() => {
            let groups = read_lines::<Users>(lines, table).await?;
            let groups = groups.into_iter().map(|group| (group.id, group.units));
            indexed_for_groups(core, tenant, groups.collect()).await
        }
        _ => Ok(Derived::new()),
    }
}

/// For a batch of a job. It takes the lock for a thousand units at a time, so that it cannot
/// undo in the index what another operation commits meanwhile. See [`reindex`] for the rest.
pub async fn reindex_with_lock(
    run: &JobRun,
    ids: &[UnitId],
    fields: &[String],
) -> Result<Vec<UnitId>, Fault> {
    let (core, mut late) = (&run.core, Vec::new());
    for ids in ids.chunks(BATCH) {
        let lock = core.lock_tenant(run.tenant(), run.id(), STAGE_LOCK_WAIT).await?;
        let result = reindex(core, run.tenant(), ids, fields).await;
        lock.release(true).await;
        late.extend(result?);
    }
    core.index().flush().await.map(|()| late)
}

/// Indexes units and their groups again: all of them, or those that have one of `fields`.
/// Returns the units whose stored end dates come from an earlier duration.
pub(super) async fn reindex(
    core: &Core,
    tenant: Tenant,
    ids: &[UnitId],
    fields: &[String],
) -> Result<Vec<UnitId>, Fault> {
    let units: Vec<Unit> = core.load(tenant, ids).await?;
    let late = with_late_end_dates(core, tenant, &units).await?;
    // Groups go first: only the units show whether they were ever indexed with their rules.
    let groups: BTreeSet<GroupId> = units.iter().filter_map(|unit| unit.group).collect();
    let groups: Vec<Group> = core.load(tenant, &Vec::from_iter(groups)).await?;
    let users = groups.iter().map(|group| (group.id, group.units.clone())).collect();
    let derived = indexed_for_groups(core, tenant, users).await?;
    put(core, tenant, groups, derived, fields).await?;
    put_units(core, tenant, units, fields).await.map(|()| late)
}

/// The units whose stored end dates come from an earlier duration.
pub(super) async fn with_late_end_dates(
    core: &Core,
    tenant: Tenant,
    units: &[Unit],
) -> Result<Vec<UnitId>, Fault> {
    let rules = referential::rules(core, tenant).await?;
    let is_late =
        |unit: &&Unit| !move_end_dates(&mut unit.management.clone(), |id| rules.get(id)).is_empty();
    Ok(units.iter().filter(is_late).map(|unit| unit.id).collect())
}

/// Indexes units again, without their groups. Call this with the tenant's lock.
pub async fn reindex_units(core: &Core, tenant: Tenant, ids: &[UnitId]) -> Result<(), Fault> {
    put_units(core, tenant, core.load(tenant, ids).await?, &[]).await
}

pub(super) async fn put_units(
    core: &Core,
    tenant: Tenant,
    units: Vec<Unit>,
    fields: &[String],
) -> Result<(), Fault> {
    let derived = indexed_for_units(Family::of_units(core, tenant, &units).await?).await?;
    put(core, tenant, units, derived, fields).await
}

async fn put<T: Entry>(
    core: &Core,
    tenant: Tenant,
    entries: Vec<T>,
    derived: Derived,
    fields: &[String],
) -> Result<(), Fault> {
    let Some(collection) = T::TABLE.collection() else { return Ok(()) };
    let types = unit::field_types(core, collection).await?;
    let names: HashSet<String> = fields.iter().cloned().collect();
    let document = move |entry: T| {
        let (id, version) = (entry.id().to_owned(), entry.version());
        let mut json = entry.into_searchable(tenant);
        if !names.is_empty() && !has_field(&json, &names) {
            return None;
        }
        json.as_object_mut()?
            .extend(derived.get(&id).into_iter().flat_map(|more| Map::clone(more)));
        Some(Document::new(id, version, &json, &*types))
    };
    let documents: Vec<_> =
        blocking(move || Ok::<_, Fault>(entries.into_iter().filter_map(document).collect()))
            .await?;
    if documents.is_empty() {
        return Ok(());
    }
    super::put_documents(core, Scope { tenant, collection }, documents).await
}

fn has_field(json: &Value, names: &HashSet<String>) -> bool {
    match json {
        Value::Object(fields) => {
            fields.iter().any(|(name, value)| names.contains(name) || has_field(value, names))
        }
        Value::Array(items) => items.iter().any(|item| has_field(item, names)),
        _ => false,
    }
}
