//! Writes the moved units, their descendants and their groups with their new ancestry.

use std::collections::BTreeSet;

use chartrier_core::Result;
use chartrier_core::commit::{BATCH, Change};
use chartrier_core::operation::JobRun;
use chartrier_holdings::unit::{Group, LifeEvent, LifeStep, LifeTask, MAX_DEPTH, Unit};
use chartrier_ports::{Collection, Fault, GroupId, UnitId};
use chartrier_query::Filter;
use serde::Serialize;

use super::graph::Graph;
use super::moves::{Move, Moves};
use crate::messages;
use crate::regroup::regroup;

/// The most units, descendants included, that one reclassification rewrites.
const MOST_AFFECTED: usize = 500_000;

#[derive(Default, Serialize)]
pub(super) struct Rewritten {
    moved: usize,
    descendants: usize,
    groups: usize,
}

pub(super) async fn apply(run: &JobRun, change: &mut Change, moves: &Moves) -> Result<Rewritten> {
    let affected = affected(run, moves).await?;
    let graph = resolved_graph(run, &affected, moves).await?;
    let mut rewritten = Rewritten { moved: moves.0.len(), ..Rewritten::default() };
    let mut groups = BTreeSet::new();
    for ids in affected.chunks(BATCH) {
        let mut changed = Vec::new();
        for mut unit in run.core.load::<Unit>(run.tenant(), ids).await? {
            let Some(lineage) = graph.lineage(unit.id).filter(|new| *new != unit.lineage) else {
                continue;
            };
            if lineage.max_depth > MAX_DEPTH {
                return Err(messages::reclassification_too_deep(unit.id, MAX_DEPTH).into());
            }
            let events = moves.0.get(&unit.id).map(life_events).unwrap_or_default();
            rewritten.descendants += usize::from(events.is_empty());
            (unit.version, unit.lineage) = (unit.version + 1, lineage);
            unit.lifecycle.steps.push(LifeStep::of(change, events));
            groups.extend(unit.group);
            changed.push(unit);
        }
        change.write(&changed).await?;
    }
    for ids in Vec::from_iter(groups).chunks(BATCH) {
        rewritten.groups += rewrite_groups(change, ids, &graph).await?;
    }
    Ok(rewritten)
}

/// The moved units and all that lies under them, whether or not the caller may see it.
async fn affected(run: &JobRun, moves: &Moves) -> Result<Vec<UnitId>> {
    let moved = Vec::from_iter(moves.0.keys().copied());
    let mut affected = BTreeSet::from_iter(moved.iter().copied());
    for ids in moved.chunks(BATCH) {
        let below = Filter::keywords("#allunitups", ids.iter().map(UnitId::as_str));
        let count = run.core.count(run.tenant(), Collection::Units, below.clone()).await?;
        if count <= MOST_AFFECTED as u64 {
            let found = run.core.search_ids(run.tenant(), Collection::Units, below).await?;
            affected.extend(found.iter().filter_map(|id| id.parse::<UnitId>().ok()));
        }
        if affected.len().max(count as usize) > MOST_AFFECTED {
            return Err(messages::reclassification_too_large(MOST_AFFECTED).into());
        }
    }
    Ok(affected.into_iter().collect())
}

async fn resolved_graph(run: &JobRun, affected: &[UnitId], moves: &Moves) -> Result<Graph> {
    let mut graph = Graph::default();
    for ids in affected.chunks(BATCH) {
        for Unit { id, lineage, agency, .. } in run.core.load(run.tenant(), ids).await? {
            let moved = moves.0.get(&id).map(|change| change.applied_to(&lineage.parents));
            graph.add(id, moved.unwrap_or(lineage.parents), agency);
        }
    }
    for ids in graph.outside_parents().chunks(BATCH) {
        for Unit { id, lineage, .. } in run.core.load(run.tenant(), ids).await? {
            graph.anchor(id, lineage);
        }
    }
    graph.resolve().map_err(|cycle| {
        messages::reclassification_cycle(
            Vec::from_iter(cycle.iter().map(UnitId::as_str)).join(", "),
        )
    })?;
    Ok(graph)
}

fn life_events(change: &Move) -> Vec<LifeEvent> {
    let both = [(LifeTask::Detachment, &change.detach), (LifeTask::Attachment, &change.attach)];
    let done = both.into_iter().filter(|(_, parents)| !parents.is_empty());
    done.map(|(task, parents)| LifeEvent::ok(task).with_detail(ParentsDetail { parents })).collect()
}

async fn rewrite_groups(
    change: &mut Change,
    ids: &[GroupId],
    graph: &Graph,
) -> Result<usize, Fault> {
    let mut groups: Vec<Group> = change.core().load(change.tenant(), ids).await?;
    regroup(change, &mut groups, |unit| graph.lineage(unit)).await?;
    for group in &mut groups {
        group.version += 1;
        group.lifecycle.steps.push(LifeStep::of(change, Vec::new()));
    }
    change.write(&groups).await.map(|()| groups.len())
}

#[derive(Serialize)]
struct ParentsDetail<'a> {
    parents: &'a BTreeSet<UnitId>,
}
