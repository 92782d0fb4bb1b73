//! The one place that decides whether a request may go on. Whatever is not granted is refused.

use chartrier_core::logbook::Origin;
use chartrier_core::{Boxed, Core, Error, Refusal, Result};
use chartrier_finding::{Finding, Language};
use chartrier_holdings::referential::{
    ADMINISTRATOR_CONTEXT, AccessContract, BUILT_IN_ACCESS_CONTRACT, Context,
};
use chartrier_ports::{OperationId, Tenant};

use crate::{Caller, Identity, Person, Rights, messages};

/// What a route asks of its caller besides a permission.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Need {
    /// An active context, with neither a permission nor a tenant.
    Credential,
    Tenant,
    AdminTenant,
    AccessContract,
    IngestContract,
    /// Not even a credential, as for signing in. The caller has no right at all.
    #[doc(hidden)]
    Nothing,
}

/// What a request says of itself.
#[non_exhaustive]
pub struct Demand {
    pub id: OperationId,
    pub tenant: Tenant,
    /// Such as `units:read`.
    pub permission: &'static str,
    /// Other permissions, any of which is enough.
    #[doc(hidden)]
    pub alternatives: Vec<&'static str>,
    pub need: Need,
    pub access_contract: Option<String>,
    pub application: Option<String>,
    pub language: Option<Language>,
}

impl Demand {
    pub fn new(id: OperationId, tenant: Tenant, permission: &'static str, need: Need) -> Self {
        Self {
            id,
            tenant,
            permission,
            alternatives: Vec::new(),
            need,
            access_contract: None,
            application: None,
            language: None,
        }
    }
}

fn denied(finding: Finding) -> Error {
    Refusal::Denied.with(finding)
}

fn require(granted: bool, finding: impl FnOnce() -> Finding) -> Result<()> {
    if granted { Ok(()) } else { Err(denied(finding())) }
}

pub async fn admit(core: &Core, identity: Identity, demand: Demand) -> Result<Caller> {
    let Demand { id, tenant, permission, need, .. } = demand;
    let rights = Rights::of(core, identity, tenant).await?;
    let context = &rights.context;
    let is_active = need == Need::Nothing || context.status.is_active();
    require(is_active, || messages::context_inactive(&context.identifier))?;
    if !matches!(need, Need::Nothing | Need::Credential) {
        let is_granted = demand.alternatives.iter().chain([&permission]).any(|it| rights.may(it));
        require(is_granted, || match rights.person {
            Some(_) => messages::role_denied(),
            None => messages::permission_denied(&context.security_profile, permission),
        })?;
        check_tenant(core, context, tenant, need)?;
    }
    let mut contract = None;
    if need == Need::AccessContract {
        let named = demand.access_contract.as_deref().filter(|id| !id.is_empty());
        contract = Some(usable_contract(core, &rights, tenant, named).await?);
    }
    let admin = core.settings().admin_tenant;
    require(need != Need::AdminTenant || tenant == admin, || messages::not_admin_tenant(admin))?;
    let mut origin = Origin::system(tenant, id);
    origin.context = Some(context.identifier.clone()).filter(|_| need != Need::Nothing);
    origin.person = rights.person.as_ref().map(Person::actor);
    origin.application = demand.application;
    origin.access_contract = contract.as_ref().map(|contract| contract.identifier.clone());
    let language = demand.language.unwrap_or(core.settings().language);
    caller(core, origin, rights, contract, language).await
}

/// For a job: the caller that started it, under its access contract as that now stands.
pub fn caller_of<'a>(core: &'a Core, origin: &'a Origin) -> Boxed<'a, Result<Caller>> {
    Box::pin(async move {
        let rights = Rights::of_origin(core, origin).await?.unwrap_or_default();
        let contract = match &origin.access_contract {
            Some(id) => Some(active_contract(core, &rights, origin.tenant, id).await?),
            None => None,
        };
        caller(core, origin.clone(), rights, contract, core.settings().language).await
    })
}

async fn caller(
    core: &Core,
    origin: Origin,
    rights: Rights,
    contract: Option<AccessContract>,
    language: Language,
) -> Result<Caller> {
    let is_controlled =
        rights.context.enable_control && rights.context.identifier != ADMINISTRATOR_CONTEXT;
    let usable_contracts = match is_controlled && contract.is_none() {
        true => Some(rights.access_contracts(core, origin.tenant).await?),
        false => None,
    };
    Ok(Caller {
        core: core.clone(),
        origin,
        language,
        contract,
        rights: rights.into(),
        usable_contracts,
    })
}

fn check_tenant(core: &Core, context: &Context, tenant: Tenant, need: Need) -> Result<()> {
    let known = core.settings().tenants.contains(&tenant);
    require(known && context.allows_tenant(tenant), || messages::tenant_denied(tenant))?;
    let may_ingest = context.grants(tenant, |on| !on.ingest_contracts.is_empty());
    require(need != Need::IngestContract || may_ingest, || {
        messages::no_ingest_contract(&context.identifier, tenant)
    })
}

async fn usable_contract(
    core: &Core,
    rights: &Rights,
    tenant: Tenant,
    named: Option<&str>,
) -> Result<AccessContract> {
    let (context, own) = (&rights.context, rights.person.as_ref().map(Person::identifier));
    let named = named.or(own.as_deref());
    let id = named.unwrap_or(BUILT_IN_ACCESS_CONTRACT);
    let usable = match context.allows_access_contract(tenant, id) {
        true => active_contract(core, rights, tenant, id).await,
        false => Err(denied(messages::access_contract_not_in_context(id, &context.identifier))),
    };
    match usable {
        Ok(contract) if named.is_some() || context.identifier == ADMINISTRATOR_CONTEXT => {
            Ok(contract)
        }
        Err(error) if named.is_some() || matches!(error, Error::Fault(_)) => Err(error),
        _ => Err(denied(messages::access_contract_missing())),
    }
}

async fn active_contract(
    core: &Core,
    rights: &Rights,
    tenant: Tenant,
    id: &str,
) -> Result<AccessContract> {
    match rights.access_contract(core, tenant, id).await? {
        Some(contract) if contract.status.is_active() => Ok(contract),
        Some(_) => Err(denied(messages::access_contract_inactive(id))),
        None => Err(denied(messages::access_contract_unknown(id, tenant))),
    }
}
