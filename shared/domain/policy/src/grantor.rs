//! Nobody can grant more than they hold.

use chartrier_holdings::referential::{self, AccessContract, IngestContract};
use chartrier_ports::{Fault, Tenant};

use crate::{Caller, Grant, Identity, Rights, contract};

/// What a caller holds, read once so that many grants can be compared with it.
pub struct Grantor<'a> {
    rights: &'a Rights,
    tenants: Vec<Held>,
}

struct Held {
    tenant: Tenant,
    access_contracts: Vec<AccessContract>,
    /// The tenant's ingest contracts that the caller may not use.
    withheld: Vec<IngestContract>,
}

impl Caller {
    pub async fn grantor(&self) -> Result<Grantor<'_>, Fault> {
        let (core, mut tenants) = (&self.core, Vec::new());
        for &tenant in &core.settings().tenants {
            let rights = match self.rights.person.clone() {
                Some(person) => &Rights::of(core, Identity::Person(person), tenant).await?,
                None => &*self.rights,
            };
            let all = referential::ingest_contracts(core, tenant).await?;
            let withheld = all
                .iter()
                .filter(|it| !rights.context.allows_ingest_contract(tenant, &it.identifier));
            let withheld = withheld.cloned().collect();
            tenants.push(Held {
                tenant,
                withheld,
                access_contracts: rights.access_contracts(core, tenant).await?,
            });
        }
        Ok(Grantor { rights: &self.rights, tenants })
    }
}

impl Grantor<'_> {
    pub fn holds(&self, grant: &Grant) -> bool {
        let Rights { context, profile, .. } = self.rights;
        let wanted = grant.security_profile();
        if !wanted.permissions.iter().all(|permission| self.rights.may(permission)) {
            return false;
        }
        if !context.enable_control {
            return profile.full_access || !wanted.full_access;
        }
        let is_held = |tenant: &Tenant| {
            self.tenants.iter().find(|held| held.tenant == *tenant).is_some_and(|held| {
                held.access_contracts.iter().any(|it| opens(it, grant))
                    && !held.withheld.iter().any(|it| grant.may_deposit_under(it))
            })
        };
        // An empty list would also cover the tenants that are added later.
        !grant.tenants.is_empty() && grant.tenants.iter().all(is_held)
    }
}

fn opens(held: &AccessContract, grant: &Grant) -> bool {
    let is_within = |wanted: &[String], limit: &[String]| {
        !wanted.is_empty() && wanted.iter().all(|it| limit.contains(it))
    };
    (held.every_originating_agency || is_within(&grant.agencies, &held.originating_agencies))
        && (held.root_units.is_empty() || is_within(&grant.branches, &held.root_units))
        && !contract::may_hide_descendants(held)
        && contract::opens_every_usage(held)
        && (!grant.role.writes() || held.writing_permission && !held.writing_restricted_desc)
}
