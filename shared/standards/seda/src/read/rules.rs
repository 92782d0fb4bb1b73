//! The children of `Management` and `ManagementMetadata`, from their trees.

use crate::json::{take_text, to_json};
use crate::model::{Type, parse_boolean, types};
use crate::xml::Node;
use crate::{
    CategoryRules, Event, ExistingUnit, FinalAction, Management, Rule, RuleCategory,
    UpdateOperation,
};

#[derive(Default)]
pub(super) struct Rules {
    pub management: Management,
    pub logbook: Vec<Event>,
    pub update_operation: Option<UpdateOperation>,
}

impl Rules {
    pub(super) fn read(nodes: Vec<Node>) -> Self {
        let (mut read, mut extensions) = (Self::default(), Vec::new());
        for node in nodes {
            if let Some(category) = RuleCategory::parse(node.own_name()) {
                read_category(node, read.management.categories.entry(category).or_default());
                continue;
            }
            match node.own_name() {
                "NeedAuthorization" => {
                    read.management.need_authorization = parse_boolean(&node.text)
                }
                "LogBook" => read.logbook.extend(events(node, types::EVENT)),
                "UpdateOperation" => read.update_operation = update_operation(&node),
                _ => extensions.push(node),
            }
        }
        if !extensions.is_empty() {
            read.management.other = to_json(extensions, Some(Type::merged(types::MANAGEMENT)));
        }
        read
    }
}

fn read_category(node: Node, category: &mut CategoryRules) {
    for Node { name, text, .. } in node.children {
        let flag = parse_boolean(&text);
        let value = Some(text).filter(|text| !text.is_empty());
        match (name.as_str(), category.rules.last_mut()) {
            ("Rule", _) => {
                category.rules.push(Rule { rule: value.unwrap_or_default(), ..Rule::default() })
            }
            ("StartDate", Some(rule)) => rule.start_date = value,
            ("HoldEndDate", Some(rule)) => rule.hold_end_date = value,
            ("HoldOwner", Some(rule)) => rule.hold_owner = value,
            ("HoldReassessingDate", Some(rule)) => rule.hold_reassessing_date = value,
            ("HoldReason", Some(rule)) => rule.hold_reason = value,
            ("PreventRearrangement", Some(rule)) => rule.prevent_rearrangement = flag,
            ("PreventInheritance", _) => {
                category.inheritance.get_or_insert_default().prevent_inheritance =
                    flag.or(Some(false))
            }
            ("RefNonRuleId", _) => {
                category.inheritance.get_or_insert_default().prevent_rules_id.extend(value)
            }
            ("FinalAction", _) => {
                category.final_action = value.as_deref().and_then(FinalAction::parse)
            }
            ("ClassificationAudience", _) => category.classification_audience = value,
            ("ClassificationLevel", _) => category.classification_level = value,
            ("ClassificationOwner", _) => category.classification_owner = value,
            ("ClassificationReassessingDate", _) => {
                category.classification_reassessing_date = value
            }
            ("NeedReassessingAuthorization", _) => category.need_reassessing_authorization = flag,
            // Anything else is a fault, which the validator has reported.
            _ => {}
        }
    }
}

fn update_operation(node: &Node) -> Option<UpdateOperation> {
    let text_of = |parent: &Node, name| parent.child(name).map(|child| child.text.clone());
    let target = match node.child("ArchiveUnitIdentifierKey") {
        Some(key) => ExistingUnit::Metadata {
            name: text_of(key, "MetadataName")?,
            value: text_of(key, "MetadataValue")?,
        },
        None => ExistingUnit::SystemId(text_of(node, "SystemId")?),
    };
    let to_delete = node.child("ToDelete").into_iter().flat_map(|list| &list.children);
    Some(UpdateOperation {
        target,
        to_delete: to_delete.map(|link| link.text.clone()).collect(),
        full_update: node.child("FullUpdate").and_then(|flag| parse_boolean(&flag.text))
            == Some(true),
    })
}

pub(super) fn events(logbook: Node, type_name: &str) -> impl Iterator<Item = Event> {
    let event_type = Type::merged(type_name);
    logbook.children.into_iter().map(move |node| {
        let mut other = to_json(node.children, Some(event_type));
        let mut take = |key| take_text(&mut other, key);
        Event {
            identifier: take("evId"),
            type_code: take("evTypeProc"),
            event_type: take("evType"),
            date_time: take("evDateTime").unwrap_or_default(),
            detail: take("evTypeDetail"),
            outcome: take("outcome"),
            outcome_detail: take("outDetail"),
            message: take("outMessg"),
            detail_data: take("evDetData"),
            other,
        }
    })
}
