//! Some units with all their ancestors, read once to work out the rules of each.

use std::collections::{BTreeSet, HashMap, HashSet};

use chartrier_core::Core;
use chartrier_core::commit::{BATCH, Table};
use chartrier_core::store::decode;
use chartrier_ports::{Fault, Tenant, UnitId};
use chartrier_seda::{Management, Rule};
use serde::Deserialize;

use super::InheritedRules;
use crate::description::end_of;
use crate::referential::{self, List, ManagementRule};
use crate::unit::{Lineage, Unit};

/// What inheritance needs of a stored unit.
#[derive(Deserialize)]
pub(crate) struct Heir {
    pub(crate) id: UnitId,
    pub(super) agency: Option<String>,
    #[serde(default)]
    pub(super) management: Management,
    pub(super) lineage: Lineage,
}

impl Heir {
    /// Those that have a record, even if their ingest is not committed yet.
    pub(crate) async fn load(
        core: &Core,
        tenant: Tenant,
        ids: &[UnitId],
    ) -> Result<Vec<Self>, Fault> {
        let mut heirs = Vec::with_capacity(ids.len());
        for ids in ids.chunks(BATCH) {
            let keys: Vec<_> = ids.iter().map(|id| Table::Units.key(tenant, id.as_str())).collect();
            for record in core.records().get(&keys).await?.into_iter().flatten() {
                heirs.push(decode(&record.body, &record.key.partition)?);
            }
        }
        Ok(heirs)
    }

    fn rules_mut(&mut self) -> impl Iterator<Item = &mut Rule> {
        self.management.categories.values_mut().flat_map(|category| &mut category.rules)
    }

    /// Whether both versions of a unit pass on the same rules. End dates are left out, as they
    /// follow from the referential.
    pub(crate) fn bequeaths_as(mut self, mut other: Self) -> bool {
        self.rules_mut().chain(other.rules_mut()).for_each(|rule| rule.end_date = None);
        (self.agency, self.management, self.lineage.parents)
            == (other.agency, other.management, other.lineage.parents)
    }

    /// A new duration counts from its import, before the stored end dates are rewritten.
    fn take_durations(&mut self, referential: &List<ManagementRule>) {
        for rule in self.rules_mut() {
            if let Some(Ok(end)) = referential.get(&rule.rule).map(|it| end_of(rule, it.duration)) {
                rule.end_date = end;
            }
        }
    }
}

pub(crate) struct Family {
    pub(super) heirs: Vec<Heir>,
    ancestors: HashMap<UnitId, InheritedRules>,
    /// The ancestors above which a record is missing.
    incomplete: HashSet<UnitId>,
}

impl Family {
    /// An ancestor that is among `heirs` is taken from there, and any other from the records.
    pub(crate) async fn of(
        core: &Core,
        tenant: Tenant,
        mut heirs: Vec<Heir>,
    ) -> Result<Self, Fault> {
        let above: HashSet<UnitId> =
            heirs.iter().flat_map(|heir| heir.lineage.ancestors.keys().copied()).collect();
        let given: HashSet<UnitId> = heirs.iter().map(|heir| heir.id).collect();
        let wanted: BTreeSet<UnitId> = above.difference(&given).copied().collect();
        let mut loaded = Heir::load(core, tenant, &Vec::from_iter(wanted)).await?;
        let referential = referential::rules(core, tenant).await?;
        loaded.iter_mut().chain(&mut heirs).for_each(|heir| heir.take_durations(&referential));

        let mut graph: Vec<&Heir> = loaded.iter().chain(&heirs).collect();
        graph.retain(|heir| above.contains(&heir.id));
        // A unit lies deeper than any of its parents, by its longest path.
        graph.sort_by_key(|heir| heir.lineage.max_depth);
        let mut family =
            Self { heirs: Vec::new(), ancestors: HashMap::new(), incomplete: HashSet::new() };
        for ancestor in graph {
            if !family.is_complete(ancestor) {
                family.incomplete.insert(ancestor.id);
            }
            family.ancestors.insert(ancestor.id, family.rules_of(ancestor));
        }
        Ok(Self { heirs, ..family })
    }

    pub(crate) async fn of_units(
        core: &Core,
        tenant: Tenant,
        units: &[Unit],
    ) -> Result<Self, Fault> {
        let heir = |unit: &Unit| Heir {
            id: unit.id,
            agency: unit.agency.clone(),
            management: unit.management.clone(),
            lineage: unit.lineage.clone(),
        };
        Self::of(core, tenant, units.iter().map(heir).collect()).await
    }

    pub(super) fn rules_of(&self, heir: &Heir) -> InheritedRules {
        let parents = heir.lineage.parents.iter().filter_map(|id| self.ancestors.get(id));
        InheritedRules::derive(heir, &parents.collect::<Vec<_>>())
    }

    /// `None` if the record of an ancestor is missing, whose rules nobody can tell.
    pub(super) fn sure_rules_of(&self, heir: &Heir) -> Option<InheritedRules> {
        self.is_complete(heir).then(|| self.rules_of(heir))
    }

    fn is_complete(&self, heir: &Heir) -> bool {
        let is_sound = |id| self.ancestors.contains_key(id) && !self.incomplete.contains(id);
        heir.lineage.parents.iter().all(is_sound)
    }

    /// What `make` gives for each unit. Siblings that declare nothing share one result.
    pub(super) fn map<T: Clone>(
        &self,
        make: impl Fn(UnitId, Option<InheritedRules>) -> T,
    ) -> HashMap<UnitId, T> {
        let mut shared = HashMap::new();
        let result = |heir: &Heir| make(heir.id, self.sure_rules_of(heir));
        let mut results = HashMap::with_capacity(self.heirs.len());
        for heir in &self.heirs {
            let made = match heir.management.is_empty() {
                true => shared
                    .entry((&heir.lineage.parents, &heir.agency))
                    .or_insert_with(|| result(heir))
                    .clone(),
                false => result(heir),
            };
            results.insert(heir.id, made);
        }
        results
    }
}
