//! The rules that apply to a unit: its own, and those that reach it from its ancestors.

mod derive;
mod ends;
mod render;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use chartrier_ports::{Fault, Tenant, UnitId};
use chartrier_seda::{Rule, RuleCategory};
use serde_json::Value;

use crate::Archive;
use crate::unit::Unit;
pub(crate) use ends::{NEVER, rule_ends};

#[derive(Clone, Debug, Default)]
pub(crate) struct InheritedRules {
    pub(crate) global: Vec<Inherited<Property>>,
    /// All seven.
    pub(crate) categories: BTreeMap<RuleCategory, InheritedCategory>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct InheritedCategory {
    pub(crate) rules: Vec<Inherited<Rule>>,
    pub(crate) properties: Vec<Inherited<Property>>,
}

/// A rule or a property, and where it comes from.
#[derive(Clone, Debug)]
pub(crate) struct Inherited<T> {
    /// The unit that declares it.
    pub(crate) unit: UnitId,
    pub(crate) agency: Option<Arc<str>>,
    pub(crate) value: Arc<T>,
    /// At least one through each parent that passes it on.
    pub(crate) paths: Vec<Path>,
    /// Whether there are more paths than those listed.
    more_paths: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Property {
    pub(crate) name: &'static str,
    pub(crate) value: Value,
}

/// A way from a unit up to an ancestor. Children share their parents' paths.
#[derive(Clone, Debug)]
pub(crate) struct Path(Arc<(UnitId, Option<Path>)>);

impl Path {
    pub(crate) fn units(&self) -> impl Iterator<Item = UnitId> {
        std::iter::successors(Some(self), |path| path.0.1.as_ref()).map(|path| path.0.0)
    }
}

/// The rules of each of `units`, in order. Each ancestor is read and worked out once.
pub(crate) async fn inherited_rules(
    archive: &Archive,
    tenant: Tenant,
    units: &[Unit],
) -> Result<Vec<InheritedRules>, Fault> {
    let given: HashSet<UnitId> = units.iter().map(|unit| unit.id).collect();
    let wanted: BTreeSet<UnitId> =
        units.iter().flat_map(|unit| unit.lineage.ancestors.keys().copied()).collect();
    let wanted: Vec<UnitId> = wanted.into_iter().filter(|id| !given.contains(id)).collect();
    let ancestors: Vec<Unit> = archive.load(tenant, &wanted).await?;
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
