//! The offers for an archive profile, in the shape of a manifest.

use chartrier_seda::{Attribute, Dialect, Element, SedaVersion, ValueType};

use super::{Model, Offer, Place, inside};
use crate::draft::node::{Node, Role};
use crate::field::{Cardinality, Field, FieldType};

const UNIT: &str = "ArchiveUnit";
const DATES: [&str; 4] = ["date", "dateTime", "gYearMonth", "gYear"];

/// Optional elements that nearly every transfer has, by parent.
const USUAL: [(&str, &[&str]); 8] = [
    ("ArchiveTransfer", &["Comment", "ArchivalAgreement", "DataObjectPackage"]),
    ("DescriptiveMetadata", &[UNIT]),
    (
        "ManagementMetadata",
        &["ArchivalProfile", "OriginatingAgencyIdentifier", "SubmissionAgencyIdentifier"],
    ),
    (UNIT, &["Content"]),
    ("Content", &["DescriptionLevel", "Title"]),
    ("DataObjectReference", &["DataObjectGroupReferenceId"]),
    ("DataObjectGroup", &["BinaryDataObject"]),
    (
        "BinaryDataObject",
        &["DataObjectVersion", "Uri", "MessageDigest", "Size", "FormatIdentification", "FileInfo"],
    ),
];

pub(super) fn build(model: &mut Model, version: SedaVersion, custom: &[Field]) -> Place {
    add(model, Element::transfer(version, Dialect::Vitam), "", custom, &[])
}

/// `unit_fields` wait for a unit's `Content`; `own_fields` belong in this element.
fn add(
    model: &mut Model,
    element: Element,
    parent: &str,
    unit_fields: &[Field],
    own_fields: &[Field],
) -> Place {
    let (name, mut offer) = (element.name(), Offer::of_element(element));
    offer.usual |= USUAL.iter().any(|(holder, usual)| *holder == parent && usual.contains(&name));
    offer.recursive = name == parent && name == UNIT;
    if offer.recursive {
        return model.add(offer);
    }
    offer.node.types = element.value_type().map(types).unwrap_or_default();
    offer.children =
        element.attributes().iter().map(|attribute| model.add(of_attribute(attribute))).collect();
    for child in element.children() {
        let fields =
            if child.name() == "Content" { unit_fields } else { inside(own_fields, child.name()) };
        offer.children.push(add(model, child, name, unit_fields, fields));
    }
    model.add_custom(&mut offer, own_fields, adapt);
    let place = model.add(offer);
    if name == UNIT {
        model.unit = place;
    }
    place
}

fn of_attribute(attribute: &Attribute) -> Offer {
    let node = Node {
        cardinality: Cardinality::new(attribute.required, false),
        types: types(attribute.value_type),
        values: attribute.enumeration.iter().map(|value| (*value).into()).collect(),
        ..Node::new(Role::Attribute, attribute.name)
    };
    Offer { node, usual: attribute.required, ..Offer::default() }
}

fn types(value: ValueType) -> Vec<String> {
    let names: &[&str] = match value {
        ValueType::AnyDate => &DATES,
        ValueType::DateOrDateTime => &DATES[..2],
        // SEDA already keeps identifiers unique, and `ID` would clash with free content.
        ValueType::Id => &["NCName"],
        other => &[other.xsd_name()],
    };
    names.iter().map(|name| (*name).into()).collect()
}

fn adapt(field: &Field, node: &mut Node) {
    let names: &[&str] = match field.kind {
        FieldType::Object => &[],
        FieldType::Text => &["string"],
        FieldType::Keyword | FieldType::Enum | FieldType::GeoPoint => &["token"],
        FieldType::Date => &DATES,
        FieldType::Long => &["long"],
        FieldType::Double => &["double"],
        FieldType::Boolean => &["boolean"],
    };
    node.types = names.iter().map(|name| (*name).into()).collect();
}
