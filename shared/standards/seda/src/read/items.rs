//! Units, objects and groups, from their trees.

use serde_json::Value;

use super::rules::{Rules, events};
use crate::json::{attributes_key, attributes_to_json, take_text, to_json};
use crate::model::{Type, decode_base64, types};
use crate::xml::Node;
use crate::{DataObject, Group, ObjectKind, ObjectReference, Unit};

pub(super) fn link_target(unit: &Node) -> Option<String> {
    unit.child("ArchiveUnitRefId")
        .filter(|_| unit.child("Content").is_none())
        .map(|link| link.text.clone())
}

/// All of a unit but its place in the manifest.
pub(crate) fn unit(node: Node) -> Unit {
    let mut unit = Unit::default();
    let (mut described, mut managed, mut attributes) = (Vec::new(), Vec::new(), Vec::new());
    for mut child in node.children {
        match child.own_name() {
            "Content" if described.is_empty() => described = std::mem::take(&mut child.children),
            "Content" => described.append(&mut child.children),
            "Management" => managed.append(&mut child.children),
            "ArchiveUnitProfile" if unit.profile.is_none() => unit.profile = Some(child.text),
            "DataObjectReference" | "DataObjectGroup" => {
                add_references(child, &mut unit.references);
                continue;
            }
            _ => {
                described.push(child);
                continue;
            }
        }
        attributes.extend(
            attributes_to_json(child.attributes).map(|kept| (attributes_key(&child.name), kept)),
        );
    }
    unit.content = to_json(described, Some(Type::merged(types::CONTENT)));
    unit.content.extend(attributes);
    let Rules { management, logbook, update_operation } = Rules::read(managed);
    Unit { management, logbook, update_operation, ..unit }
}

fn add_references(node: Node, references: &mut Vec<ObjectReference>) {
    for child in node.children {
        match child.own_name() {
            "DataObjectReferenceId" => references.push(ObjectReference::Object(child.text)),
            "DataObjectGroupReferenceId" => references.push(ObjectReference::Group(child.text)),
            "DataObjectGroupExistingReferenceId" => {
                references.push(ObjectReference::ExistingGroup(child.text))
            }
            _ => add_references(child, references),
        }
    }
}

/// All of an object but its place in the manifest.
pub(super) fn object(kind: ObjectKind, node: Node) -> DataObject {
    let mut metadata = to_json(node.children, Some(Type::merged(kind.type_name())));
    let mut digest = match metadata.shift_remove("MessageDigest") {
        Some(Value::Object(parts)) => parts,
        _ => Default::default(),
    };
    DataObject {
        kind,
        declared_group: take_text(&mut metadata, "DataObjectGroupId"),
        referenced_group: take_text(&mut metadata, "DataObjectGroupReferenceId"),
        version: take_text(&mut metadata, "DataObjectVersion"),
        uri: take_text(&mut metadata, "Uri"),
        attachment: take_text(&mut metadata, "Attachment").and_then(|text| decode_base64(&text)),
        digest: take_text(&mut digest, "MessageDigest"),
        algorithm: take_text(&mut digest, "Algorithm"),
        size: metadata.shift_remove("Size").and_then(|size| size.as_u64()),
        metadata,
        ..DataObject::default()
    }
}

pub(super) fn group(id: String, line: u64, mut node: Node) -> Group {
    let logbook =
        node.take_child("LogBook").map(|logbook| events(logbook, types::GROUP_EVENT).collect());
    Group { id, line, logbook: logbook.unwrap_or_default() }
}
