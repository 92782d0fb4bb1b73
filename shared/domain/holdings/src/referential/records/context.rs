//! Contexts and security profiles.

use chartrier_ports::Tenant;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::json_schema::without_defaults;
use super::{AccessContract, Dates, Status};
use crate::referential::List;

/// An application, with the tenants and the contracts that it may use.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct Context {
    pub identifier: String,
    pub name: String,
    pub description: Option<String>,
    pub status: Status,
    #[serde(flatten)]
    pub dates: Dates,
    pub security_profile: String,
    pub enable_control: bool,
    pub permissions: Vec<TenantPermissions>,
}

/// The contracts that a context may use on one tenant.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct TenantPermissions {
    #[serde(rename = "tenant")]
    #[schemars(with = "u32")]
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

/// The routes that a context may call.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct SecurityProfile {
    pub identifier: String,
    pub name: String,
    pub description: Option<String>,
    pub full_access: bool,
    pub permissions: Vec<String>,
}
