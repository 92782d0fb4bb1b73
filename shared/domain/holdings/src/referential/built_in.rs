//! The records that an archive has before any import.

use chartrier_core::{Core, Moment};
use serde_json::{Value, json};

use super::form::Form;
use super::kinds::{formats, ontology};
use super::{Kind, Row, row};
use crate::HoldingsCapability;

pub const BUILT_IN_AGENCY: &str = "DEFAULT_AGENCY";
pub const BUILT_IN_INGEST_CONTRACT: &str = "DEFAULT_INGEST_CONTRACT";
pub const BUILT_IN_ACCESS_CONTRACT: &str = "DEFAULT_ACCESS_CONTRACT";
pub const ADMINISTRATOR_CONTEXT: &str = "CT-000001";
pub(super) const ADMINISTRATOR_PROFILE: &str = "admin-security-profile";

pub(super) fn records(kind: Kind, core: &Core) -> Vec<Row> {
    let config = core.settings();
    let name = |english: &str, french: &str| config.language.pick(english, french).to_owned();
    let record = match kind {
        Kind::Formats => return formats::rows(&chartrier_pronom::SignatureFile::built_in()),
        Kind::Ontologies => return ontology::seda_terms(),
        Kind::Contexts => json!({
            "Identifier": ADMINISTRATOR_CONTEXT,
            "Name": "admin-context",
            "Status": "ACTIVE",
            "SecurityProfile": ADMINISTRATOR_PROFILE,
            "Permissions": config.tenants.iter().map(|t| json!({"tenant": t})).collect::<Value>(),
        }),
        Kind::SecurityProfiles => json!({
            "Identifier": ADMINISTRATOR_PROFILE,
            "Name": ADMINISTRATOR_PROFILE,
            "FullAccess": true,
        }),
        _ if !HoldingsCapability::of(core).referentials.built_in => return Vec::new(),
        Kind::Agencies => json!({
            "Identifier": BUILT_IN_AGENCY,
            "Name": name("Default agency", "Service par défaut"),
        }),
        Kind::IngestContracts => open_ingest_contract(
            BUILT_IN_INGEST_CONTRACT,
            &name("Default ingest contract", "Contrat d'entrée par défaut"),
        ),
        Kind::AccessContracts => json!({
            "Identifier": BUILT_IN_ACCESS_CONTRACT,
            "Name": name("Default access contract", "Contrat d'accès par défaut"),
            "Status": "ACTIVE",
            "EveryOriginatingAgency": true,
            "EveryDataObjectVersion": true,
            "WritingPermission": true,
        }),
        _ => return Vec::new(),
    };
    let mut record = Form::new(true).record(kind.fields(), row(record), "");
    if let Some(update_date) = kind.update_date() {
        // Nobody made them, and every process must show the same date.
        for field in ["CreationDate", update_date, "ActivationDate"] {
            record.insert(field.into(), json!(Moment::default()));
        }
    }
    vec![record]
}

/// A contract that takes any object, with a warning if its format is not identified.
pub(super) fn open_ingest_contract(identifier: &str, name: &str) -> Value {
    json!({
        "Identifier": identifier,
        "Name": name,
        "Status": "ACTIVE",
        "MasterMandatory": false,
        "EveryDataObjectVersion": true,
        "FormatUnidentifiedAuthorized": true,
    })
}
