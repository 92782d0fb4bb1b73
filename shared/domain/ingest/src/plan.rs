//! Gives each unit its place and each group its units, and cuts both into batches.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use chartrier_container::{Entry, Package};
use chartrier_core::commit::BATCH;
use chartrier_holdings::unit::{Lineage, MAX_DEPTH};
use chartrier_ports::{Fault, GroupId, ObjectId, UnitId};
use serde::{Deserialize, Serialize};

use crate::attachment::Anchors;
use crate::batch::Batch;
use crate::graph::{Graph, Uses};
use crate::outline::{GroupNode, Name, Named, Outline};
use crate::spool::{ItemKind, Location};
use crate::task::Task;
use crate::{Transfer, messages};

/// Small enough for the cores to share a package of a few large files.
pub(crate) const BATCH_BYTES: u64 = 64 << 20;
/// The most ancestors that the units of one package may have, all added up.
pub(crate) const MOST_ANCESTORS: usize = 50_000_000;

/// Cuts items into runs, given the number of files and of bytes that each holds.
pub(crate) fn cut<T>(items: &[T], size_of_item: impl Fn(&T) -> (usize, u64)) -> Vec<&[T]> {
    let (mut files, mut bytes) = (0, 0);
    let is_full = |item: &T| {
        let weight = size_of_item(item);
        (files, bytes) = (files + weight.0.max(1), bytes + weight.1);
        let is_full = files >= BATCH || bytes >= BATCH_BYTES;
        if is_full {
            (files, bytes) = (0, 0);
        }
        is_full
    };
    items.split_inclusive(is_full).collect()
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Plan<T> {
    pub(crate) items: Vec<T>,
    /// Those of the parents that the items name.
    lineages: BTreeMap<UnitId, Lineage>,
    /// The ids that the archive gives to what the descriptions cite.
    pub(crate) citations: HashMap<String, String>,
}

impl<T> Plan<T> {
    pub(crate) fn lineage_under(&self, parents: &[UnitId], agency: Option<&str>) -> Lineage {
        lineage_under(&self.lineages, parents, agency)
    }
}

fn lineage_under(
    known: &BTreeMap<UnitId, Lineage>,
    parents: &[UnitId],
    agency: Option<&str>,
) -> Lineage {
    Lineage::under(parents.iter().filter_map(|id| Some((*id, known.get(id)?))), agency)
}

#[derive(Serialize, Deserialize)]
pub(crate) struct PlannedUnit {
    pub(crate) id: UnitId,
    #[serde(rename = "spot")]
    pub(crate) location: Location,
    pub(crate) parents: Vec<UnitId>,
    pub(crate) group: Option<GroupId>,
    /// Whether no new unit is above it.
    pub(crate) is_root: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct PlannedGroup {
    pub(crate) id: GroupId,
    /// Its id in the manifest.
    pub(crate) name: String,
    pub(crate) logbook: Option<Location>,
    /// The new units that use it, each with its parents.
    pub(crate) units: Vec<(UnitId, Vec<UnitId>)>,
    pub(crate) objects: Vec<(ObjectId, Location, Option<Entry>)>,
}

pub(crate) struct Planner<'a> {
    transfer: &'a Transfer,
    graph: &'a Graph,
    anchors: &'a Anchors,
    unit_ids: Vec<UnitId>,
    group_ids: Vec<GroupId>,
    lineages: BTreeMap<UnitId, Lineage>,
}

impl<'a> Planner<'a> {
    /// Refuses a graph that is too deep or too dense.
    pub(crate) fn new(
        transfer: &'a Transfer,
        outline: &mut Outline,
        graph: &'a Graph,
        anchors: &'a Anchors,
    ) -> Self {
        let units = outline.units.iter().zip(0..);
        let unit_ids = units.map(|(unit, index)| {
            anchors
                .units
                .get(&index)
                .copied()
                .unwrap_or(UnitId::at(transfer.id(), unit.position.into()))
        });
        let mut new_ids = (0..).map(|position| GroupId::at(transfer.id(), position));
        let group_ids = (0..outline.groups.len() as u32).filter_map(|index| {
            anchors.extended_groups.get(&index).copied().or_else(|| new_ids.next())
        });
        let (unit_ids, group_ids) = (unit_ids.collect(), group_ids.collect());
        let mut planner = Self {
            transfer,
            graph,
            anchors,
            unit_ids,
            group_ids,
            lineages: anchors.lineages.clone(),
        };
        planner.trace_lineages(outline);
        planner
    }

    fn is_new(&self, unit: u32) -> bool {
        !self.anchors.units.contains_key(&unit)
    }

    fn parents(&self, unit: u32) -> Vec<UnitId> {
        let parents: Vec<_> =
            self.graph.parents(unit).map(|parent| self.unit_ids[parent as usize]).collect();
        if parents.is_empty() { self.anchors.top.into_iter().collect() } else { parents }
    }

    /// Keeps only those of the units that have children.
    fn trace_lineages(&mut self, outline: &mut Outline) {
        let mut ancestors = 0;
        for &unit in self.graph.order.iter().filter(|unit| !self.anchors.units.contains_key(unit)) {
            let parents = self.parents(unit);
            let above = || parents.iter().filter_map(|parent| self.lineages.get(parent));
            ancestors += above().map(|parent| parent.ancestors.len() + 1).sum::<usize>();
            let node = &outline.units[unit as usize];
            if above().any(|parent| parent.max_depth >= MAX_DEPTH) {
                return outline.refuse(
                    Task::Graph,
                    None,
                    node.line,
                    messages::tree_too_deep(outline.id(node.name), MAX_DEPTH),
                );
            }
            if ancestors > MOST_ANCESTORS {
                return outline.refuse(
                    Task::Graph,
                    None,
                    node.line,
                    messages::graph_too_dense(MOST_ANCESTORS),
                );
            }
            if self.graph.has_children[unit as usize] {
                let lineage = lineage_under(&self.lineages, &parents, self.transfer.agency());
                self.lineages.insert(self.unit_ids[unit as usize], lineage);
            }
        }
    }

    fn group_of(&self, unit: u32) -> Option<GroupId> {
        match self.graph.uses[unit as usize]? {
            Uses::Declared(group) => Some(self.group_ids[group as usize]),
            Uses::Existing(name) => self.anchors.named_groups.get(&name).copied(),
        }
    }

    fn system_id(&self, outline: &Outline, name: Name) -> Option<String> {
        match outline.named(name) {
            Named::Unit(unit) => Some(self.unit_ids[unit as usize].to_string()),
            Named::Group(group) => Some(self.group_ids[group as usize].to_string()),
            Named::Object(object) => {
                Some(ObjectId::at(self.transfer.id(), object.into()).to_string())
            }
            Named::Nothing | Named::Link(_) => None,
        }
    }

    fn citations(
        &self,
        outline: &Outline,
        item_kind: ItemKind,
        pages: BTreeSet<u32>,
    ) -> HashMap<String, String> {
        let cited = pages
            .into_iter()
            .filter_map(|page| outline.citations.get(&(item_kind, page)))
            .flatten();
        cited
            .filter_map(|name| Some((outline.id(*name).into(), self.system_id(outline, *name)?)))
            .collect()
    }

    async fn stage<T: Serialize + Sync>(
        &self,
        batch: Batch,
        items: Vec<T>,
        parents: Vec<UnitId>,
        citations: HashMap<String, String>,
    ) -> Result<(), Fault> {
        let parents: BTreeSet<_> = parents.into_iter().collect();
        let lineages = parents
            .into_iter()
            .filter_map(|id| Some((id, self.lineages.get(&id)?.clone())))
            .collect();
        self.transfer
            .core
            .put_json(self.transfer.plan_key(batch), &Plan { items, lineages, citations })
            .await
    }

    /// One batch for each page of descriptions. Returns their number.
    pub(crate) async fn stage_units(&self, outline: &Outline<'_>) -> Result<u32, Fault> {
        let indexes: Vec<u32> = (0..outline.units.len() as u32).collect();
        let location = |unit: &u32| outline.units[*unit as usize].location;
        let pages: Vec<_> =
            indexes.chunk_by(|one, other| location(one).page == location(other).page).collect();
        for (units, page) in pages.iter().zip(0..) {
            let planned = |unit: &u32| PlannedUnit {
                id: self.unit_ids[*unit as usize],
                location: location(unit),
                parents: if self.is_new(*unit) { self.parents(*unit) } else { Vec::new() },
                group: self.group_of(*unit),
                is_root: !self.graph.parents(*unit).any(|parent| self.is_new(parent)),
            };
            let items: Vec<_> = units.iter().map(planned).collect();
            let parents = items.iter().flat_map(|unit| unit.parents.iter().copied()).collect();
            let citations = self.citations(outline, ItemKind::Units, [page].into());
            self.stage(Batch::Units(page), items, parents, citations).await?;
        }
        Ok(pages.len() as u32)
    }

    /// New groups come first, so that their stored batches are numbered without a gap.
    pub(crate) async fn stage_groups(
        &self,
        outline: &Outline<'_>,
        package: &Package,
    ) -> Result<u32, Fault> {
        let new_units = (0..outline.units.len() as u32).filter(|unit| self.is_new(*unit));
        let mut users: Vec<_> =
            new_units.filter_map(|unit| Some((self.group_of(unit)?, unit))).collect();
        users.sort_unstable();
        let declared = outline
            .groups
            .iter()
            .zip(&self.group_ids)
            .map(|(node, id)| (*id, node.name, Some(node)));
        let mut groups: Vec<_> = declared
            .chain(self.anchors.named_groups.iter().map(|(name, id)| (*id, *name, None)))
            .collect();
        groups.sort_by_key(|(id, name, _)| (id.origin() != self.transfer.id(), *id, *name));
        let members =
            |node: Option<&GroupNode>| node.map(|node| node.objects.clone()).unwrap_or_default();
        let batches = cut(&groups, |(.., node)| {
            let objects = members(*node);
            (
                objects.len(),
                objects.iter().map(|object| outline.objects[*object as usize].size).sum(),
            )
        });
        for (groups, number) in batches.iter().zip(0..) {
            let planned = |&(id, name, node): &(GroupId, Name, Option<&GroupNode>)| {
                let own = users[users.partition_point(|(group, _)| *group < id)..]
                    .iter()
                    .take_while(|(group, _)| *group == id);
                let object = |index: u32| {
                    let object = &outline.objects[index as usize];
                    (
                        ObjectId::at(self.transfer.id(), index.into()),
                        object.location,
                        object.file.map(|file| package.content()[file as usize].clone()),
                    )
                };
                PlannedGroup {
                    id,
                    name: outline.id(name).into(),
                    logbook: node.and_then(|node| node.logbook),
                    units: own
                        .map(|(_, unit)| (self.unit_ids[*unit as usize], self.parents(*unit)))
                        .collect(),
                    objects: members(node).into_iter().map(object).collect(),
                }
            };
            let items: Vec<_> = groups.iter().map(planned).collect();
            let parents = items
                .iter()
                .flat_map(|group| &group.units)
                .flat_map(|(_, parents)| parents.iter().copied())
                .collect();
            let locations = items
                .iter()
                .flat_map(|group| group.objects.iter().map(|object| object.1).chain(group.logbook));
            let citations = self.citations(
                outline,
                ItemKind::Objects,
                locations.map(|location| location.page).collect(),
            );
            self.stage(Batch::Groups(number), items, parents, citations).await?;
        }
        Ok(batches.len() as u32)
    }
}
