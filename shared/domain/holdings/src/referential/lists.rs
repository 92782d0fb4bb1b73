//! The referentials as the rest of the archive reads them.

use std::collections::BTreeMap;
use std::sync::Arc;

use chartrier_core::Core;
use chartrier_core::error::broken;
use chartrier_ports::{Fault, Tenant};

use super::kinds::rules;
use super::records::*;
use super::row::typed;
use super::snapshot::current_referential;
use super::{Griffin, Kind, Row, Scenario, text};

/// The records of one referential, by identifier.
pub struct List<T>(pub(super) BTreeMap<String, T>);

impl<T> List<T> {
    pub fn get(&self, identifier: &str) -> Option<&T> {
        self.0.get(identifier)
    }

    /// In the order of their identifiers.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.values()
    }
}

async fn typed_list<T: Send + Sync + 'static>(
    core: &Core,
    kind: Kind,
    tenant: Tenant,
    read: fn(&Row) -> Result<T, Fault>,
) -> Result<Arc<List<T>>, Fault> {
    let entry = move |row: &Row| Ok((text(row, kind.key()).to_owned(), read(row)?));
    let referential = current_referential(core, kind, tenant).await?;
    referential
        .view(move |all| all.records().iter().map(entry).collect::<Result<_, _>>().map(List))
        .await
}

pub async fn agencies(core: &Core, tenant: Tenant) -> Result<Arc<List<Agency>>, Fault> {
    typed_list(core, Kind::Agencies, tenant, typed).await
}

pub async fn ingest_contracts(
    core: &Core,
    tenant: Tenant,
) -> Result<Arc<List<IngestContract>>, Fault> {
    typed_list(core, Kind::IngestContracts, tenant, typed).await
}

pub async fn access_contracts(
    core: &Core,
    tenant: Tenant,
) -> Result<Arc<List<AccessContract>>, Fault> {
    typed_list(core, Kind::AccessContracts, tenant, typed).await
}

pub async fn management_contracts(
    core: &Core,
    tenant: Tenant,
) -> Result<Arc<List<ManagementContract>>, Fault> {
    typed_list(core, Kind::ManagementContracts, tenant, typed).await
}

pub async fn archive_profiles(
    core: &Core,
    tenant: Tenant,
) -> Result<Arc<List<ArchiveProfileRecord>>, Fault> {
    typed_list(core, Kind::Profiles, tenant, typed).await
}

pub async fn unit_profiles(
    core: &Core,
    tenant: Tenant,
) -> Result<Arc<List<UnitProfileRecord>>, Fault> {
    typed_list(core, Kind::ArchiveUnitProfiles, tenant, typed).await
}

pub async fn rules(core: &Core, tenant: Tenant) -> Result<Arc<List<ManagementRule>>, Fault> {
    let read = |row: &Row| rules::rule(row).ok_or_else(|| broken("a rule is unreadable"));
    typed_list(core, Kind::Rules, tenant, read).await
}

pub async fn formats(core: &Core) -> Result<Arc<List<FormatRecord>>, Fault> {
    typed_list(core, Kind::Formats, core.settings().admin_tenant, typed).await
}

pub async fn contexts(core: &Core) -> Result<Arc<List<Context>>, Fault> {
    typed_list(core, Kind::Contexts, core.settings().admin_tenant, typed).await
}

pub async fn security_profiles(core: &Core) -> Result<Arc<List<SecurityProfile>>, Fault> {
    typed_list(core, Kind::SecurityProfiles, core.settings().admin_tenant, typed).await
}

pub async fn griffins(core: &Core) -> Result<Arc<List<Griffin>>, Fault> {
    typed_list(core, Kind::Griffins, core.settings().admin_tenant, typed).await
}

pub async fn scenarios(core: &Core, tenant: Tenant) -> Result<Arc<List<Scenario>>, Fault> {
    typed_list(core, Kind::PreservationScenarios, tenant, typed).await
}

/// Whether it holds more than the records that come with the product.
pub async fn is_imported(core: &Core, kind: Kind, tenant: Tenant) -> Result<bool, Fault> {
    Ok(current_referential(core, kind, tenant).await?.snapshot.version > 0)
}
