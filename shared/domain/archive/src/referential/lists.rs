//! The referentials as the rest of the archive reads them.

use std::collections::BTreeMap;
use std::sync::Arc;

use chartrier_ports::{Fault, Tenant};
use serde::de::DeserializeOwned;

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

macro_rules! lists {
    ($($name:ident: $kind:ident => $record:ty,)*) => {$(
        pub(crate) async fn $name(&self, tenant: Tenant) -> Result<Arc<List<$record>>, Fault> {
            self.list(Kind::$kind, tenant, typed).await
        }
    )*};
}

impl Archive {
    async fn list<T: Send + Sync + 'static>(
        &self,
        kind: Kind,
        tenant: Tenant,
        read: fn(&Row) -> Result<T, Fault>,
    ) -> Result<Arc<List<T>>, Fault> {
        let entry = move |row: &Row| Ok((text(row, kind.key()).to_owned(), read(row)?));
        let referential = self.referential(kind, tenant).await?;
        referential
            .view(move |all| all.records().iter().map(entry).collect::<Result<_, _>>().map(List))
            .await
    }

    lists! {
        agencies: Agencies => Agency,
        ingest_contracts: IngestContracts => IngestContract,
        access_contracts: AccessContracts => AccessContract,
        management_contracts: ManagementContracts => ManagementContract,
        archive_profiles: Profiles => ArchiveProfileRecord,
        unit_profiles: ArchiveUnitProfiles => UnitProfileRecord,
    }

    pub(crate) async fn rules(&self, tenant: Tenant) -> Result<Arc<List<ManagementRule>>, Fault> {
        let read = |row: &Row| rules::rule(row).ok_or_else(|| broken("a rule is unreadable"));
        self.list(Kind::Rules, tenant, read).await
    }

    pub(crate) async fn formats(&self) -> Result<Arc<List<FormatRecord>>, Fault> {
        self.list(Kind::Formats, self.settings().admin_tenant, typed).await
    }

    pub(crate) async fn contexts(&self) -> Result<Arc<List<Context>>, Fault> {
        self.list(Kind::Contexts, self.settings().admin_tenant, typed).await
    }

    pub(crate) async fn security_profiles(&self) -> Result<Arc<List<SecurityProfile>>, Fault> {
        self.list(Kind::SecurityProfiles, self.settings().admin_tenant, typed).await
    }
}
