//! The parts of each kind of record that the rest of the archive acts on.

use chartrier_ports::Tenant;
use chartrier_seda::RuleCategory;
use serde::{Deserialize, Serialize};

use super::List;
use crate::unit::Usage;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Status {
    #[default]
    Inactive,
    Active,
}

impl Status {
    pub fn is_active(self) -> bool {
        self == Self::Active
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct Agency {
    pub identifier: String,
    pub name: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ManagementRule {
    pub identifier: String,
    pub category: RuleCategory,
    pub duration: RuleDuration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum RuleDuration {
    Years(u32),
    Months(u32),
    Days(u32),
    Unlimited,
    /// A hold that each unit ends at a date of its own.
    Open,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum CheckParentLink {
    #[default]
    Authorized,
    Required,
    Unauthorized,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct IngestContract {
    pub identifier: String,
    pub status: Status,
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
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct AccessContract {
    pub identifier: String,
    pub name: String,
    pub status: Status,
    pub originating_agencies: Vec<String>,
    pub every_originating_agency: bool,
    pub data_object_version: Vec<Usage>,
    pub every_data_object_version: bool,
    pub root_units: Vec<String>,
    pub excluded_root_units: Vec<String>,
    pub writing_permission: bool,
    pub writing_restricted_desc: bool,
    pub access_log: Status,
    pub rule_category_to_filter: Vec<RuleCategory>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct ManagementContract {
    pub identifier: String,
    pub status: Status,
    pub persistent_identifier_policy: Vec<PersistentIdentifierPolicy>,
}

/// Which units and objects get an ARK at ingest.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct PersistentIdentifierPolicy {
    pub persistent_identifier_unit: bool,
    pub persistent_identifier_authority: serde_json::Value,
    pub persistent_identifier_usages: Vec<PersistentIdentifierUsage>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct PersistentIdentifierUsage {
    pub usage_name: String,
    pub initial_version: bool,
    pub intermediary_version: IntermediaryVersion,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum IntermediaryVersion {
    #[default]
    None,
    Last,
    All,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct ArchiveProfileRecord {
    pub identifier: String,
    pub status: Status,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct UnitProfileRecord {
    pub identifier: String,
    pub status: Status,
    pub control_schema: Option<String>,
    pub description_scheme: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct Context {
    pub identifier: String,
    pub name: String,
    pub status: Status,
    pub security_profile: String,
    pub enable_control: bool,
    pub permissions: Vec<TenantPermissions>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct TenantPermissions {
    #[serde(rename = "tenant")]
    pub tenant: Tenant,
    pub access_contracts: Vec<String>,
    pub ingest_contracts: Vec<String>,
}

impl Context {
    /// Those of a tenant's access contracts that are active and that it may use.
    pub fn usable<'a>(
        &'a self,
        tenant: Tenant,
        contracts: &'a List<AccessContract>,
    ) -> impl Iterator<Item = &'a AccessContract> {
        contracts.iter().filter(move |contract| {
            contract.status.is_active() && self.allows_access_contract(tenant, &contract.identifier)
        })
    }

    /// Whether it is not controlled, or has on this tenant what `wanted` looks for.
    pub fn grants(&self, tenant: Tenant, wanted: impl Fn(&TenantPermissions) -> bool) -> bool {
        !self.enable_control || self.permissions.iter().any(|on| on.tenant == tenant && wanted(on))
    }

    pub fn allows_tenant(&self, tenant: Tenant) -> bool {
        self.grants(tenant, |_| true)
    }

    pub fn allows_access_contract(&self, tenant: Tenant, contract: &str) -> bool {
        self.grants(tenant, |on| on.access_contracts.iter().any(|id| id == contract))
    }

    pub fn allows_ingest_contract(&self, tenant: Tenant, contract: &str) -> bool {
        self.grants(tenant, |on| on.ingest_contracts.iter().any(|id| id == contract))
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct SecurityProfile {
    pub identifier: String,
    pub full_access: bool,
    pub permissions: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct OntologyTerm {
    pub identifier: String,
    pub kind: chartrier_profile::field::FieldType,
    pub label: String,
    pub is_external: bool,
    pub in_unit: bool,
    pub in_group: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct FormatRecord {
    pub name: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct SchemaPath {
    pub path: String,
    pub cardinality: String,
    pub is_object: bool,
    /// Its place in the order of import.
    #[serde(skip)]
    pub rank: usize,
    pub short_name: String,
    pub description: String,
}
