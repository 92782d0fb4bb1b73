use std::collections::{BTreeSet, HashMap};
use std::io::Read;

use chartrier_finding::Finding;
use serde_json::Value;

use crate::draft::model::{Model, Place};
use crate::draft::node::{Node, Role, Shape};
use crate::draft::{Draft, Kind, units};
use crate::field::{Cardinality, Field};
use crate::limits::MAX_DRAFT_NODES;
use crate::messages;

/// All that was seen of one field.
#[derive(Default)]
struct Seen {
    /// The number of objects that had the field, and of the objects among its own values.
    parents: u64,
    objects: u64,
    lists: u64,
    repeated: bool,
    types: BTreeSet<&'static str>,
    children: Vec<(String, Seen)>,
    ranks: HashMap<String, usize>,
}

pub(in crate::draft) fn unit(manifest: impl Read, custom: &[Field]) -> Result<Draft, Finding> {
    let (mut root, mut fields) = (Seen::default(), 0);
    let version = units::read(manifest, custom, |unit, _| {
        root.note(&unit, &mut fields);
        if fields > MAX_DRAFT_NODES {
            Err(messages::draft_too_varied(MAX_DRAFT_NODES))
        } else {
            Ok(())
        }
    })?;
    if root.objects == 0 {
        return Err(messages::draft_no_units());
    }
    let model = Model::new(Kind::Unit, version, custom);
    let mut node = root.node("ArchiveUnit", &model, Some(model.root()));
    if !root.ranks.contains_key(units::PROFILE) {
        let naming = Node::new(Role::Element, units::PROFILE);
        node.children.insert(
            0,
            Node { cardinality: Cardinality::One, types: vec!["string".into()], ..naming },
        );
    }
    Ok(Draft::new(Kind::Unit, version, node))
}

impl Seen {
    fn note(&mut self, value: &Value, fields: &mut usize) {
        self.parents += 1;
        self.lists += u64::from(value.is_array());
        let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        self.repeated |= items.len() > 1;
        for item in items {
            self.types.insert(json_type(item));
            self.objects += u64::from(item.is_object());
            for (name, inner) in item.as_object().into_iter().flatten() {
                let rank = *self.ranks.entry(name.clone()).or_insert(self.children.len());
                if rank == self.children.len() {
                    *fields += 1;
                    self.children.push((name.clone(), Self::default()));
                }
                self.children[rank].1.note(inner, fields);
            }
        }
    }

    fn node(&self, name: &str, model: &Model, place: Option<Place>) -> Node {
        let mut node = Node::new(Role::Element, name);
        node.shape = match self.lists {
            0 => Shape::Single,
            lists if lists == self.parents => Shape::List,
            _ => Shape::Loose,
        };
        // An archive's ontology may give a type of its own to a field that is unknown here.
        if place.is_some() || self.objects > 0 {
            let wider = |kind: &&&str| **kind != "integer" || !self.types.contains("number");
            node.types = self.types.iter().filter(wider).map(|kind| kind.to_string()).collect();
        }
        for (name, seen) in &self.children {
            let child = seen.node(
                name,
                model,
                place.and_then(|place| model.child(place, Role::Element, name)),
            );
            node.children.push(Node {
                cardinality: Cardinality::new(seen.parents == self.objects, seen.repeated),
                ..child
            });
        }
        node
    }
}

fn json_type(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "number",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}
