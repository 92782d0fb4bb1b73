//! A unit's place in the graph, kept with it so that a subtree is one search.

use std::collections::{BTreeMap, BTreeSet};

use chartrier_ports::UnitId;
use chartrier_query::Filter;
use serde::{Deserialize, Serialize};

/// The most levels from a root to a unit.
pub const MAX_DEPTH: u32 = 1000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Lineage {
    pub parents: Vec<UnitId>,
    /// Each with its shortest distance, a parent's being 1.
    pub ancestors: BTreeMap<UnitId, u32>,
    /// The unit's originating agency and those of its ancestors.
    pub agencies: BTreeSet<String>,
    /// A root is at depth 1.
    pub min_depth: u32,
    pub max_depth: u32,
}

impl Lineage {
    /// The lineage of a unit of `agency` under these parents.
    #[doc(hidden)]
    pub fn under<'a>(
        parents: impl IntoIterator<Item = (UnitId, &'a Lineage)>,
        agency: Option<&str>,
    ) -> Self {
        let mut lineage =
            Self { agencies: agency.map(str::to_owned).into_iter().collect(), ..Self::default() };
        let mut shallowest = None;
        for (id, parent) in parents {
            if lineage.ancestors.insert(id, 1) != Some(1) {
                lineage.parents.push(id);
            }
            for (&ancestor, &distance) in &parent.ancestors {
                let known = lineage.ancestors.entry(ancestor).or_insert(u32::MAX);
                *known = (distance + 1).min(*known);
            }
            lineage.agencies.extend(parent.agencies.iter().cloned());
            shallowest = Some(parent.min_depth.min(shallowest.unwrap_or(u32::MAX)));
            lineage.max_depth = lineage.max_depth.max(parent.max_depth);
        }
        lineage.min_depth = shallowest.unwrap_or(0) + 1;
        lineage.max_depth += 1;
        lineage
    }

    /// The values of the indexed field `#lineage`.
    pub(super) fn distance_terms(&self) -> Vec<String> {
        self.ancestors.iter().map(|(id, distance)| term(id.as_str(), *distance)).collect()
    }

    /// Finds the units that lie at most `levels` below one of `ids`.
    #[doc(hidden)]
    pub fn below(ids: &[String], levels: u32) -> Filter {
        if levels == 1 {
            Filter::keywords("#unitups", ids)
        } else if levels >= MAX_DEPTH {
            Filter::keywords("#allunitups", ids)
        } else if ids.len() <= 100 {
            let within =
                |id: &String| Filter::keyword_range("#lineage", &*term(id, 1)..=&*term(id, levels));
            Filter::any(ids.iter().map(within))
        } else {
            let each = ids.iter().flat_map(|id| (1..=levels).map(move |level| term(id, level)));
            Filter::keywords("#lineage", each)
        }
    }
}

fn term(id: &str, distance: u32) -> String {
    format!("{id}:{distance:04}")
}

#[cfg(test)]
mod tests {
    use chartrier_ports::OperationId;

    use super::*;

    #[test]
    fn a_unit_with_two_paths_keeps_the_shortest_distance_and_both_depths() {
        let operation = OperationId::generate();
        let (top, middle) = (UnitId::at(operation, 0), UnitId::at(operation, 1));
        let root = Lineage::under([], Some("A"));
        let child = Lineage::under([(top, &root)], Some("B"));
        let leaf = Lineage::under([(middle, &child), (top, &root)], None);
        assert_eq!((root.min_depth, root.max_depth), (1, 1));
        assert_eq!((leaf.min_depth, leaf.max_depth), (2, 3));
        assert_eq!(leaf.ancestors, [(top, 1), (middle, 1)].into());
        assert_eq!(leaf.agencies, ["A".into(), "B".into()].into());
    }
}
