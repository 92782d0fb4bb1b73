//! The referentials as the rest of the archive reads them.

use std::collections::BTreeMap;
use std::sync::Arc;

use chartrier_ports::{Fault, Tenant};
use serde::de::DeserializeOwned;

use super::edition::current_referential;
use super::kinds::rules;
use super::records::*;
use super::{Kind, Row, text};
use crate::Archive;
use crate::error::broken;

/// The records of one referential, by identifier.
pub(crate) struct List<T>(pub(super) BTreeMap<String, T>);

impl<T> List<T> {
    pub(crate) fn get(&self, identifier: &str) -> Option<&T> {
        self.0.get(identifier)
    }

    /// In the order of their identifiers.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.values()
    }
}

pub(super) fn typed<T: DeserializeOwned>(row: &Row) -> Result<T, Fault> {
    T::deserialize(row).map_err(broken)
}

async fn typed_list<T: Send + Sync + 'static>(
    archive: &Archive,
    kind: Kind,
    tenant: Tenant,
    read: fn(&Row) -> Result<T, Fault>,
) -> Result<Arc<List<T>>, Fault> {
    let entry = move |row: &Row| Ok((text(row, kind.key()).to_owned(), read(row)?));
    let referential = current_referential(&archive, kind, tenant).await?;
    referential
        .view(move |all| all.records().iter().map(entry).collect::<Result<_, _>>().map(List))
        .await
}

pub(crate) async fn agencies(
    archive: &Archive,
    tenant: Tenant,
) -> Result<Arc<List<Agency>>, Fault> {
    typed_list(&archive, Kind::Agencies, tenant, typed).await
}

pub(crate) async fn ingest_contracts(
    archive: &Archive,
    tenant: Tenant,
) -> Result<Arc<List<IngestContract>>, Fault> {
    typed_list(&archive, Kind::IngestContracts, tenant, typed).await
}

pub(crate) async fn access_contracts(
    archive: &Archive,
    tenant: Tenant,
) -> Result<Arc<List<AccessContract>>, Fault> {
    typed_list(&archive, Kind::AccessContracts, tenant, typed).await
}

pub(crate) async fn management_contracts(
    archive: &Archive,
    tenant: Tenant,
) -> Result<Arc<List<ManagementContract>>, Fault> {
    typed_list(&archive, Kind::ManagementContracts, tenant, typed).await
}

pub(crate) async fn archive_profiles(
    archive: &Archive,
    tenant: Tenant,
) -> Result<Arc<List<ArchiveProfileRecord>>, Fault> {
    typed_list(&archive, Kind::Profiles, tenant, typed).await
}

pub(crate) async fn unit_profiles(
    archive: &Archive,
    tenant: Tenant,
) -> Result<Arc<List<UnitProfileRecord>>, Fault> {
    typed_list(&archive, Kind::ArchiveUnitProfiles, tenant, typed).await
}

pub(crate) async fn rules(
    archive: &Archive,
    tenant: Tenant,
) -> Result<Arc<List<ManagementRule>>, Fault> {
    let read = |row: &Row| rules::rule(row).ok_or_else(|| broken("a rule is unreadable"));
    typed_list(&archive, Kind::Rules, tenant, read).await
}

pub(crate) async fn formats(archive: &Archive) -> Result<Arc<List<FormatRecord>>, Fault> {
    typed_list(&archive, Kind::Formats, archive.settings().admin_tenant, typed).await
}

pub(crate) async fn contexts(archive: &Archive) -> Result<Arc<List<Context>>, Fault> {
    typed_list(&archive, Kind::Contexts, archive.settings().admin_tenant, typed).await
}

pub(crate) async fn security_profiles(
    archive: &Archive,
) -> Result<Arc<List<SecurityProfile>>, Fault> {
    typed_list(&archive, Kind::SecurityProfiles, archive.settings().admin_tenant, typed).await
}
