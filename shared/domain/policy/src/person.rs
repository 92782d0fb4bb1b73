//! A named person, and the security profile and access contract that their grant comes down to.

use std::collections::BTreeSet;

use chartrier_core::Core;
use chartrier_core::logbook::Actor;
use chartrier_holdings::referential::{AccessContract, IngestContract, SecurityProfile, Status};
use chartrier_ports::{Fault, Tenant};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Role;

/// What a person may do, and where. An empty list sets no limit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Grant {
    pub role: Role,
    #[serde(default)]
    #[schemars(with = "Vec<u32>")]
    pub tenants: Vec<Tenant>,
    /// Originating agencies.
    #[serde(default)]
    pub agencies: Vec<String>,
    /// Units, each with all that lies under it.
    #[serde(default)]
    pub branches: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Person {
    pub login: String,
    pub name: String,
    #[serde(flatten)]
    pub grant: Grant,
    #[serde(default)]
    pub disabled: bool,
}

impl Grant {
    pub(crate) fn sees_whole_tenant(&self) -> bool {
        self.agencies.is_empty() && self.branches.is_empty()
    }

    /// Full access lets one change contexts, and so escape any limit.
    pub(crate) fn has_full_access(&self) -> bool {
        self.role == Role::Administrator && self.tenants.is_empty() && self.sees_whole_tenant()
    }

    /// The archive's tenants that it covers.
    pub fn tenants_in<'a>(&'a self, core: &'a Core) -> impl Iterator<Item = Tenant> + 'a {
        let all = core.settings().tenants.iter().copied();
        all.filter(|tenant| self.tenants.is_empty() || self.tenants.contains(tenant))
    }

    pub(crate) fn security_profile(&self) -> SecurityProfile {
        let permissions = BTreeSet::from_iter(self.role.permissions(self.sees_whole_tenant()));
        SecurityProfile {
            identifier: self.role.as_str().into(),
            full_access: self.has_full_access(),
            permissions: permissions.into_iter().map(Into::into).collect(),
            ..SecurityProfile::default()
        }
    }

    /// `CheckParentId` opens the groups under its units, so it must lie within the grant.
    pub(crate) fn may_deposit_under(&self, contract: &IngestContract) -> bool {
        let is_granted = |root| self.agencies.is_empty() && self.branches.contains(root);
        self.role.deposits()
            && (self.sees_whole_tenant() || contract.check_parent_id.iter().all(is_granted))
    }
}

impl Person {
    /// The id of the stored entry, which also holds what they sign in with.
    pub fn entry_id(login: &str) -> String {
        format!("people/{login}")
    }

    pub(crate) async fn load(core: &Core, login: &str) -> Result<Option<Self>, Fault> {
        Ok(core.load_named(&[Self::entry_id(login)]).await?.pop())
    }

    pub fn actor(&self) -> Actor {
        Actor { login: self.login.clone(), name: self.name.clone() }
    }

    /// The identifier of their context and of their access contract.
    pub fn identifier(&self) -> String {
        format!("person:{}", self.login)
    }

    pub(crate) fn status(&self) -> Status {
        if self.disabled { Status::Inactive } else { Status::Active }
    }

    pub(crate) fn access_contract(&self) -> AccessContract {
        let Grant { role, agencies, branches, .. } = &self.grant;
        AccessContract {
            identifier: self.identifier(),
            name: self.name.clone(),
            status: self.status(),
            every_originating_agency: agencies.is_empty(),
            originating_agencies: agencies.clone(),
            root_units: branches.clone(),
            every_data_object_version: true,
            writing_permission: role.writes(),
            access_log: Status::Active,
            ..AccessContract::default()
        }
    }
}
