use serde_json::Value;

use super::rules::Rules;
use crate::Header;
use crate::json::{Object, take_text, to_json};
use crate::model::{Type, collapse, types};
use crate::xml::Node;

/// The children of `ManagementMetadata` that are not rules.
const PACKAGE_FIELDS: [&str; 6] = [
    "ArchivalProfile",
    "ServiceLevel",
    "AcquisitionInformation",
    "LegalStatus",
    "OriginatingAgencyIdentifier",
    "SubmissionAgencyIdentifier",
];

/// Whether an element outside the items holds a value that an archive looks up.
pub(super) fn is_field(name: &str) -> bool {
    name == "ArchivalAgreement" || PACKAGE_FIELDS.contains(&name)
}

/// The header of a transfer whose units and objects were taken out.
pub(super) fn header(mut root: Node) -> Header {
    let block = root
        .take_child("DataObjectPackage")
        .and_then(|mut package| package.take_child("ManagementMetadata"));
    let is_field = |node: &Node| PACKAGE_FIELDS.contains(&node.own_name());
    let (fields, rules) = block.unwrap_or_default().children.into_iter().partition(is_field);
    let mut package = to_json(fields, Some(Type::merged(types::PACKAGE_MANAGEMENT)));
    let Rules { management, logbook, .. } = Rules::read(rules);
    let mut other = to_json(root.children, Some(Type::merged(types::TRANSFER)));
    let comments =
        other.shift_remove("Comment").and_then(|comments| serde_json::from_value(comments).ok());
    let mut header = Header {
        comments: comments.unwrap_or_default(),
        date: take_token(&mut other, "Date"),
        message_identifier: take_token(&mut other, "MessageIdentifier"),
        archival_agreement: take_token(&mut other, "ArchivalAgreement"),
        archival_agency: take_agency(&mut other, "ArchivalAgency"),
        transferring_agency: take_agency(&mut other, "TransferringAgency"),
        archival_profile: take_token(&mut package, "ArchivalProfile"),
        service_level: take_token(&mut package, "ServiceLevel"),
        acquisition_information: take_token(&mut package, "AcquisitionInformation"),
        legal_status: take_token(&mut package, "LegalStatus"),
        originating_agency: take_token(&mut package, "OriginatingAgencyIdentifier"),
        submission_agency: take_token(&mut package, "SubmissionAgencyIdentifier"),
        management,
        logbook,
        other,
    };
    if !package.is_empty() {
        header.other.insert("ManagementMetadata".into(), package.into());
    }
    header
}

fn take_token(object: &mut Object, key: &str) -> Option<String> {
    take_text(object, key).filter(|text| !text.is_empty()).map(|text| collapse(&text).into_owned())
}

fn take_agency(object: &mut Object, key: &str) -> Option<String> {
    let agency = object.get_mut(key).and_then(Value::as_object_mut)?;
    let identifier = take_token(agency, "Identifier");
    if agency.is_empty() {
        object.shift_remove(key);
    }
    identifier
}
