//! The `[referentials]` section of the configuration.

use std::collections::BTreeMap;

use chartrier_ports::Tenant;
use serde::Deserialize;

use super::Kind;

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// Whether each tenant starts with an agency, an ingest contract and an access contract.
    pub built_in: bool,
    /// The tenants on which a record must come with its identifier.
    pub client_identifiers: BTreeMap<Kind, Vec<Tenant>>,
    /// The tenants on which the archive replaces the identifier that a record comes with.
    pub server_identifiers: BTreeMap<Kind, Vec<Tenant>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            built_in: true,
            client_identifiers: BTreeMap::new(),
            server_identifiers: BTreeMap::new(),
        }
    }
}

/// Who gives new records their identifiers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Client,
    Server,
    /// The archive, for the records that have none.
    Either,
}

impl Settings {
    pub(super) fn naming(&self, kind: Kind, tenant: Tenant) -> Naming {
        let lists = |tenants: &BTreeMap<Kind, Vec<Tenant>>| {
            tenants.get(&kind).is_some_and(|tenants| tenants.contains(&tenant))
        };
        match (lists(&self.client_identifiers), lists(&self.server_identifiers)) {
            (true, _) => Naming::Client,
            (_, true) => Naming::Server,
            _ => Naming::Either,
        }
    }
}
