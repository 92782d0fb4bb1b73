//! What an ingest does to the holdings, under the tenant's lock.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use chartrier_core::commit::{BATCH, Change, Table};
use chartrier_holdings::reindexing::Outdated;
use chartrier_holdings::unit::{Group, LifeEvent, LifeStep, LifeTask, Lineage, Unit};
use chartrier_ports::{Fault, GroupId, UnitId};

use crate::manifest::ANCHORS;
use crate::task::Task;
use crate::verdict::Verdicts;
use crate::{Transfer, messages};

/// The versions that added objects end up with, by the id of each object.
pub(crate) type Renumbered = HashMap<String, String>;

/// The lineages of the new units hold only if their parents are still where they were.
pub(crate) async fn check_anchors(
    transfer: &Transfer,
    verdicts: &mut Verdicts,
) -> Result<(), Fault> {
    if transfer.ingest.counts.existing_units == 0 {
        return Ok(());
    }
    let read: BTreeMap<UnitId, Lineage> = transfer.core.get_json(&transfer.staged(ANCHORS)).await?;
    let units: Vec<Unit> =
        transfer.core.load(transfer.tenant(), &read.keys().collect::<Vec<_>>()).await?;
    let now: BTreeMap<_, _> = units.into_iter().map(|unit| (unit.id, unit.lineage)).collect();
    for (id, _) in read.iter().filter(|(id, lineage)| now.get(id) != Some(lineage)) {
        verdicts.refuse(Task::GroupUpdate, messages::anchor_changed(id));
    }
    // The new units may have been indexed with rules that their ancestors no longer have.
    let has_changed = ancestry_version(transfer, &now).await? != transfer.ingest.ancestry_version;
    if has_changed && !verdicts.is_refusal() {
        Outdated::Ingest(transfer.id()).note(&transfer.core, &transfer.origin).await?;
    }
    Ok(())
}

/// A number that grows with each change to the anchors or to a unit above them.
pub(crate) async fn ancestry_version(
    transfer: &Transfer,
    anchors: &BTreeMap<UnitId, Lineage>,
) -> Result<u64, Fault> {
    let above = anchors.values().flat_map(|lineage| lineage.ancestors.keys());
    let ids: BTreeSet<&UnitId> = above.chain(anchors.keys()).collect();
    let keys: Vec<_> =
        ids.iter().map(|id| Table::Units.key(transfer.tenant(), id.as_str())).collect();
    let mut sum = 0;
    for keys in keys.chunks(BATCH) {
        let records = transfer.core.records().get(keys).await?;
        sum += records.iter().flatten().map(|record| record.version).sum::<u64>();
    }
    Ok(sum)
}

pub(crate) async fn extend_groups(
    change: &mut Change,
    additions: Vec<Group>,
    verdicts: &mut Verdicts,
) -> Result<Renumbered, Fault> {
    let mut by_id: BTreeMap<GroupId, Vec<Group>> = BTreeMap::new();
    additions.into_iter().for_each(|addition| by_id.entry(addition.id).or_default().push(addition));
    let mut groups: Vec<Group> =
        change.core().load(change.tenant(), &by_id.keys().collect::<Vec<_>>()).await?;
    let mut renumbered = Renumbered::new();
    for group in &mut groups {
        let mut events = Vec::new();
        for mut addition in by_id.remove(&group.id).unwrap_or_default() {
            let own = addition.lifecycle.steps.drain(..).flat_map(|step| step.events);
            events.extend(
                own.filter(|event| {
                    event.task != LifeTask::Creation && !addition.objects.is_empty()
                }),
            );
            extend(group, addition, &mut renumbered);
        }
        events.push(LifeEvent::ok(LifeTask::GroupUpdate));
        group.version += 1;
        group.lifecycle.steps.push(LifeStep::of(change, events));
    }
    for id in by_id.keys() {
        verdicts.refuse(Task::GroupUpdate, messages::anchor_changed(id));
    }
    change.write(&groups).await.map(|()| renumbered)
}

fn extend(group: &mut Group, addition: Group, renumbered: &mut Renumbered) {
    group.units.extend(addition.units);
    group.ancestors.extend(addition.ancestors);
    group.agencies.extend(addition.agencies);
    group.prior_events.extend(addition.prior_events);
    for mut object in addition.objects {
        object.rank =
            group.object(object.usage, None).map_or(1, |latest| latest.rank.saturating_add(1));
        renumbered.insert(object.id.to_string(), object.version());
        let place = group.objects.partition_point(|known| known.usage <= object.usage);
        group.objects.insert(place, object);
    }
}
