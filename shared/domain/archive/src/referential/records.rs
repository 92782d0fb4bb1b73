//! The parts of each kind of record that the rest of the archive acts on.

use chartrier_ports::Tenant;
use chartrier_seda::RuleCategory;
use serde::{Deserialize, Serialize};

use crate::unit::Usage;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum Status {
    #[default]
    Inactive,
    Active,
}

impl Status {
    pub(crate) fn is_active(self) -> bool {
        self == Self::Active
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct Agency {
    pub(crate) identifier: String,
    pub(crate) name: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ManagementRule {
    pub(crate) identifier: String,
    pub(crate) category: RuleCategory,
    pub(crate) duration: RuleDuration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum RuleDuration {
    Years(u32),
    Months(u32),
    Days(u32),
    Unlimited,
    /// A hold that each unit ends at a date of its own.
    Open,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum CheckParentLink {
    #[default]
    Authorized,
    Required,
    Unauthorized,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct IngestContract {
    pub(crate) identifier: String,
    pub(crate) status: Status,
    pub(crate) archive_profiles: Vec<String>,
    pub(crate) link_parent_id: Option<String>,
    pub(crate) check_parent_link: CheckParentLink,
    pub(crate) check_parent_id: Vec<String>,
    pub(crate) master_mandatory: bool,
    pub(crate) every_data_object_version: bool,
    pub(crate) data_object_version: Vec<Usage>,
    pub(crate) every_format_type: bool,
    pub(crate) format_type: Vec<String>,
    pub(crate) format_unidentified_authorized: bool,
    pub(crate) management_contract_id: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct AccessContract {
    pub(crate) identifier: String,
    pub(crate) name: String,
    pub(crate) status: Status,
    pub(crate) originating_agencies: Vec<String>,
    pub(crate) every_originating_agency: bool,
    pub(crate) data_object_version: Vec<Usage>,
    pub(crate) every_data_object_version: bool,
    pub(crate) root_units: Vec<String>,
    pub(crate) excluded_root_units: Vec<String>,
    pub(crate) writing_permission: bool,
    pub(crate) writing_restricted_desc: bool,
    pub(crate) access_log: Status,
    pub(crate) rule_category_to_filter: Vec<RuleCategory>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct ManagementContract {
    pub(crate) identifier: String,
    pub(crate) status: Status,
    pub(crate) persistent_identifier_policy: Vec<PersistentIdentifierPolicy>,
}

/// Which units and objects get an ARK at ingest.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct PersistentIdentifierPolicy {
    pub(crate) persistent_identifier_unit: bool,
    pub(crate) persistent_identifier_authority: serde_json::Value,
    pub(crate) persistent_identifier_usages: Vec<PersistentIdentifierUsage>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct PersistentIdentifierUsage {
    pub(crate) usage_name: String,
    pub(crate) initial_version: bool,
    pub(crate) intermediary_version: IntermediaryVersion,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum IntermediaryVersion {
    #[default]
    None,
    Last,
    All,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct ArchiveProfileRecord {
    pub(crate) identifier: String,
    pub(crate) status: Status,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct UnitProfileRecord {
    pub(crate) identifier: String,
    pub(crate) status: Status,
    pub(crate) control_schema: Option<String>,
    pub(crate) description_scheme: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct Context {
    pub(crate) identifier: String,
    pub(crate) name: String,
    pub(crate) status: Status,
    pub(crate) security_profile: String,
    pub(crate) enable_control: bool,
    pub(crate) permissions: Vec<TenantPermissions>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct TenantPermissions {
    #[serde(rename = "tenant")]
    pub(crate) tenant: Tenant,
    pub(crate) access_contracts: Vec<String>,
    pub(crate) ingest_contracts: Vec<String>,
}

impl Context {
    /// Whether it is not controlled, or has on this tenant what `wanted` looks for.
    pub(crate) fn grants(
        &self,
        tenant: Tenant,
        wanted: impl Fn(&TenantPermissions) -> bool,
    ) -> bool {
        !self.enable_control || self.permissions.iter().any(|on| on.tenant == tenant && wanted(on))
    }

    pub(crate) fn allows_tenant(&self, tenant: Tenant) -> bool {
        self.grants(tenant, |_| true)
    }

    pub(crate) fn allows_access_contract(&self, tenant: Tenant, contract: &str) -> bool {
        self.grants(tenant, |on| on.access_contracts.iter().any(|id| id == contract))
    }

    pub(crate) fn allows_ingest_contract(&self, tenant: Tenant, contract: &str) -> bool {
        self.grants(tenant, |on| on.ingest_contracts.iter().any(|id| id == contract))
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct SecurityProfile {
    pub(crate) identifier: String,
    pub(crate) full_access: bool,
    pub(crate) permissions: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct OntologyTerm {
    pub(crate) identifier: String,
    pub(crate) kind: chartrier_profile::field::FieldType,
    pub(crate) label: String,
    pub(crate) is_external: bool,
    pub(crate) in_unit: bool,
    pub(crate) in_group: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct FormatRecord {
    pub(crate) name: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct SchemaPath {
    pub(crate) path: String,
    pub(crate) cardinality: String,
    pub(crate) is_object: bool,
    /// Its place in the order of import.
    #[serde(skip)]
    pub(crate) rank: usize,
    pub(crate) short_name: String,
    pub(crate) description: String,
}
