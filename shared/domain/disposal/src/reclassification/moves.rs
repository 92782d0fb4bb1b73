//! Which unit gains and loses which parents, and whether it may.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_core::operation::JobRun;
use chartrier_finding::Finding;
use chartrier_holdings::inheritance::{self, InheritedRules};
use chartrier_holdings::unit::{Unit, UnitKind};
use chartrier_policy as policy;
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::UnitId;
use serde::{Deserialize, Serialize};

use super::request::Instruction;
use crate::holds::{running_holds, today};
use crate::messages;
use crate::request::{select_at_most, visible_among};

/// The most links that one reclassification adds and removes.
const MOST_LINKS: u64 = 200_000;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Move {
    pub(super) attach: BTreeSet<UnitId>,
    pub(super) detach: BTreeSet<UnitId>,
}

impl Move {
    pub(super) fn applied_to(&self, parents: &[UnitId]) -> Vec<UnitId> {
        let staying = parents.iter().filter(|parent| !self.detach.contains(parent));
        staying.chain(&self.attach).copied().collect()
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Moves(pub(super) BTreeMap<UnitId, Move>);

impl Moves {
    /// The units and their parents must all be within the caller's contract.
    pub(super) async fn select(caller: &Caller, instructions: &[Instruction]) -> Result<Self> {
        let (mut moves, mut links) = (Self::default(), 0);
        for (rank, instruction) in instructions.iter().enumerate() {
            let attach = known_parents(caller, &instruction.attach).await?;
            let detach = known_parents(caller, &instruction.detach).await?;
            let units = select_at_most(caller, &instruction.selection, MOST_LINKS).await?;
            if units.is_empty() {
                return Err(messages::disposal_nothing_selected()
                    .at_field(format!("[{rank}]"))
                    .into());
            }
            links += (units.len() * (attach.len() + detach.len())) as u64;
            if links > MOST_LINKS {
                return Err(messages::reclassification_too_many_links(MOST_LINKS).into());
            }
            for id in units {
                let change = moves.0.entry(id).or_default();
                change.attach.extend(&attach);
                change.detach.extend(&detach);
                if let Some(parent) = change.attach.intersection(&change.detach).next() {
                    return Err(messages::reclassification_contradiction(id, parent).into());
                }
            }
        }
        Ok(moves)
    }

    /// The moves that change something, if all of them are allowed as the units now stand.
    pub(super) async fn checked(mut self, run: &JobRun) -> Result<Self> {
        let kinds = self.kinds_of_new_parents(run).await?;
        let caller = policy::caller_of(&run.core, &run.origin).await?;
        let scope = caller.write(Alteration::Management)?;
        let (mut effective, mut findings) = (Self::default(), Vec::new());
        for ids in Vec::from_iter(self.0.keys().copied()).chunks(BATCH) {
            let (units, restrictions) = scope.units(ids).await?;
            let rules = inheritance::inherited_rules(&run.core, run.tenant(), &units).await?;
            for (unit, rules) in units.iter().zip(rules) {
                let mut change = self.0.remove(&unit.id).unwrap_or_default();
                change.attach.retain(|parent| !unit.lineage.parents.contains(parent));
                change.detach.retain(|parent| unit.lineage.parents.contains(parent));
                if change.attach.is_empty() && change.detach.is_empty() {
                    continue;
                }
                findings.extend(restrictions.refusal(unit.id, Alteration::Management));
                findings.extend(forbidding_hold(unit, &rules));
                findings.extend(change.attach.iter().filter_map(|id| misfit(unit, id, &kinds)));
                effective.0.insert(unit.id, change);
            }
        }
        // What was not found has been eliminated, or hidden, since it was selected.
        findings.extend(self.0.keys().map(messages::disposal_unknown_unit));
        if findings.is_empty() { Ok(effective) } else { Err(findings.into()) }
    }

    async fn kinds_of_new_parents(&self, run: &JobRun) -> Result<HashMap<UnitId, UnitKind>> {
        let parents: BTreeSet<_> = self.0.values().flat_map(|change| &change.attach).collect();
        let mut kinds = HashMap::new();
        for ids in Vec::from_iter(parents).chunks(BATCH) {
            let parents: Vec<Unit> = run.core.load(run.tenant(), ids).await?;
            kinds.extend(parents.iter().map(|parent| (parent.id, parent.kind)));
        }
        Ok(kinds)
    }
}

async fn known_parents(caller: &Caller, named: &BTreeSet<String>) -> Result<Vec<UnitId>> {
    let ids: Vec<UnitId> = named.iter().filter_map(|id| id.parse().ok()).collect();
    let known = visible_among(caller, &ids).await?;
    let unknown = named.iter().filter(|id| known.iter().all(|known| known.as_str() != *id));
    let findings: Vec<_> = unknown.map(messages::disposal_unknown_unit).collect();
    if findings.is_empty() { Ok(known) } else { Err(findings.into()) }
}

fn forbidding_hold(unit: &Unit, rules: &InheritedRules) -> Option<Finding> {
    let hold = running_holds(rules, today()).find(|it| it.prevent_rearrangement == Some(true))?;
    Some(messages::reclassification_held(unit.id, &hold.rule))
}

fn misfit(unit: &Unit, parent: &UnitId, kinds: &HashMap<UnitId, UnitKind>) -> Option<Finding> {
    match kinds.get(parent) {
        None => Some(messages::disposal_unknown_unit(parent)),
        Some(kind) if *kind > unit.kind => Some(messages::reclassification_misfit(unit.id, parent)),
        Some(_) => None,
    }
}
