use std::collections::HashMap;

use super::{exclude, hint};
use crate::draft::model::{Model, Offer};
use crate::draft::node::Role;
use crate::draft::{Draft, Kind, Placed, grammar};
use crate::field::Field;
use crate::rng::Guide;
use crate::{deep, text};

/// Optional elements that stand for something else, which a sample does not have.
const STAND_INS: [&str; 3] = ["ArchiveUnitRefId", "UpdateOperation", "Attachment"];

struct SedaGuide<'a> {
    model: Model,
    identifier: &'a str,
    count: usize,
    /// The last `id` given to an element of each name.
    ids: HashMap<String, String>,
}

pub(in crate::draft) fn archive(draft: &Draft, custom: &[Field]) -> Result<String, Placed> {
    let output = grammar::write(draft)?;
    let model = Model::new(Kind::Archive, draft.version, custom);
    let mut guide =
        SedaGuide { model, identifier: &draft.notice.identifier, count: 0, ids: HashMap::new() };
    Ok(deep::run(|| output.grammar.sample(&mut guide))?)
}

impl SedaGuide<'_> {
    fn offer(&self, path: &[String]) -> Option<&Offer> {
        let step = |place, name: &String| match name.strip_prefix('@') {
            Some(attribute) => self.model.child(place, Role::Attribute, attribute),
            None => self.model.child(place, Role::Element, name),
        };
        path.iter().skip(1).try_fold(self.model.root(), step).map(|place| self.model.offer(place))
    }

    fn last_id(&self, elements: &[&str]) -> Option<String> {
        elements.iter().find_map(|element| self.ids.get(*element)).cloned()
    }
}

impl Guide for SedaGuide<'_> {
    fn wants(&self, path: &[String], siblings: &[String]) -> bool {
        let Some((name, parent)) = path.split_last() else { return false };
        let choice =
            |name: &String| self.offer(&[parent, std::slice::from_ref(name)].concat())?.choice;
        let in_object = parent.last().is_some_and(|parent| parent.ends_with("DataObject"));
        match name.as_str() {
            "DataObjectGroupReferenceId" if in_object => false,
            "DataObjectGroupId" => !parent.iter().any(|ancestor| ancestor == "DataObjectGroup"),
            "DataObjectReference"
                if self.last_id(&["BinaryDataObject", "PhysicalDataObject"]).is_none() =>
            {
                false
            }
            _ => {
                !STAND_INS.contains(&name.as_str())
                    && !siblings.iter().any(|other| exclude(choice(other), choice(name)))
            }
        }
    }

    fn values(&mut self, path: &[String]) -> Vec<String> {
        let name = path.last().map_or("", String::as_str);
        let known = match name {
            "@id" | "DataObjectGroupId" => {
                self.count += 1;
                Some(format!("ID{}", self.count))
            }
            "DataObjectGroupReferenceId" => self.last_id(&["DataObjectGroup", "DataObjectGroupId"]),
            "DataObjectReferenceId" => self.last_id(&["BinaryDataObject", "PhysicalDataObject"]),
            "ArchiveUnitRefId" => self.last_id(&["ArchiveUnit"]),
            "ArchivalProfile" if !self.identifier.is_empty() => Some(self.identifier.into()),
            _ if self.offer(path).is_some_and(|offer| offer.node.types.is_empty()) => {
                Some(String::new())
            }
            _ => hint(name),
        };
        let listed = self
            .offer(path)
            .into_iter()
            .flat_map(|offer| offer.node.values.iter().map(text::plain));
        known.into_iter().chain(listed).chain([name.trim_start_matches('@').into()]).collect()
    }

    fn note(&mut self, path: &[String], value: &str) {
        let holder = match path {
            [.., element, attribute] if attribute == "@id" => element,
            [.., element] if element == "DataObjectGroupId" => element,
            _ => return,
        };
        self.ids.insert(holder.clone(), value.into());
    }
}
