//! Gathers the elements of each open item into a tree, within the limits.

use std::collections::BTreeMap;

use chartrier_finding::Finding;

use super::{header, items};
use crate::limits::{ELEMENT_BYTES, MAX_ELEMENT_DEPTH, MAX_OPEN_BYTES, MAX_UNIT_DEPTH};
use crate::model::{Type, types};
use crate::xml::{Current, Node, trim};
use crate::{Header, Item, ObjectKind, SedaVersion, messages};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unit,
    Group,
    Object(ObjectKind),
}

/// A unit, group or object whose end tag has not come.
struct OpenItem {
    role: Role,
    id: String,
    line: u64,
    position: u64,
    /// The collector's figures just before it started.
    depth: usize,
    held_bytes: usize,
}

pub(super) struct Collector {
    version: SedaVersion,
    builds_items: bool,
    /// The open elements that are being built, from the root.
    nodes: Vec<Node>,
    items: Vec<OpenItem>,
    /// The open elements below the root.
    depth: usize,
    held_bytes: usize,
    units: u64,
    pub(super) header_lines: BTreeMap<String, u64>,
}

impl Collector {
    pub(super) fn new(version: SedaVersion, builds_items: bool) -> Self {
        Self {
            version,
            builds_items,
            nodes: vec![Node::default()],
            items: Vec::new(),
            depth: 0,
            held_bytes: 0,
            units: 0,
            header_lines: BTreeMap::new(),
        }
    }

    fn is_building(&self) -> bool {
        self.builds_items || self.items.is_empty()
    }

    pub(super) fn start(
        &mut self,
        tag: &mut Current,
        own_type: Option<&Type>,
    ) -> Result<(), Finding> {
        self.add_text(&tag.text)?;
        if let Some(role) = own_type.and_then(role_of) {
            self.open_item(role, tag)?;
        }
        if self.items.is_empty() && own_type.is_some() && header::is_field(&tag.name) {
            self.header_lines.entry(tag.name.clone()).or_insert(tag.line);
        }
        self.depth += 1;
        if self.depth - self.items.last().map_or(0, |item| item.depth) > MAX_ELEMENT_DEPTH {
            return Err(messages::seda_elements_too_deep(MAX_ELEMENT_DEPTH));
        }
        let attribute_bytes =
            tag.attributes.iter().map(|(name, value)| ELEMENT_BYTES + name.len() + value.len());
        self.hold(ELEMENT_BYTES + tag.name.len() + attribute_bytes.sum::<usize>())?;
        if self.is_building() {
            let attributes = std::mem::take(&mut tag.attributes);
            self.nodes.push(Node { name: tag.name.clone(), attributes, ..Node::default() });
        }
        Ok(())
    }

    fn open_item(&mut self, role: Role, tag: &mut Current) -> Result<(), Finding> {
        if self.items.len() >= MAX_UNIT_DEPTH {
            return Err(messages::seda_units_too_deep(MAX_UNIT_DEPTH));
        }
        let id = tag
            .attributes
            .iter()
            .find(|(name, _)| name == "id")
            .map_or("", |(_, id)| trim(id))
            .to_owned();
        let (depth, held_bytes) = (self.depth, self.held_bytes);
        self.items.push(OpenItem {
            role,
            id,
            line: tag.line,
            position: self.units,
            depth,
            held_bytes,
        });
        self.units += u64::from(role == Role::Unit);
        Ok(())
    }

    pub(super) fn end(&mut self, text: &str) -> Result<Option<Item>, Finding> {
        self.add_text(text)?;
        let Some(depth) = self.depth.checked_sub(1) else { return Ok(None) };
        self.depth = depth;
        let node = if self.is_building() { self.nodes.pop() } else { None };
        if let Some(item) = self.items.pop_if(|item| item.depth == depth) {
            self.held_bytes = item.held_bytes;
            return Ok(node.map(|node| self.close_item(item, node)));
        }
        if let Some(parent) = self.nodes.last_mut() {
            parent.children.extend(node);
        }
        Ok(None)
    }

    fn close_item(&mut self, item: OpenItem, node: Node) -> Item {
        let OpenItem { id, line, position, .. } = item;
        let parent = self.items.last().map(|parent| parent.id.clone());
        match item.role {
            Role::Group => Item::Group(items::group(id, line, node)),
            Role::Object(kind) => Item::Object(Box::new(crate::DataObject {
                id,
                line,
                enclosing_group: parent,
                ..items::object(kind, node)
            })),
            Role::Unit => match items::link_target(&node) {
                Some(target) => {
                    // A link releases its rank, unless it wrongly holds units that took the next
                    // ones.
                    self.units -= u64::from(self.units == position + 1);
                    Item::Link(crate::UnitLink { id, line, parent, target })
                }
                None => {
                    let seda_version = Some(self.version);
                    Item::Unit(Box::new(crate::Unit {
                        id,
                        line,
                        position,
                        parent,
                        seda_version,
                        ..items::unit(node)
                    }))
                }
            },
        }
    }

    fn add_text(&mut self, text: &str) -> Result<(), Finding> {
        let text = trim(text);
        if text.is_empty() {
            return Ok(());
        }
        self.hold(text.len())?;
        if self.is_building()
            && let Some(node) = self.nodes.last_mut()
        {
            if !node.text.is_empty() {
                node.text.push(' ');
            }
            node.text.push_str(text);
        }
        Ok(())
    }

    fn hold(&mut self, bytes: usize) -> Result<(), Finding> {
        self.held_bytes += bytes;
        if self.held_bytes > MAX_OPEN_BYTES {
            return Err(messages::seda_description_too_large(MAX_OPEN_BYTES >> 20));
        }
        Ok(())
    }

    /// The header, from the elements that were closed.
    pub(super) fn into_header(mut self) -> Header {
        self.nodes.truncate(self.items.first().map_or(usize::MAX, |item| item.depth + 1));
        let close = |child: Node, mut parent: Node| {
            parent.children.extend(Some(child).filter(|child| !child.children.is_empty()));
            parent
        };
        self.nodes.into_iter().rev().reduce(close).map(header::header).unwrap_or_default()
    }
}

fn role_of(own_type: &Type) -> Option<Role> {
    match own_type.name {
        types::UNIT => Some(Role::Unit),
        types::GROUP => Some(Role::Group),
        types::BINARY_OBJECT => Some(Role::Object(ObjectKind::Binary)),
        types::PHYSICAL_OBJECT => Some(Role::Object(ObjectKind::Physical)),
        _ => None,
    }
}
