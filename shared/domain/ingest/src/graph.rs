//! Joins the ids of a manifest into a graph, and checks that graph.

use std::collections::HashSet;

use crate::messages;
use crate::outline::{Name, Named, Outline, Reference};
use crate::task::Task;

/// The most units of a cycle that a message names.
const NAMED_IN_CYCLE: usize = 20;

/// The group that a unit uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Uses {
    Declared(u32),
    Existing(Name),
}

/// Units go by their index in the outline.
pub(crate) struct Graph {
    /// Each a child and a parent, sorted.
    edges: Vec<(u32, u32)>,
    pub(crate) has_children: Vec<bool>,
    /// Every parent before its children. Units in or under a cycle are left out.
    pub(crate) order: Vec<u32>,
    pub(crate) uses: Vec<Option<Uses>>,
}

/// The other ends of the sorted `edges` that start at `unit`.
fn ends(edges: &[(u32, u32)], unit: u32) -> impl Iterator<Item = u32> {
    let start = edges.partition_point(|(from, _)| *from < unit);
    edges[start..].iter().take_while(move |(from, _)| *from == unit).map(|(_, to)| *to)
}

impl Graph {
    pub(crate) fn of(outline: &mut Outline) -> Self {
        outline.verdicts.all_ran(&[
            Task::Package,
            Task::Versions,
            Task::ObjectCount,
            Task::Graph,
            Task::Consistency,
        ]);
        outline.count_files();
        let (edges, count) = (edges(outline), outline.units.len());
        let mut graph = Self {
            edges,
            has_children: vec![false; count],
            order: Vec::new(),
            uses: vec![None; count],
        };
        graph.sort();
        if graph.order.len() < count {
            graph.name_a_cycle(outline);
        }
        if count == 0 {
            outline.refuse(Task::Graph, None, 1, messages::no_unit());
        }
        graph.link_groups(outline);
        graph
    }

    pub(crate) fn parents(&self, unit: u32) -> impl Iterator<Item = u32> {
        ends(&self.edges, unit)
    }

    fn sort(&mut self) {
        let mut downward: Vec<_> =
            self.edges.iter().map(|(child, parent)| (*parent, *child)).collect();
        downward.sort_unstable();
        let mut awaited = vec![0u32; self.uses.len()];
        for (child, parent) in &self.edges {
            awaited[*child as usize] += 1;
            self.has_children[*parent as usize] = true;
        }
        self.order =
            (0..awaited.len() as u32).filter(|unit| awaited[*unit as usize] == 0).collect();
        let mut next = 0;
        while let Some(&parent) = self.order.get(next) {
            next += 1;
            for child in ends(&downward, parent) {
                awaited[child as usize] -= 1;
                if awaited[child as usize] == 0 {
                    self.order.push(child);
                }
            }
        }
    }

    /// Every unit that was left out has a parent that was too, so climbing ends in a cycle.
    fn name_a_cycle(&self, outline: &mut Outline) {
        let sorted: HashSet<_> = self.order.iter().collect();
        let mut climbed = indexmap::IndexSet::new();
        let mut next = (0..self.uses.len() as u32).find(|unit| !sorted.contains(unit));
        while let Some(unit) = next {
            if let (start, false) = climbed.insert_full(unit) {
                let cycle = climbed.iter().skip(start).chain([&unit]).rev().take(NAMED_IN_CYCLE);
                let ids: Vec<_> =
                    cycle.map(|unit| outline.id(outline.units[*unit as usize].name)).collect();
                let (finding, line) =
                    (messages::units_in_cycle(ids.join(" > ")), outline.units[unit as usize].line);
                return outline.refuse(Task::Graph, Some("CHECK_MANIFEST_LOOP"), line, finding);
            }
            next = self.parents(unit).find(|parent| !sorted.contains(parent));
        }
    }

    fn link_groups(&mut self, outline: &mut Outline) {
        let mut is_used = vec![false; outline.groups.len()];
        for (unit, reference) in std::mem::take(&mut outline.references) {
            let (name, line) =
                (outline.units[unit as usize].name, outline.units[unit as usize].line);
            let uses = match reference {
                Reference::Existing(group) => Uses::Existing(group),
                Reference::Declared(target) => match outline.named(target) {
                    Named::Group(group) => Uses::Declared(group),
                    Named::Object(object) => {
                        let group = outline.objects[object as usize].group;
                        let group_name = outline.groups[group as usize].name;
                        // An object that has no group lends its id to the one that is made for it.
                        if outline.settings.strict && group_name != target {
                            let finding = messages::object_named_for_group(
                                outline.id(target),
                                outline.id(group_name),
                            );
                            outline.refuse(
                                Task::Graph,
                                Some("EXISTING_OG_NOT_DECLARED"),
                                line,
                                finding,
                            );
                        }
                        Uses::Declared(group)
                    }
                    _ => {
                        let finding =
                            messages::group_undeclared(outline.id(name), outline.id(target));
                        outline.refuse(Task::Graph, None, line, finding);
                        continue;
                    }
                },
            };
            if let Uses::Declared(group) = uses {
                is_used[group as usize] = true;
            }
            if self.uses[unit as usize].replace(uses).is_some_and(|earlier| earlier != uses) {
                outline.refuse(
                    Task::Graph,
                    None,
                    line,
                    messages::unit_with_two_groups(outline.id(name)),
                );
            }
        }
        for (group, is_used) in is_used.into_iter().enumerate() {
            check_group(outline, group, is_used);
        }
    }
}

fn edges(outline: &mut Outline) -> Vec<(u32, u32)> {
    let mut edges = Vec::with_capacity(outline.links.len());
    for (parent, child, line) in std::mem::take(&mut outline.links) {
        match (parent.map(|parent| outline.named(parent)), outline.follow_links(child)) {
            (Some(Named::Unit(parent)), Named::Unit(child)) => edges.push((child, parent)),
            (_, Named::Unit(_)) => {}
            _ => outline.refuse(
                Task::Graph,
                None,
                line,
                messages::link_to_no_unit(outline.id(child)),
            ),
        }
    }
    edges.sort_unstable();
    edges.dedup();
    edges
}

fn check_group(outline: &mut Outline, index: usize, is_used: bool) {
    let group = &outline.groups[index];
    let (name, line) = (group.name, group.line);
    let mut versions: Vec<_> =
        group.objects.iter().map(|object| outline.objects[*object as usize].version).collect();
    versions.sort_unstable();
    if !group.is_declared || versions.is_empty() {
        outline.refuse(Task::Graph, None, line, messages::group_incomplete(outline.id(name)));
    }
    if let Some([(usage, rank), _]) = versions.windows(2).find(|pair| pair[0] == pair[1]) {
        let finding = messages::version_repeated(outline.id(name), format!("{usage}_{rank}"));
        outline.refuse(Task::Graph, Some("TOO_MANY_VERSION_BY_USAGE"), line, finding);
    }
    if !is_used {
        outline.refuse(
            Task::Consistency,
            Some("CHECK_CONSISTENCY_ORPHAN_OBJECT"),
            line,
            messages::group_orphan(outline.id(name)),
        );
    }
}
