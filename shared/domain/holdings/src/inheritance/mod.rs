//! The rules that apply to a unit: its own, and those that reach it from its ancestors.

mod derive;
mod ends;
mod render;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use chartrier_core::Core;
use chartrier_ports::{Fault, Tenant, UnitId};
use chartrier_seda::{Rule, RuleCategory};
use serde_json::Value;

use crate::unit::Unit;

pub use ends::NEVER;
pub(crate) use ends::rule_ends;

#[derive(Clone, Debug, Default)]
pub struct InheritedRules {
    pub global: Vec<Inherited<Property>>,
    /// All seven.
    pub categories: BTreeMap<RuleCategory, InheritedCategory>,
}

#[derive(Clone, Debug, Default)]
pub struct InheritedCategory {
    pub rules: Vec<Inherited<Rule>>,
    pub properties: Vec<Inherited<Property>>,
}

/// A rule or a property, and where it comes from.
#[derive(Clone, Debug)]
pub struct Inherited<T> {
    /// The unit that declares it.
    pub unit: UnitId,
    pub agency: Option<Arc<str>>,
    pub value: Arc<T>,
    /// At least one through each parent that passes it on.
    pub paths: Vec<Path>,
    /// Whether there are more paths than those listed.
    more_paths: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Property {
    pub name: &'static str,
    pub value: Value,
}

/// A way from a unit up to an ancestor. Children share their parents' paths.
#[derive(Clone, Debug)]
pub struct Path(Arc<(UnitId, Option<Path>)>);

impl Path {
    pub fn units(&self) -> impl Iterator<Item = UnitId> {
        std::iter::successors(Some(self), |path| path.0.1.as_ref()).map(|path| path.0.0)
    }
}

/// The rules of each of `units`, in order. Each ancestor is read and worked out once.
pub async fn inherited_rules(
    core: &Core,
    tenant: Tenant,
    units: &[Unit],
) -> Result<Vec<InheritedRules>, Fault> {
    let given: HashSet<UnitId> = units.iter().map(|unit| unit.id).collect();
    let wanted: BTreeSet<UnitId> =
        units.iter().flat_map(|unit| unit.lineage.ancestors.keys().copied()).collect();
    let wanted: Vec<UnitId> = wanted.into_iter().filter(|id| !given.contains(id)).collect();
    let ancestors: Vec<Unit> = core.load(tenant, &wanted).await?;
    let mut graph: Vec<&Unit> = ancestors.iter().chain(units).collect();
    // A unit lies deeper than any of its parents, by its longest path.
    graph.sort_by_key(|unit| unit.lineage.max_depth);
    let mut known: HashMap<UnitId, InheritedRules> = HashMap::with_capacity(graph.len());
    for unit in graph {
        let parents: Vec<_> = unit.lineage.parents.iter().filter_map(|id| known.get(id)).collect();
        known.insert(unit.id, InheritedRules::derive(unit, &parents));
    }
    Ok(units.iter().map(|unit| known[&unit.id].clone()).collect())
}
