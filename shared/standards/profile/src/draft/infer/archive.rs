use std::collections::{BTreeSet, HashMap};
use std::io::Read;

use chartrier_finding::Finding;
use chartrier_seda::SedaVersion;

use super::order;
use crate::draft::model::{Model, Place};
use crate::draft::node::{Node, Role};
use crate::draft::{Draft, Kind};
use crate::field::{Cardinality, Field};
use crate::limits::{MAX_DRAFT_DEPTH, MAX_DRAFT_NODES};
use crate::messages;
use crate::xml::{self, Event, Events, Name, Tag};
use crate::xsd::Datatype;

/// All that was seen of the elements, or attributes, at one path.
#[derive(Default)]
struct Seen {
    node: Node,
    place: Option<Place>,
    /// The types that the model gives it, for as long as every value has one of them.
    datatypes: Vec<Datatype>,
    count: u64,
    /// The number of parents that had it, and the last of them.
    parents: u64,
    last_parent: u64,
    has_text: bool,
    attributes: Vec<usize>,
    children: Vec<usize>,
    /// Its rank among its parent's children; and, by rank, which of its own came just before which.
    rank: usize,
    order: BTreeSet<(usize, usize)>,
}

struct Open {
    seen: usize,
    previous_child: Option<usize>,
    text: String,
}

struct Survey {
    model: Model,
    version: SedaVersion,
    all: Vec<Seen>,
    index: HashMap<(usize, bool, Name), usize>,
    open: Vec<Open>,
}

pub(in crate::draft) fn archive(manifest: impl Read, custom: &[Field]) -> Result<Draft, Finding> {
    let mut events = Events::new(manifest, MAX_DRAFT_DEPTH);
    let root = loop {
        match events.next()?.ok_or_else(messages::xml_cut_short)? {
            Event::Start(tag) => break tag,
            _ => continue,
        }
    };
    let version = SedaVersion::from_namespace(&root.name.namespace)
        .filter(|_| root.name.local == "ArchiveTransfer");
    let version = version.ok_or_else(|| messages::draft_not_a_manifest(&root.name.local))?;
    let model = Model::new(Kind::Archive, version, custom);
    let top = Seen {
        node: Node::new(Role::Element, &root.name.local),
        place: Some(model.root()),
        ..Seen::default()
    };
    let mut survey =
        Survey { model, version, all: vec![top], index: HashMap::new(), open: Vec::new() };
    survey.enter(0, &root)?;
    while let Some(event) = events.next()? {
        survey.feed(event)?;
    }
    let mut root = survey.node(0);
    allow_naming(&mut root);
    Ok(Draft::new(Kind::Archive, version, root))
}

/// A manifest that follows the profile will name it, which the one it was drafted from may not do.
fn allow_naming(root: &mut Node) {
    const NAME: &str = "ArchivalProfile";
    let package = root.children.iter_mut().find(|child| child.name == "DataObjectPackage");
    let metadata = package.and_then(|package| {
        package.children.iter_mut().find(|child| child.name == "ManagementMetadata")
    });
    if let Some(metadata) =
        metadata.filter(|metadata| metadata.children.iter().all(|child| child.name != NAME))
    {
        let naming = Node {
            cardinality: Cardinality::One,
            types: vec!["token".into()],
            ..Node::new(Role::Element, NAME)
        };
        metadata.types.clear();
        metadata.children.insert(0, naming);
    }
}

impl Survey {
    fn feed(&mut self, event: Event) -> Result<(), Finding> {
        let Some(parent) = self.open.last_mut() else { return Ok(()) };
        match event {
            Event::Start(tag) => {
                let (seen, previous) = (parent.seen, parent.previous_child);
                let child = self.meet(seen, Role::Element, &tag.name)?;
                let rank = self.all[child].rank;
                self.all[seen].order.extend(previous.map(|previous| (previous, rank)));
                self.open
                    .last_mut()
                    .into_iter()
                    .for_each(|parent| parent.previous_child = Some(rank));
                self.enter(child, &tag)?;
            }
            Event::Text(text) => parent.text += &text,
            Event::End => {
                self.all[parent.seen].note_text(&parent.text);
                self.open.pop();
            }
            Event::Comment(_) => {}
        }
        Ok(())
    }

    fn enter(&mut self, seen: usize, tag: &Tag) -> Result<(), Finding> {
        self.all[seen].count += 1;
        for attribute in &tag.attributes {
            let index = self.meet(seen, Role::Attribute, &attribute.name)?;
            self.all[index].count += 1;
            self.all[index].note_text(&attribute.value);
        }
        self.open.push(Open { seen, previous_child: None, text: String::new() });
        Ok(())
    }

    fn meet(&mut self, parent: usize, role: Role, name: &Name) -> Result<usize, Finding> {
        let index = *self
            .index
            .entry((parent, role == Role::Element, name.clone()))
            .or_insert(self.all.len());
        if index >= MAX_DRAFT_NODES {
            return Err(messages::draft_too_varied(MAX_DRAFT_NODES));
        }
        if index == self.all.len() {
            self.add(parent, role, name);
        }
        let instance = self.all[parent].count;
        let seen = &mut self.all[index];
        seen.parents += u64::from(std::mem::replace(&mut seen.last_parent, instance) != instance);
        Ok(index)
    }

    fn add(&mut self, parent: usize, role: Role, name: &Name) {
        let (name, namespace) = xml::short_name(
            name,
            if role == Role::Element { self.version.namespace() } else { "" },
        );
        let (index, holder) = (self.all.len(), &mut self.all[parent]);
        let place = holder
            .place
            .filter(|_| namespace.is_none())
            .and_then(|place| self.model.child(place, role, &name));
        let types =
            place.map(|place| self.model.offer(place).node.types.as_slice()).unwrap_or_default();
        let datatypes = types.iter().filter_map(|kind| Datatype::new(kind, &[]).ok()).collect();
        let siblings =
            if role == Role::Element { &mut holder.children } else { &mut holder.attributes };
        let rank = siblings.len();
        siblings.push(index);
        self.all.push(Seen {
            node: Node { namespace, ..Node::new(role, name) },
            place,
            datatypes,
            rank,
            ..Seen::default()
        });
    }

    /// The ranks of the children that the model knows, in the model's order.
    fn seda_order(&self, seen: &Seen) -> Vec<usize> {
        let offers = seen.place.into_iter().flat_map(|place| &self.model.offer(place).children);
        let names = offers.map(|offer| &self.model.offer(*offer).node.name);
        names
            .filter_map(|name| {
                seen.children.iter().position(|child| self.all[*child].node.name == *name)
            })
            .collect()
    }

    fn node(&self, index: usize) -> Node {
        let seen = &self.all[index];
        let counted = |index: &usize| {
            let child = &self.all[*index];
            let cardinality =
                Cardinality::new(child.parents == seen.count, child.count > child.parents);
            Node { cardinality, ..self.node(*index) }
        };
        let mut node =
            Node { children: seen.attributes.iter().map(counted).collect(), ..seen.node.clone() };
        let is_container =
            seen.place.is_some_and(|place| self.model.offer(place).node.types.is_empty());
        if seen.children.is_empty() && (seen.has_text || !is_container) {
            node.types = seen.datatypes.iter().map(|datatype| datatype.name().into()).collect();
            node.types.extend(seen.datatypes.is_empty().then(|| "string".into()));
        } else if seen.has_text {
            let text = Node { xml: "<rng:text/>".into(), ..Node::new(Role::Kept, "text") };
            node.children
                .push(any_order(seen.children.iter().map(counted).chain([text]).collect()));
        } else {
            for run in order::runs(seen.children.len(), &seen.order, &self.seda_order(seen)) {
                let nodes: Vec<Node> =
                    run.iter().map(|rank| counted(&seen.children[*rank])).collect();
                node.children.extend(if nodes.len() == 1 { nodes } else { vec![any_order(nodes)] });
            }
        }
        node
    }
}

impl Seen {
    fn note_text(&mut self, text: &str) {
        self.has_text |= !xml::is_blank(text);
        if !self.datatypes.iter().any(|datatype| datatype.allows(text)) {
            self.datatypes.clear();
        }
    }
}

/// Any number of these, in any order.
fn any_order(mut children: Vec<Node>) -> Node {
    let cardinality =
        Cardinality::new(children.iter().any(|child| child.cardinality.is_required()), true);
    children.iter_mut().for_each(|child| child.cardinality = Cardinality::OneRequired);
    Node { cardinality, children, ..Node::new(Role::Choice, "") }
}
