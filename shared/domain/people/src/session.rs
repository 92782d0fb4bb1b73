//! What a credential may do, for a client that has nothing else yet.

use chartrier_core::Result;
use chartrier_holdings::referential::BUILT_IN_ACCESS_CONTRACT;
use chartrier_policy::{Caller, Person, Rights};
use chartrier_ports::Tenant;
use schemars::JsonSchema;
use serde::Serialize;

use crate::directory::Account;
use crate::{PersonSummary, Site, describe_site};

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
    /// `None` for an application.
    person: Option<PersonSummary>,
    site: Site,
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
    /// Whether it hides no unit.
    whole_tenant: bool,
    /// Whether it hides nothing of the fonds of its agencies.
    whole_fonds: bool,
}

/// Its context, its permissions, and its tenants with the access contracts usable on each.
pub async fn describe_session(caller: &Caller) -> Result<Session> {
    let core = &caller.core;
    let Rights { context, profile, person } = &*caller.rights;
    let account = match person {
        Some(person) => Account::find(core, &person.login).await?,
        None => None,
    };
    let mut tenants = Vec::new();
    for &tenant in core.settings().tenants.iter().filter(|&&t| context.allows_tenant(t)) {
        let mut usable = caller.rights.access_contracts(core, tenant).await?;
        let first = person.as_ref().map_or(BUILT_IN_ACCESS_CONTRACT.into(), Person::identifier);
        usable.sort_by_key(|contract| contract.identifier != first);
        let usable = usable.iter().map(|contract| SessionContract {
            identifier: contract.identifier.clone(),
            name: contract.name.clone(),
            writing_permission: contract.writing_permission,
            writing_restricted_desc: contract.writing_restricted_desc,
            whole_fonds: chartrier_policy::opens_all_of_its_fonds(contract),
            whole_tenant: chartrier_policy::opens_every_unit(contract),
        });
        tenants.push(SessionTenant { tenant, access_contracts: usable.collect() });
    }
    Ok(Session {
        context: context.identifier.clone(),
        name: context.name.clone(),
        full_access: profile.full_access,
        permissions: profile.permissions.clone(),
        person: account.as_ref().map(Account::summary),
        site: describe_site(core).await?,
        admin_tenant: core.settings().admin_tenant,
        tenants,
    })
}
