//! The offers for a unit profile, in the shape of a unit's JSON.

use chartrier_finding::Text;
use chartrier_seda::{Dialect, Element, RuleCategory, SedaVersion, ValueType};

use super::{Model, Offer, Place, inside};
use crate::draft::node::{Node, Role, Shape};
use crate::draft::units::PROFILE;
use crate::field::{Cardinality, Field, FieldType};
use crate::unit::MANAGEMENT;

/// What the JSON form files under each item of `Rules`, and under `Inheritance`.
const OF_RULE: [&str; 7] = [
    "Rule",
    "StartDate",
    "HoldEndDate",
    "HoldOwner",
    "HoldReassessingDate",
    "HoldReason",
    "PreventRearrangement",
];
const OF_INHERITANCE: [&str; 2] = ["PreventInheritance", "RefNonRuleId"];
const MULTILINGUAL: [&str; 2] = ["Title", "Description"];
const USUAL: [&str; 3] = [PROFILE, "DescriptionLevel", "Title"];

pub(super) fn build(model: &mut Model, version: SedaVersion, custom: &[Field]) -> Place {
    let unit = Element::unit(version, Dialect::Vitam);
    let mut root = Offer { extensible: true, ..offer(unit) };
    root.children.extend(unit.child(PROFILE).map(|profile| add(model, profile, &[])));
    root.children.extend(unit.child("Management").map(|rules| management(model, rules)));
    for element in unit.child("Content").map(Element::children).unwrap_or_default() {
        // The archive writes a unit's history by itself.
        if element.name() != "History" {
            root.children.push(add(model, element, inside(custom, element.name())));
        }
        if MULTILINGUAL.contains(&element.name()) {
            let explanation = Text::new(
                "Its translations, by language code.",
                "Ses traductions, par code de langue.",
            );
            let translations = made_up(&format!("{}_", element.name()), "object", explanation);
            root.children.push(model.add(Offer { extensible: true, ..translations }));
        }
    }
    model.add_custom(&mut root, custom, adapt);
    model.add(root)
}

fn offer(element: Element) -> Offer {
    let mut offer = Offer::of_element(element);
    let kind = match element.value_type() {
        None | Some(ValueType::Digest) => "object",
        Some(ValueType::Boolean | ValueType::Flag) => "boolean",
        Some(ValueType::Int | ValueType::Integer | ValueType::Size) => "integer",
        Some(_) => "string",
    };
    let node = &mut offer.node;
    (node.name, node.types) = (element.json_key().into(), vec![kind.into()]);
    node.shape = if element.is_json_array() { Shape::List } else { Shape::Single };
    node.cardinality = Cardinality::new(node.cardinality.is_required(), element.is_json_array());
    offer.usual |= USUAL.contains(&element.name());
    offer
}

fn add(model: &mut Model, element: Element, custom: &[Field]) -> Place {
    let mut offer = offer(element);
    offer.choice = offer.choice.filter(|_| element.name() != PROFILE);
    offer.children = element
        .children()
        .into_iter()
        .map(|child| add(model, child, inside(custom, child.name())))
        .collect();
    model.add_custom(&mut offer, custom, adapt);
    model.add(offer)
}

/// A field of the JSON form that is no element of a manifest.
fn made_up(name: &str, kind: &str, explanation: Text) -> Offer {
    let node = Node {
        cardinality: Cardinality::One,
        types: vec![kind.into()],
        ..Node::new(Role::Element, name)
    };
    Offer { node, explanation, ..Offer::default() }
}

fn management(model: &mut Model, element: Element) -> Place {
    let mut holder = Offer { choice: None, ..offer(element) };
    holder.node.name = MANAGEMENT.into();
    for child in element.children() {
        if RuleCategory::parse(child.name()).is_some() {
            holder.children.push(category(model, child));
        } else if child.value_type().is_some() {
            holder.children.push(add(model, child, &[]));
        }
    }
    model.add(holder)
}

fn category(model: &mut Model, element: Element) -> Place {
    let explanation =
        Text::new("The rules that the unit declares.", "Les règles que l'unité déclare.");
    let mut rules = Offer { usual: true, ..made_up("Rules", "object", explanation) };
    (rules.node.shape, rules.node.cardinality) = (Shape::List, Cardinality::Many);
    let explanation = Text::new(
        "The parents' rules that the unit does not take.",
        "Les règles des parents dont l'unité n'hérite pas.",
    );
    let (mut inheritance, mut others) = (made_up("Inheritance", "object", explanation), Vec::new());
    for child in element.children() {
        let mut inner = Offer { choice: None, ..offer(child) };
        if OF_RULE.contains(&child.name()) {
            inner.usual = child.name() == "Rule";
            (inner.node.shape, inner.node.cardinality) =
                (Shape::Single, Cardinality::new(inner.usual, false));
            rules.children.push(model.add(inner));
        } else if OF_INHERITANCE.contains(&child.name()) {
            inner.node.name = child.name().replace("RefNonRuleId", "PreventRulesId");
            inheritance.children.push(model.add(inner));
        } else {
            others.push(model.add(inner));
        }
    }
    let explanation = Text::new(
        "The end of the rule, which the archive computes after this check: do not require it.",
        "L'échéance de la règle, que le système calcule après ce contrôle : ne l'exigez pas.",
    );
    rules.children.push(model.add(made_up("EndDate", "string", explanation)));
    let children = [model.add(rules), model.add(inheritance)].into_iter().chain(others).collect();
    model.add(Offer { children, ..offer(element) })
}

/// The JSON form holds every custom field in a list.
fn adapt(field: &Field, node: &mut Node) {
    let kind = match field.kind {
        FieldType::Object => "object",
        FieldType::Long => "integer",
        FieldType::Double => "number",
        FieldType::Boolean => "boolean",
        _ => "string",
    };
    (node.types, node.shape) = (vec![kind.into()], Shape::List);
    node.bounds.pattern = field.facets.pattern.clone().map(Into::into);
}
