//! The XML trees of units, objects, rules and events.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::json::{Object, attributes_from_json, attributes_key, to_nodes};
use crate::model::{Type, types};
use crate::xml::{Node, trim};
use crate::{
    CategoryRules, DataObject, Event, ExistingUnit, Management, ObjectReference, Unit,
    UpdateOperation,
};

/// An element for each text that is there and is not blank.
pub(super) fn leaves<'a>(
    fields: impl IntoIterator<Item = (&'a str, Option<&'a str>)>,
) -> Vec<Node> {
    let leaf = |(name, text): (&str, Option<&str>)| {
        Some(Node::leaf(name, text.filter(|text| !trim(text).is_empty())?))
    };
    fields.into_iter().filter_map(leaf).collect()
}

pub(super) fn insert_texts<'a>(
    object: &mut Object,
    fields: impl IntoIterator<Item = (&'a str, &'a Option<String>)>,
) {
    object.extend(
        fields.into_iter().filter_map(|(key, text)| Some((key.to_owned(), text.clone()?.into()))),
    );
}

fn flag(value: Option<bool>) -> Option<&'static str> {
    value.map(|value| if value { "true" } else { "false" })
}

pub(super) fn unit(unit: &Unit) -> Node {
    let mut children = leaves([("ArchiveUnitProfile", unit.profile.as_deref())]);
    if let Some(profile) = children.first_mut() {
        attributes_from_json(profile, unit.content.get(&attributes_key(&profile.name)));
    }
    let rules = management(&unit.management, &unit.logbook, unit.update_operation.as_ref());
    if !rules.is_empty() {
        children.push(Node::parent("Management", rules));
    }
    children
        .push(Node::parent("Content", to_nodes(&unit.content, Some(Type::merged(types::CONTENT)))));
    children.extend(unit.references.iter().map(reference));
    Node::parent("ArchiveUnit", children).with_attribute("id", &unit.id)
}

fn reference(reference: &ObjectReference) -> Node {
    let (outer, inner, id) = match reference {
        ObjectReference::Object(id) => ("DataObjectReference", "DataObjectReferenceId", id),
        ObjectReference::Group(id) => ("DataObjectReference", "DataObjectGroupReferenceId", id),
        ObjectReference::ExistingGroup(id) => {
            ("DataObjectGroup", "DataObjectGroupExistingReferenceId", id)
        }
    };
    Node::parent(outer, vec![Node::leaf(inner, id)])
}

/// An object as it stands inside its group's element, where it need not name the group.
pub(super) fn object(object: &DataObject) -> Node {
    let mut fields = object.metadata.clone();
    let attachment = object
        .attachment
        .as_ref()
        .filter(|_| object.uri.is_none())
        .map(|bytes| BASE64_STANDARD.encode(bytes));
    insert_texts(
        &mut fields,
        [("DataObjectVersion", &object.version), ("Uri", &object.uri), ("Attachment", &attachment)],
    );
    if let Some(digest) = &object.digest {
        let mut parts = Object::from_iter([("MessageDigest".to_owned(), json!(digest))]);
        insert_texts(&mut parts, [("Algorithm", &object.algorithm)]);
        fields.insert("MessageDigest".into(), parts.into());
    }
    // The standard has no size of zero.
    fields
        .extend(object.size.filter(|size| *size > 0).map(|size| ("Size".to_owned(), size.into())));
    let children = to_nodes(&fields, Some(Type::merged(object.kind.type_name())));
    Node::parent(object.kind.element_name(), children).with_attribute("id", &object.id)
}

pub(super) fn management(
    management: &Management,
    events: &[Event],
    update: Option<&UpdateOperation>,
) -> Vec<Node> {
    let own_type = Type::merged(types::MANAGEMENT);
    let mut nodes = leaves([("NeedAuthorization", flag(management.need_authorization))]);
    nodes.extend(
        management
            .categories
            .iter()
            .map(|(name, rules)| Node::parent(name.as_str(), category(rules))),
    );
    nodes.extend(logbook(events, types::EVENT));
    nodes.extend(update.map(update_operation));
    nodes.sort_by_key(|node| own_type.rank(Some(&node.name)));
    nodes.extend(to_nodes(&management.other, Some(own_type)));
    nodes
}

fn category(category: &CategoryRules) -> Vec<Node> {
    let mut fields = Vec::new();
    for rule in &category.rules {
        fields.extend([
            ("Rule", Some(rule.rule.as_str())),
            ("StartDate", day(&rule.start_date)),
            ("HoldEndDate", day(&rule.hold_end_date)),
            ("HoldOwner", rule.hold_owner.as_deref()),
            ("HoldReassessingDate", day(&rule.hold_reassessing_date)),
            ("HoldReason", rule.hold_reason.as_deref()),
            ("PreventRearrangement", flag(rule.prevent_rearrangement)),
        ]);
    }
    fields.push(("ClassificationAudience", category.classification_audience.as_deref()));
    if let Some(inheritance) = &category.inheritance {
        // The standard takes one or the other, and blocking all rules includes blocking some.
        if inheritance.prevent_inheritance == Some(true) || inheritance.prevent_rules_id.is_empty()
        {
            fields.push(("PreventInheritance", flag(inheritance.prevent_inheritance)));
        } else {
            fields.extend(
                inheritance.prevent_rules_id.iter().map(|id| ("RefNonRuleId", Some(id.as_str()))),
            );
        }
    }
    fields.extend([
        ("FinalAction", category.final_action.map(|action| action.as_str())),
        ("ClassificationLevel", category.classification_level.as_deref()),
        ("ClassificationOwner", category.classification_owner.as_deref()),
        ("ClassificationReassessingDate", day(&category.classification_reassessing_date)),
        ("NeedReassessingAuthorization", flag(category.need_reassessing_authorization)),
    ]);
    leaves(fields)
}

/// A rule's date without the time that an update may have given it.
fn day(date: &Option<String>) -> Option<&str> {
    date.as_deref()?.split('T').next()
}

fn update_operation(update: &UpdateOperation) -> Node {
    let mut children = vec![match &update.target {
        ExistingUnit::SystemId(id) => Node::leaf("SystemId", id),
        ExistingUnit::Metadata { name, value } => Node::parent(
            "ArchiveUnitIdentifierKey",
            vec![Node::leaf("MetadataName", name), Node::leaf("MetadataValue", value)],
        ),
    }];
    if !update.to_delete.is_empty() {
        let links = update.to_delete.iter().map(|id| Node::leaf("ArchiveUnitRefId", id));
        children.push(Node::parent("ToDelete", links.collect()));
    }
    children.extend(update.full_update.then(|| Node::leaf("FullUpdate", "true")));
    Node::parent("UpdateOperation", children)
}

pub(super) fn logbook(events: &[Event], type_name: &str) -> Option<Node> {
    let node = |event: &Event| {
        let mut fields = event_fields(event);
        fields.extend(event.other.clone());
        Node::parent("Event", to_nodes(&fields, Some(Type::merged(type_name))))
    };
    (!events.is_empty()).then(|| Node::parent("LogBook", events.iter().map(node).collect()))
}

/// The fields that every version since 2.1 has. A blank one would not be valid, and is left out.
pub(super) fn event_fields(event: &Event) -> Object {
    let mut fields = Object::from_iter([("evDateTime".to_owned(), json!(event.date_time))]);
    insert_texts(
        &mut fields,
        [
            ("evId", &event.identifier),
            ("evTypeProc", &event.type_code),
            ("evType", &event.event_type),
            ("outcome", &event.outcome),
            ("outDetail", &event.outcome_detail),
            ("outMessg", &event.message),
            ("evDetData", &event.detail_data),
        ],
    );
    fields.retain(|_, value| Value::as_str(value).is_some_and(|text| !trim(text).is_empty()));
    insert_texts(&mut fields, [("evTypeDetail", &event.detail)]);
    fields
}
