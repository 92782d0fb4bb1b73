//! Checks what a unit declares of its signatures against the ingest contract. No signature is verified.

use chartrier_finding::Finding;
use chartrier_holdings::description::{Objection, UnitCheck};
use chartrier_holdings::referential::{SignaturePolicy, SignedDocument};
use chartrier_holdings::unit::Unit;
use serde_json::Value;

use crate::messages;

const SIGNING: &str = "SigningInformation";

pub(crate) fn objections(policy: SignaturePolicy, unit: &Unit) -> Vec<Objection> {
    let faults = match (policy.signed_document, unit.content.get(SIGNING)) {
        (SignedDocument::Mandatory, None) => {
            vec![("MANDATORY_SIGNED_DOCUMENT", messages::signed_document_needed())]
        }
        (SignedDocument::Forbidden, Some(_)) => {
            vec![("FORBIDDEN_SIGNED_DOCUMENT", messages::signed_document_forbidden())]
        }
        (_, Some(signing)) => missing_roles(policy, signing),
        (_, None) => Vec::new(),
    };
    let objection = |(variant, finding): (_, Finding)| Objection {
        check: UnitCheck::Schema,
        variant: Some(variant),
        finding: finding.at_field(SIGNING),
    };
    faults.into_iter().map(objection).collect()
}

fn missing_roles(policy: SignaturePolicy, signing: &Value) -> Vec<(&'static str, Finding)> {
    let has = |field: &str, role: &str| {
        signing[field].as_array().is_some_and(|roles| roles.iter().any(|given| given == role))
    };
    let roles = [
        (policy.declared_signature, "Signature", "MISSING_DECLARED_SIGNATURE"),
        (policy.declared_timestamp, "Timestamp", "MISSING_DECLARED_TIMESTAMP"),
        (policy.declared_additional_proof, "AdditionalProof", "MISSING_DECLARED_ADDITIONAL_PROOF"),
    ];
    let needed = roles
        .into_iter()
        .filter(|(is_needed, ..)| *is_needed && has("SigningRole", "SignedDocument"));
    let missing = needed
        .filter(|(_, role, _)| !has("SigningRole", role) && !has("DetachedSigningRole", role));
    missing.map(|(_, role, variant)| (variant, messages::signing_role_missing(role))).collect()
}
