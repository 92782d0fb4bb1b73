//! The links between the loaded units of a transaction. Parents in the archive are left out.

use std::collections::{BTreeSet, HashMap};

use chartrier_core::Result;
use chartrier_holdings::unit::{Lineage, MAX_DEPTH};
use chartrier_ports::UnitId;

use crate::draft::Draft;
use crate::messages;
use crate::staged::StagedUnit;
use crate::workspace::unknown;

pub(crate) struct Tree<'a> {
    draft: &'a Draft,
    children: HashMap<UnitId, Vec<UnitId>>,
    pub(crate) roots: Vec<UnitId>,
    size: usize,
}

impl<'a> Tree<'a> {
    pub(crate) fn of(draft: &'a Draft) -> Self {
        Self::among(draft, draft.units.iter().map(|unit| unit.id))
    }

    /// One unit and its ancestors.
    pub(crate) fn above(draft: &'a Draft, id: UnitId) -> Self {
        let ancestors = Self::among(draft, []).reach(&[id].into(), -i32::MAX);
        Self::among(draft, ancestors.into_iter().chain([id]))
    }

    fn among(draft: &'a Draft, ids: impl IntoIterator<Item = UnitId>) -> Self {
        let mut tree = Self { draft, children: HashMap::new(), roots: Vec::new(), size: 0 };
        for id in ids {
            let parents = tree.parents(id);
            tree.size += 1;
            tree.roots.extend(parents.is_empty().then_some(id));
            for parent in parents {
                tree.children.entry(parent).or_default().push(id);
            }
        }
        tree
    }

    pub(crate) fn lineage(&self, id: UnitId) -> Result<Lineage> {
        Ok(self.lineages()?.of(self.draft, self.draft.unit(id).ok_or_else(|| unknown(id))?))
    }

    pub(crate) fn parents(&self, id: UnitId) -> Vec<UnitId> {
        let parents = self.draft.unit(id).into_iter().flat_map(|unit| &unit.parents);
        parents.copied().filter(|parent| parent.origin() == self.draft.id()).collect()
    }

    pub(crate) fn children(&self, id: UnitId) -> &[UnitId] {
        self.children.get(&id).map_or(&[], Vec::as_slice)
    }

    /// The units within `levels` below `starts`, or above them if it is negative.
    pub(crate) fn reach(&self, starts: &BTreeSet<UnitId>, levels: i32) -> BTreeSet<UnitId> {
        let (mut found, mut level) = (BTreeSet::new(), Vec::from_iter(starts.iter().copied()));
        for _ in 0..levels.unsigned_abs() {
            let next = |id| if levels > 0 { self.children(id).to_vec() } else { self.parents(id) };
            level = level.into_iter().flat_map(next).filter(|id| found.insert(*id)).collect();
            if level.is_empty() {
                break;
            }
        }
        found
    }

    /// Every unit after its parents. Refuses a cycle.
    pub(crate) fn top_down(&self) -> Result<Vec<UnitId>> {
        let (mut order, mut arrived) = (self.roots.clone(), HashMap::<UnitId, usize>::new());
        let mut next = 0;
        while let Some(&parent) = order.get(next) {
            next += 1;
            for &child in self.children(parent) {
                let count = arrived.entry(child).or_default();
                *count += 1;
                order.extend((*count == self.parents(child).len()).then_some(child));
            }
        }
        match order.len() < self.size {
            true => Err(messages::staged_cycle().into()),
            false => Ok(order),
        }
    }

    /// The lineages of the units that have children.
    pub(crate) fn lineages(&self) -> Result<Lineages> {
        let mut lineages = Lineages(HashMap::new());
        let parents = self.top_down()?.into_iter().filter(|id| !self.children(*id).is_empty());
        for unit in parents.filter_map(|id| self.draft.unit(id)) {
            let lineage = lineages.of(self.draft, unit);
            if lineage.max_depth >= MAX_DEPTH {
                return Err(messages::staged_too_deep(MAX_DEPTH).into());
            }
            lineages.0.insert(unit.id, lineage);
        }
        Ok(lineages)
    }
}

pub(crate) struct Lineages(HashMap<UnitId, Lineage>);

impl Lineages {
    pub(crate) fn of(&self, draft: &Draft, unit: &StagedUnit) -> Lineage {
        let parents = unit.parents.iter().filter_map(|id| Some((*id, self.0.get(id)?)));
        Lineage::under(parents, draft.agency_of(unit))
    }
}
