//! Ingest and access contracts.

use chartrier_seda::RuleCategory;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::json_schema::{categories, without_defaults};
use super::{Dates, Status};
use crate::unit::Usage;

/// What a sender may transfer, and where it is attached.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct IngestContract {
    pub identifier: String,
    pub name: String,
    pub description: Option<String>,
    pub status: Status,
    #[serde(flatten)]
    pub dates: Dates,
    pub archive_profiles: Vec<String>,
    pub link_parent_id: Option<String>,
    pub check_parent_link: CheckParentLink,
    pub check_parent_id: Vec<String>,
    pub master_mandatory: bool,
    pub every_data_object_version: bool,
    pub data_object_version: Vec<Usage>,
    pub every_format_type: bool,
    pub format_type: Vec<String>,
    pub format_unidentified_authorized: bool,
    pub management_contract_id: Option<String>,
    pub compute_inherited_rules_at_ingest: Option<bool>,
    pub signature_policy: Option<SignaturePolicy>,
}

/// What the units of a package must declare in their `SigningInformation`.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct SignaturePolicy {
    pub signed_document: SignedDocument,
    pub declared_signature: bool,
    pub declared_timestamp: bool,
    pub declared_additional_proof: bool,
}

/// Whether a unit may, must or must not have a `SigningInformation`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE")]
pub enum SignedDocument {
    #[default]
    Allowed,
    Mandatory,
    Forbidden,
}

/// Whether a package may attach its units to units of the archive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum CheckParentLink {
    #[default]
    Authorized,
    Required,
    Unauthorized,
}

/// What a caller may read and change.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct AccessContract {
    pub identifier: String,
    pub name: String,
    pub description: Option<String>,
    pub status: Status,
    #[serde(flatten)]
    pub dates: Dates,
    pub originating_agencies: Vec<String>,
    pub every_originating_agency: bool,
    pub data_object_version: Vec<Usage>,
    pub every_data_object_version: bool,
    pub root_units: Vec<String>,
    pub excluded_root_units: Vec<String>,
    pub writing_permission: bool,
    pub writing_restricted_desc: bool,
    pub access_log: Status,
    #[schemars(schema_with = "categories")]
    pub rule_category_to_filter: Vec<RuleCategory>,
}
