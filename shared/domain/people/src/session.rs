//! What a credential may do, for a client that has nothing else yet.

use chartrier_core::Result;
use chartrier_holdings::referential::{self, BUILT_IN_ACCESS_CONTRACT};
use chartrier_policy::Caller;
use chartrier_ports::Tenant;
use schemars::JsonSchema;
use serde::Serialize;

/// What a credential may do.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Session {
    context: String,
    name: String,
    full_access: bool,
    permissions: Vec<String>,
    #[schemars(with = "u32")]
    admin_tenant: Tenant,
    tenants: Vec<SessionTenant>,
}

/// A tenant that the credential may use.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct SessionTenant {
    #[schemars(with = "u32")]
    tenant: Tenant,
    access_contracts: Vec<SessionContract>,
}

/// An access contract that the credential may use.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "PascalCase")]
struct SessionContract {
    identifier: String,
    name: String,
    writing_permission: bool,
    writing_restricted_desc: bool,
}

/// Its context, its permissions, and its tenants with the access contracts usable on each.
pub async fn describe_session(caller: &Caller) -> Result<Session> {
    let core = &caller.core;
    let context = caller.context();
    let profiles = referential::security_profiles(core).await?;
    let profile = profiles.get(&context.security_profile).cloned().unwrap_or_default();
    let mut tenants = Vec::new();
    for &tenant in core.settings().tenants.iter().filter(|&&t| context.allows_tenant(t)) {
        let contracts = referential::access_contracts(core, tenant).await?;
        let mut usable: Vec<_> = context.usable(tenant, &contracts).collect();
        usable.sort_by_key(|c| (c.identifier != BUILT_IN_ACCESS_CONTRACT, &c.identifier));
        let usable = usable.iter().map(|contract| SessionContract {
            identifier: contract.identifier.clone(),
            name: contract.name.clone(),
            writing_permission: contract.writing_permission,
            writing_restricted_desc: contract.writing_restricted_desc,
        });
        tenants.push(SessionTenant { tenant, access_contracts: usable.collect() });
    }
    Ok(Session {
        context: context.identifier.clone(),
        name: context.name.clone(),
        full_access: profile.full_access,
        permissions: profile.permissions,
        admin_tenant: core.settings().admin_tenant,
        tenants,
    })
}
