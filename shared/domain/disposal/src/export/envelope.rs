//! What a manifest says around its units.

use chartrier_core::Moment;
use chartrier_core::logbook::Origin;
use chartrier_finding::Finding;
use chartrier_holdings::referential::{BUILT_IN_AGENCY, BUILT_IN_INGEST_CONTRACT};
use chartrier_seda::{Header, Message};
use serde_json::json;

use super::PackageKind;
use super::inventory::Inventory;
use super::request::Request;
use crate::messages;

/// Stands for an agency that SEDA requires and that the request does not name.
const UNNAMED: &str = "Chartrier";
/// A DIP must name the units that were asked for. It names this many of its roots.
const NAMED_ROOTS: usize = 1000;

pub(super) fn envelope(
    origin: &Origin,
    request: &Request,
    inventory: &Inventory,
) -> Result<(Message, Header), Finding> {
    let given = &request.parameters;
    let or =
        |given: &Option<String>, default: &str| given.clone().unwrap_or_else(|| default.into());
    let sole_agency = inventory.agencies.first().filter(|_| inventory.agencies.len() == 1);
    let mut header = Header {
        comments: Vec::from_iter(given.comment.clone()),
        date: Some(format!("{}Z", Moment::now())),
        message_identifier: Some(origin.id.to_string()),
        archival_agreement: given.archival_agreement.clone(),
        archival_agency: Some(or(&given.archival_agency_identifier, UNNAMED)),
        originating_agency: given.originating_agency_identifier.as_ref().or(sole_agency).cloned(),
        submission_agency: given.submission_agency_identifier.clone(),
        ..Header::default()
    };
    let references = [
        (
            "AuthorizationRequestReplyIdentifier",
            json!(given.authorization_request_reply_identifier),
        ),
        ("RelatedTransferReference", json!(given.related_transfer_reference)),
        ("TransferRequestReplyIdentifier", json!(given.transfer_request_reply_identifier)),
    ];
    let references = references.into_iter().filter(|(_, value)| !value.is_null());
    header.other.extend(references.map(|(name, value)| (name.into(), value)));
    if request.kind == PackageKind::Delivery {
        let message = Message::Delivery {
            request_identifier: or(&given.message_request_identifier, origin.id.as_str()),
            requester: or(
                &given.requester_identifier,
                origin.context.as_deref().unwrap_or(UNNAMED),
            ),
            unit_identifiers: inventory
                .roots
                .iter()
                .take(NAMED_ROOTS)
                .map(ToString::to_string)
                .collect(),
        };
        return Ok((message, header));
    }
    if header.originating_agency.is_none() && !inventory.agencies.is_empty() {
        let agencies = Vec::from_iter(inventory.agencies.iter().map(String::as_str)).join(", ");
        return Err(messages::export_several_agencies(agencies));
    }
    // Only the units of a holding scheme have no agency.
    header.originating_agency.get_or_insert_with(|| BUILT_IN_AGENCY.into());
    header.archival_agreement.get_or_insert_with(|| BUILT_IN_INGEST_CONTRACT.into());
    header.transferring_agency = Some(or(&given.transferring_agency, UNNAMED));
    Ok((Message::Transfer, header))
}
