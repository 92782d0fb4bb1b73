//! The rules that apply to a unit: its own, and those that reach it from its ancestors.

mod derive;
mod family;
mod release;
mod render;
mod summary;

use std::collections::BTreeMap;
use std::sync::Arc;

use chartrier_core::Core;
use chartrier_ports::{Fault, Tenant, UnitId};
use chartrier_seda::{Rule, RuleCategory};
use serde_json::Value;

use crate::unit::Unit;

pub(crate) use family::{Family, Heir};
pub(crate) use release::{RULE_IDS, indexed_for_groups, indexed_for_units};
pub use release::{keep_released, released};
pub(crate) use summary::summary_type;
pub use summary::{SUMMARY, VALID, shown_summaries};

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
    let family = Family::of_units(core, tenant, units).await?;
    Ok(family.heirs.iter().map(|heir| family.rules_of(heir)).collect())
}
