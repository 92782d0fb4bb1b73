//! Takes stock of a selection: stages its units and groups as they now stand, and counts them.

use std::collections::{BTreeMap, BTreeSet};

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_core::operation::JobRun;
use chartrier_finding::Finding;
use chartrier_holdings::unit::{Group, Unit, Usage};
use chartrier_policy as policy;
use chartrier_policy::Caller;
use chartrier_ports::{Fault, GroupId, Key, ObjectId, UnitId};
use chartrier_seda::{Dialect, Element, SedaVersion};
use serde::{Deserialize, Serialize};

use super::PackageKind;
use super::request::Request;
use crate::messages;
use crate::request::select_at_most;

const INVENTORY: &str = "inventory.json";
const NEWEST: SedaVersion = SedaVersion::V2_3;
const MOST_UNITS: u64 = 1_000_000;

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Summary {
    pub(super) units: u64,
    pub(super) groups: u64,
    pub(super) objects: u64,
    pub(super) bytes: u64,
    pub(super) seda_version: SedaVersion,
    /// The first items that the version could not hold as they are.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) warnings: Vec<Finding>,
}

/// The ids of a package's graph. Each list is sorted.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Inventory {
    pub(super) units: Vec<UnitId>,
    /// Those that have no parent in the package.
    pub(super) roots: Vec<UnitId>,
    pub(super) children: BTreeMap<UnitId, Vec<UnitId>>,
    /// Those that have an object of the chosen usages.
    pub(super) groups: BTreeSet<GroupId>,
    pub(super) objects: BTreeSet<ObjectId>,
    pub(super) agencies: BTreeSet<String>,
    pub(super) unit_batches: Vec<Key>,
    pub(super) group_batches: Vec<Key>,
    pub(super) summary: Summary,
}

impl Inventory {
    pub(super) async fn of(run: &JobRun) -> Result<Self, Fault> {
        run.core.get_json(&run.staged(INVENTORY)).await
    }

    pub(super) async fn take(run: &JobRun, request: &Request) -> Result<()> {
        let caller = policy::caller_of(&run.core, &run.origin).await?;
        let units = select_at_most(&caller, &request.selection, MOST_UNITS).await?;
        if units.is_empty() {
            return Err(messages::disposal_nothing_selected().at_field("dslRequest").into());
        }
        let mut inventory = Self { units, ..Self::default() };
        let (groups, version) = inventory.stage_units(run, request.kind).await?;
        inventory.stage_groups(run, &groups, &usages(&caller, request)).await?;
        inventory.summary.units = inventory.units.len() as u64;
        inventory.summary.seda_version = request.version.unwrap_or(version);
        let limit = run.core.settings().limits.package_bytes;
        let (bytes, most) =
            (inventory.summary.bytes, request.most_bytes.unwrap_or(limit).min(limit));
        if bytes > most {
            return Err(messages::export_too_large(bytes, most).into());
        }
        Ok(inventory.save(run).await?)
    }

    pub(super) async fn save(&self, run: &JobRun) -> Result<(), Fault> {
        run.core.put_json(run.staged(INVENTORY), self).await
    }

    pub(super) fn has_unit(&self, id: &UnitId) -> bool {
        self.units.binary_search(id).is_ok()
    }

    /// Returns the groups that the units use, and the version of SEDA that suits them.
    async fn stage_units(
        &mut self,
        run: &JobRun,
        kind: PackageKind,
    ) -> Result<(Vec<GroupId>, SedaVersion)> {
        let (mut groups, mut latest) = (BTreeSet::new(), SedaVersion::V2_1);
        let mut suits_newest = kind == PackageKind::Delivery;
        for (batch, ids) in self.units.clone().chunks(BATCH).enumerate() {
            let mut units: Vec<Unit> = run.core.load(run.tenant(), ids).await?;
            for unit in &units {
                let mut parents = unit.lineage.parents.clone();
                parents.retain(|parent| self.has_unit(parent));
                self.roots.extend(parents.is_empty().then_some(unit.id));
                for parent in parents {
                    self.children.entry(parent).or_default().push(unit.id);
                }
                self.agencies.extend(unit.agency.clone());
                groups.extend(unit.group);
                latest = latest.max(unit.seda_version);
                suits_newest &= !has_dropped_field(unit);
            }
            if kind == PackageKind::Transfer {
                super::inherited_rules::carry_over(run, &mut units, self).await?;
            }
            let key = run.staged(format_args!("units-{batch}"));
            run.core.put_json(key.clone(), &units).await?;
            self.unit_batches.push(key);
        }
        Ok((groups.into_iter().collect(), if suits_newest { NEWEST } else { latest }))
    }

    async fn stage_groups(
        &mut self,
        run: &JobRun,
        ids: &[GroupId],
        usages: &[Usage],
    ) -> Result<()> {
        for (batch, ids) in ids.chunks(BATCH).enumerate() {
            let mut groups: Vec<Group> = run.core.load(run.tenant(), ids).await?;
            groups.retain_mut(|group| {
                group.objects.retain(|object| usages.contains(&object.usage));
                !group.objects.is_empty()
            });
            self.groups.extend(groups.iter().map(|group| group.id));
            for object in groups.iter().flat_map(|group| &group.objects) {
                self.objects.insert(object.id);
                self.summary.bytes += object.file.as_ref().map_or(0, |file| file.size);
            }
            let key = run.staged(format_args!("groups-{batch}"));
            run.core.put_json(key.clone(), &groups).await?;
            self.group_batches.push(key);
        }
        self.summary.groups = self.groups.len() as u64;
        self.summary.objects = self.objects.len() as u64;
        Ok(())
    }
}

/// Whether a unit uses an element of its own version that the newest has no more, as `Signature`.
fn has_dropped_field(unit: &Unit) -> bool {
    let has = |version, name: &str| {
        Element::unit(version, Dialect::Vitam)
            .child("Content")
            .and_then(|it| it.child(name))
            .is_some()
    };
    unit.content.keys().any(|name| !has(NEWEST, name) && has(unit.seda_version, name))
}

fn usages(caller: &Caller, request: &Request) -> Vec<Usage> {
    let asked = |usage: &Usage| request.usages.as_ref().is_none_or(|asked| asked.contains(usage));
    Usage::ALL.into_iter().filter(|usage| asked(usage) && caller.read().has_usage(*usage)).collect()
}
