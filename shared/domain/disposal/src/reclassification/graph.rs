//! The links of the units that a reclassification affects, and the lineages that follow from them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use chartrier_holdings::unit::Lineage;
use chartrier_ports::UnitId;

struct Node {
    parents: Vec<UnitId>,
    agency: Option<String>,
}

/// The moved units and all their descendants, with the parents that they are to have.
#[derive(Default)]
pub(super) struct Graph {
    nodes: BTreeMap<UnitId, Node>,
    /// Kept for parents only: a leaf's lineage is made when it is asked for.
    lineages: HashMap<UnitId, Lineage>,
}

impl Graph {
    pub(super) fn add(&mut self, id: UnitId, parents: Vec<UnitId>, agency: Option<String>) {
        self.nodes.insert(id, Node { parents, agency });
    }

    /// The parents that do not move. Each must be given to [`Graph::anchor`].
    pub(super) fn outside_parents(&self) -> Vec<UnitId> {
        let parents = self.nodes.values().flat_map(|node| &node.parents).copied();
        let outside: BTreeSet<_> = parents.filter(|id| !self.nodes.contains_key(id)).collect();
        outside.into_iter().collect()
    }

    pub(super) fn anchor(&mut self, id: UnitId, lineage: Lineage) {
        self.lineages.insert(id, lineage);
    }

    /// Works the lineages out from the top down, or returns the units of a cycle.
    pub(super) fn resolve(&mut self) -> Result<(), Vec<UnitId>> {
        let mut children: HashMap<UnitId, Vec<UnitId>> = HashMap::new();
        let mut awaited: BTreeMap<UnitId, usize> = BTreeMap::new();
        let mut ready = Vec::new();
        for (&id, node) in &self.nodes {
            for parent in node.parents.iter().filter(|parent| self.nodes.contains_key(parent)) {
                children.entry(*parent).or_default().push(id);
                *awaited.entry(id).or_default() += 1;
            }
            if !awaited.contains_key(&id) {
                ready.push(id);
            }
        }
        while let Some(id) = ready.pop() {
            let Some(below) = children.remove(&id) else { continue };
            self.lineages.extend(self.lineage(id).map(|lineage| (id, lineage)));
            for child in below {
                match awaited.remove(&child) {
                    Some(left @ 2..) => drop(awaited.insert(child, left - 1)),
                    _ => ready.push(child),
                }
            }
        }
        if awaited.is_empty() { Ok(()) } else { Err(self.cycle_among(&awaited)) }
    }

    /// Each unit that still waits has a parent that does, so going up must come round.
    fn cycle_among(&self, waiting: &BTreeMap<UnitId, usize>) -> Vec<UnitId> {
        let (mut path, mut places) = (Vec::new(), HashMap::new());
        let mut next = waiting.keys().next().copied();
        while let Some(id) = next {
            if let Some(start) = places.insert(id, path.len()) {
                return path.split_off(start);
            }
            path.push(id);
            let parents = self.nodes.get(&id).into_iter().flat_map(|node| &node.parents);
            next = parents.copied().find(|parent| waiting.contains_key(parent));
        }
        path
    }

    /// The new lineage of an affected unit, once the graph is resolved.
    pub(super) fn lineage(&self, id: UnitId) -> Option<Lineage> {
        let node = self.nodes.get(&id)?;
        let parents = node.parents.iter().filter_map(|id| Some((*id, self.lineages.get(id)?)));
        Some(Lineage::under(parents, node.agency.as_deref()))
    }
}
