//! The context, the security profile and the contracts of whoever asks. An application's are in the
//! referentials, and a person's follow from their grant. The rest of the policy treats both alike.

use chartrier_core::Core;
use chartrier_core::logbook::Origin;
use chartrier_holdings::referential::{
    self, AccessContract, Context, SecurityProfile, TenantPermissions,
};
use chartrier_ports::{Fault, Tenant};

use crate::Person;

/// What a credential stands for.
pub enum Identity {
    /// For the routes that need no credential.
    Nobody,
    Context(String),
    Person(Person),
}

/// An unknown context or person gets the default, which is inactive.
#[derive(Clone, Default)]
pub struct Rights {
    pub context: Context,
    pub profile: SecurityProfile,
    pub person: Option<Person>,
}

impl Rights {
    /// A person's ingest contracts are given for `tenant` alone.
    pub(crate) async fn of(core: &Core, identity: Identity, tenant: Tenant) -> Result<Self, Fault> {
        match identity {
            Identity::Nobody => Ok(Self::default()),
            Identity::Context(id) => Self::of_context(core, id).await,
            Identity::Person(person) => Self::of_person(core, person, tenant).await,
        }
    }

    /// Those that the starter of an operation has now. `None` if the archive acts by itself.
    pub async fn of_origin(core: &Core, origin: &Origin) -> Result<Option<Self>, Fault> {
        let identity = match (&origin.person, &origin.context) {
            (Some(actor), _) => {
                Person::load(core, &actor.login).await?.map_or(Identity::Nobody, Identity::Person)
            }
            (None, Some(id)) => Identity::Context(id.clone()),
            (None, None) => return Ok(None),
        };
        Self::of(core, identity, origin.tenant).await.map(Some)
    }

    async fn of_context(core: &Core, id: String) -> Result<Self, Fault> {
        let (contexts, profiles) =
            tokio::try_join!(referential::contexts(core), referential::security_profiles(core))?;
        let context =
            contexts.get(&id).cloned().unwrap_or(Context { identifier: id, ..Context::default() });
        let profile = profiles.get(&context.security_profile).cloned().unwrap_or_default();
        Ok(Self { context, profile, person: None })
    }

    async fn of_person(core: &Core, person: Person, current: Tenant) -> Result<Self, Fault> {
        let (grant, mut permissions) = (&person.grant, Vec::new());
        for tenant in grant.tenants_in(core) {
            let mut ingest_contracts = Vec::new();
            if tenant == current && grant.role.deposits() {
                let all = referential::ingest_contracts(core, tenant).await?;
                ingest_contracts.extend(
                    all.iter()
                        .filter(|it| grant.may_deposit_under(it))
                        .map(|it| it.identifier.clone()),
                );
            }
            permissions.push(TenantPermissions {
                tenant,
                access_contracts: vec![person.identifier()],
                ingest_contracts,
            });
        }
        let profile = grant.security_profile();
        let context = Context {
            identifier: person.identifier(),
            name: person.name.clone(),
            status: person.status(),
            security_profile: profile.identifier.clone(),
            enable_control: !profile.full_access,
            permissions,
            ..Context::default()
        };
        Ok(Self { context, profile, person: Some(person) })
    }

    pub fn may(&self, permission: &str) -> bool {
        self.profile.full_access || self.profile.permissions.iter().any(|it| it == permission)
    }

    /// A person who is limited to some agencies deposits for those alone.
    pub fn may_deposit_for(&self, agency: Option<&str>) -> bool {
        let agencies = self.person.as_ref().map_or(&[][..], |person| &person.grant.agencies);
        agencies.is_empty() || agencies.iter().any(|it| Some(it.as_str()) == agency)
    }

    /// The active access contracts that may be used on a tenant, a person's own first.
    pub async fn access_contracts(
        &self,
        core: &Core,
        tenant: Tenant,
    ) -> Result<Vec<AccessContract>, Fault> {
        let own =
            self.person.iter().filter(|it| !it.disabled && self.context.allows_tenant(tenant));
        let mut usable = Vec::from_iter(own.map(Person::access_contract));
        if self.person.is_none() || !self.context.enable_control {
            let all = referential::access_contracts(core, tenant).await?;
            usable.extend(self.context.usable(tenant, &all).cloned());
        }
        Ok(usable)
    }

    /// Whether or not it is active.
    pub(crate) async fn access_contract(
        &self,
        core: &Core,
        tenant: Tenant,
        id: &str,
    ) -> Result<Option<AccessContract>, Fault> {
        match self.person.as_ref().filter(|person| person.identifier() == id) {
            Some(person) => Ok(Some(person.access_contract())),
            None => Ok(referential::access_contracts(core, tenant).await?.get(id).cloned()),
        }
    }
}
