use std::collections::BTreeSet;

use chartrier_finding::Finding;
use chartrier_seda::{ReadOptions, Unit, validate_manifest};

use super::links::Links;
use super::{exclude, hint};
use crate::draft::model::{Model, Offer};
use crate::draft::node::Role;
use crate::draft::{Draft, Kind, Placed, grammar};
use crate::field::Field;
use crate::rng::Guide;
use crate::{deep, text};

/// Optional elements that stand for something else, which a sample does not have.
const STAND_INS: [&str; 3] = ["ArchiveUnitRefId", "UpdateOperation", "Attachment"];

const MOST_DRAFTS: usize = 6;

#[derive(Clone, Default, PartialEq)]
struct Lessons {
    /// How many groups the units can refer to.
    most_groups: Option<usize>,
    /// A unit that a link may lead to.
    described: Option<String>,
    /// Elements that the profile and SEDA disagree on.
    avoided: BTreeSet<String>,
}

struct SedaGuide<'a> {
    model: &'a Model,
    identifier: &'a str,
    count: usize,
    links: Links,
    lessons: &'a Lessons,
}

/// Each draft of the sample teaches the next what to leave out, until SEDA finds no fault in it.
pub(in crate::draft) fn archive(draft: &Draft, custom: &[Field]) -> Result<String, Placed> {
    let grammar = grammar::write(draft)?.grammar;
    let (model, identifier) =
        (Model::new(Kind::Archive, draft.version, custom), &draft.notice.identifier);
    let (mut lessons, mut manifest, mut is_valid) = (Lessons::default(), String::new(), false);
    for _ in 0..MOST_DRAFTS {
        let mut guide = SedaGuide {
            model: &model,
            identifier,
            count: 0,
            links: Links::default(),
            lessons: &lessons,
        };
        manifest = deep::run(|| grammar.sample(&mut guide))?;
        let faults = seda_faults(&manifest);
        let Links { cited, described, .. } = &guide.links;
        let mut learnt = Lessons { described: described.clone(), ..lessons.clone() };
        if *cited < guide.links.count() {
            learnt.most_groups = Some(*cited);
        }
        let places = faults.iter().filter_map(|fault| fault.place.field.as_deref());
        learnt
            .avoided
            .extend(places.map(|at| at.rsplitn(3, '/').take(2).last().unwrap_or(at).into()));
        is_valid = faults.is_empty();
        if learnt == std::mem::replace(&mut lessons, learnt.clone()) {
            break;
        }
    }
    // A profile that allows any element names none of those that SEDA requires.
    let is_met = |plain: &String| {
        deep::run(|| grammar.validate(plain.as_bytes())).is_ok_and(|faults| faults.is_empty())
    };
    Ok((!is_valid).then(|| plain(draft)).flatten().filter(is_met).unwrap_or(manifest))
}

fn seda_faults(manifest: &str) -> Vec<Finding> {
    let report = validate_manifest(manifest.as_bytes(), ReadOptions::default());
    report.map(|report| report.findings).unwrap_or_default()
}

/// A manifest with one unit, and little else.
fn plain(draft: &Draft) -> Option<String> {
    let content = [("DescriptionLevel", "Item"), ("Title", "Title")];
    let content = content.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
    let unit = Unit { id: "ID1".into(), content, ..Unit::default() };
    String::from_utf8(super::unit::write(draft.version, &unit).ok()?).ok()
}

impl SedaGuide<'_> {
    fn offer(&self, path: &[String]) -> Option<&Offer> {
        let step = |place, name: &String| match name.strip_prefix('@') {
            Some(attribute) => self.model.child(place, Role::Attribute, attribute),
            None => self.model.child(place, Role::Element, name),
        };
        path.iter().skip(1).try_fold(self.model.root(), step).map(|place| self.model.offer(place))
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
            _ if self.lessons.avoided.contains(name) => false,
            "DataObjectGroup" | "BinaryDataObject" | "PhysicalDataObject"
                if parent.last().is_some_and(|parent| parent == "DataObjectPackage") =>
            {
                self.lessons.most_groups.is_none_or(|most| self.links.count() < most)
            }
            "DataObjectReference" if self.links.next().is_none() || siblings.contains(name) => {
                false
            }
            "DataObjectReferenceId"
                if self.links.next().is_some_and(|(_, is_object)| !is_object) =>
            {
                false
            }
            _ => {
                !STAND_INS.contains(&name.as_str())
                    && !siblings.iter().any(|other| exclude(choice(other), choice(name)))
            }
        }
    }

    fn avoids(&self, name: &str) -> bool {
        name == "ArchiveUnitRefId"
    }

    fn values(&mut self, path: &[String]) -> Vec<String> {
        let name = path.last().map_or("", String::as_str);
        let in_object = path.iter().any(|name| name.ends_with("DataObject"));
        let known = match name {
            "@id" | "DataObjectGroupId" => {
                self.count += 1;
                Some(format!("ID{}", self.count))
            }
            "DataObjectGroupReferenceId" if in_object => self.links.last_group(),
            "DataObjectGroupReferenceId" | "DataObjectReferenceId" => {
                self.links.next().map(|(id, _)| id.clone())
            }
            "DataObjectVersion" => {
                let is_physical = path.iter().any(|name| name == "PhysicalDataObject");
                Some(self.links.version(if is_physical {
                    "PhysicalMaster"
                } else {
                    "BinaryMaster"
                }))
            }
            "ArchiveUnitRefId" => self.lessons.described.clone(),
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
        self.links.note(path, value);
    }
}
