//! The records that an archive has before any import.

use chartrier_core::{Core, Moment};
use serde_json::json;

use super::form::Form;
use super::kinds::{formats, ontology};
use super::row::to_input;
use super::{
    AccessContract, Agency, Context, IngestContract, Kind, Row, SecurityProfile, Status,
    TenantPermissions,
};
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
        Kind::Contexts => to_input(&Context {
            identifier: ADMINISTRATOR_CONTEXT.into(),
            name: "admin-context".into(),
            status: Status::Active,
            security_profile: ADMINISTRATOR_PROFILE.into(),
            permissions: config
                .tenants
                .iter()
                .map(|&tenant| TenantPermissions { tenant, ..TenantPermissions::default() })
                .collect(),
            ..Context::default()
        }),
        Kind::SecurityProfiles => to_input(&SecurityProfile {
            identifier: ADMINISTRATOR_PROFILE.into(),
            name: ADMINISTRATOR_PROFILE.into(),
            full_access: true,
            ..SecurityProfile::default()
        }),
        _ if !HoldingsCapability::of(core).referentials.built_in => return Vec::new(),
        Kind::Agencies => agency(BUILT_IN_AGENCY, &name("Default agency", "Service par défaut")),
        Kind::IngestContracts => open_ingest_contract(
            BUILT_IN_INGEST_CONTRACT,
            &name("Default ingest contract", "Contrat d'entrée par défaut"),
        ),
        Kind::AccessContracts => to_input(&AccessContract {
            identifier: BUILT_IN_ACCESS_CONTRACT.into(),
            name: name("Default access contract", "Contrat d'accès par défaut"),
            status: Status::Active,
            every_originating_agency: true,
            every_data_object_version: true,
            writing_permission: true,
            ..AccessContract::default()
        }),
        _ => return Vec::new(),
    };
    let mut record = Form::new(true).record(kind.fields(), record, "");
    if let Some(update_date) = kind.update_date() {
        // Nobody made them, and every process must show the same date.
        for field in ["CreationDate", update_date, "ActivationDate"] {
            record.insert(field.into(), json!(Moment::default()));
        }
    }
    vec![record]
}

pub(super) fn agency(identifier: &str, name: &str) -> Row {
    to_input(&Agency { identifier: identifier.into(), name: name.into(), ..Agency::default() })
}

/// A contract that takes any object, with a warning if its format is not identified.
pub(super) fn open_ingest_contract(identifier: &str, name: &str) -> Row {
    to_input(&IngestContract {
        identifier: identifier.into(),
        name: name.into(),
        status: Status::Active,
        master_mandatory: false,
        every_data_object_version: true,
        every_format_type: true,
        format_unidentified_authorized: true,
        ..IngestContract::default()
    })
}
