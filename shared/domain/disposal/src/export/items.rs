//! Stored units and groups, as a manifest gives them. Their XML ids are their ids in the archive.

use chartrier_finding::Language;
use chartrier_holdings::unit::{Group, LifeCycle, Object, Unit};
use chartrier_ports::UnitId;
use chartrier_seda as seda;
use serde_json::{Map, Value};

use super::PackageKind;
use super::inventory::Inventory;

const CITED_OBJECT: &str = "DataObjectReferenceId";
const LONGEST_EXTENSION: usize = 16;

pub(super) struct Items<'a> {
    pub(super) inventory: &'a Inventory,
    pub(super) kind: PackageKind,
    pub(super) life_cycles: bool,
    pub(super) language: Language,
}

/// The object's place in the zip. Only a plain extension comes from the name that it had.
pub(super) fn entry_name(object: &Object) -> String {
    let names =
        [object.text("FileInfo", "Filename"), object.metadata.get("Uri").and_then(Value::as_str)];
    let is_plain = |extension: &&str| {
        (1..=LONGEST_EXTENSION).contains(&extension.len())
            && extension.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    match names.into_iter().filter_map(|name| Some(name?.rsplit_once('.')?.1)).find(is_plain) {
        Some(extension) => format!("Content/{}.{extension}", object.id),
        None => format!("Content/{}", object.id),
    }
}

impl Items<'_> {
    /// With the ids of its children.
    pub(super) fn unit(&self, mut unit: Unit) -> (seda::Unit, Vec<String>) {
        self.point_outside(&mut unit.content);
        let group = unit.group.filter(|group| self.inventory.groups.contains(group));
        let children = self.inventory.children.get(&unit.id).into_iter().flatten();
        let item = seda::Unit {
            id: unit.id.to_string(),
            seda_version: Some(unit.seda_version),
            profile: unit.profile,
            content: unit.content,
            management: unit.management,
            logbook: self.logbook(unit.prior_events, &unit.lifecycle),
            references: Vec::from_iter(
                group.map(|id| seda::ObjectReference::Group(id.to_string())),
            ),
            ..seda::Unit::default()
        };
        (item, children.map(UnitId::to_string).collect())
    }

    pub(super) fn group(&self, group: Group) -> (seda::Group, Vec<seda::DataObject>) {
        let mut logbook = self.logbook(group.prior_events, &group.lifecycle);
        for event in &mut logbook {
            let cited = event.other.get(CITED_OBJECT).and_then(Value::as_str);
            if cited.is_some_and(|id| !self.holds(id)) {
                event.other.shift_remove(CITED_OBJECT);
            }
        }
        let item = seda::Group { id: group.id.to_string(), line: 0, logbook };
        (item, group.objects.into_iter().map(object).collect())
    }

    /// A transfer always hands on the events that came with the records.
    fn logbook(&self, mut prior: Vec<seda::Event>, lifecycle: &LifeCycle) -> Vec<seda::Event> {
        if !self.life_cycles {
            return if self.kind == PackageKind::Transfer { prior } else { Vec::new() };
        }
        for step in &lifecycle.steps {
            for event in &step.events {
                let Some(mut told) = event.reply_events(step.at, self.language).pop() else {
                    continue;
                };
                told.identifier = Some(step.operation.to_string());
                told.other.extend(event.object.map(|id| (CITED_OBJECT.into(), id.as_str().into())));
                prior.push(told);
            }
        }
        prior
    }

    /// Whether the package has a unit, a group or an object of this id.
    fn holds(&self, id: &str) -> bool {
        id.parse().is_ok_and(|id| self.inventory.has_unit(&id))
            || id.parse().is_ok_and(|id| self.inventory.groups.contains(&id))
            || id.parse().is_ok_and(|id| self.inventory.objects.contains(&id))
    }

    /// An XML reference must find its target, so a relation to what stays behind names it instead.
    fn point_outside(&self, content: &mut Map<String, Value>) {
        let related = content.get_mut("RelatedObjectReference").into_iter().flat_map(objects_in);
        for relation in related.flat_map(Map::values_mut).flat_map(objects_in) {
            let object = relation.get("DataObjectReference").and_then(|reference| {
                reference.get(CITED_OBJECT).or(reference.get("DataObjectGroupReferenceId"))
            });
            let unit = relation.get("ArchiveUnitRefId");
            let cited = [("RepositoryArchiveUnitPID", unit), ("RepositoryObjectPID", object)];
            let cited = cited.into_iter().find_map(|(name, id)| Some((name, id?.as_str()?)));
            if let Some((name, id)) = cited.filter(|(_, id)| !self.holds(id)) {
                *relation = Map::from_iter([(name.into(), id.into())]);
            }
        }
    }
}

/// The value if it is an object, or the objects of an array.
fn objects_in(value: &mut Value) -> impl Iterator<Item = &mut Map<String, Value>> {
    let values = match value {
        Value::Array(values) => values.as_mut_slice(),
        single => std::slice::from_mut(single),
    };
    values.iter_mut().filter_map(Value::as_object_mut)
}

fn object(mut object: Object) -> seda::DataObject {
    let mut item = seda::DataObject {
        id: object.id.to_string(),
        kind: seda::ObjectKind::Physical,
        version: Some(object.version()),
        ..seda::DataObject::default()
    };
    if let Some(file) = object.file.take() {
        item.kind = seda::ObjectKind::Binary;
        item.uri = Some(entry_name(&object));
        (item.size, item.digest) = (Some(file.size), Some(file.sha512));
        item.algorithm = Some("SHA-512".into());
    }
    // The bytes are in the zip, whichever way they came.
    object.metadata.retain(|key, _| !matches!(key.as_str(), "Uri" | "Attachment@"));
    seda::DataObject { metadata: object.metadata, ..item }
}
