//! What a credential may do, for a client that has nothing else yet.

use chartrier_core::Result;
use chartrier_holdings::referential::{self, BUILT_IN_ACCESS_CONTRACT};
use chartrier_policy::Caller;
use serde_json::{Value, json};

/// Its context, its permissions, and its tenants with the access contracts usable on each.
pub async fn describe_session(caller: &Caller) -> Result<Value> {
    let core = &caller.core;
    let context = caller.context();
    let profiles = referential::security_profiles(core).await?;
    let profile = profiles.get(&context.security_profile).cloned().unwrap_or_default();
    let mut tenants = Vec::new();
    for &tenant in core.settings().tenants.iter().filter(|&&t| context.allows_tenant(t)) {
        let contracts = referential::access_contracts(core, tenant).await?;
        let mut usable: Vec<_> = context.usable(tenant, &contracts).collect();
        usable.sort_by_key(|c| (c.identifier != BUILT_IN_ACCESS_CONTRACT, &c.identifier));
        let usable = usable.iter().map(|contract| {
            json!({
                "Identifier": contract.identifier,
                "Name": contract.name,
                "WritingPermission": contract.writing_permission,
                "WritingRestrictedDesc": contract.writing_restricted_desc,
            })
        });
        tenants.push(json!({"tenant": tenant, "accessContracts": usable.collect::<Value>()}));
    }
    Ok(json!({
        "context": context.identifier,
        "name": context.name,
        "fullAccess": profile.full_access,
        "permissions": profile.permissions,
        "adminTenant": core.settings().admin_tenant,
        "tenants": tenants,
    }))
}
