//! The referentials: all that an ingest or a request is checked against.

mod records;

use std::collections::HashMap;
use std::sync::Arc;

use chartrier_ports::{Fault, Tenant};
use chartrier_pronom::Identifier;
use chartrier_query::{FieldType, FieldTypes};
use serde_json::json;

use crate::Archive;
use crate::logbook::Logbook;
pub(crate) use records::*;

pub const BUILT_IN_AGENCY: &str = "DEFAULT_AGENCY";
pub const BUILT_IN_INGEST_CONTRACT: &str = "DEFAULT_INGEST_CONTRACT";
pub const BUILT_IN_ACCESS_CONTRACT: &str = "DEFAULT_ACCESS_CONTRACT";
pub const ADMINISTRATOR_CONTEXT: &str = "CT-000001";

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {}

#[derive(Default)]
pub(crate) struct Cache;

/// The records of one referential, by identifier.
pub(crate) struct List<T>(HashMap<String, T>);

impl<T> List<T> {
    pub(crate) fn get(&self, identifier: &str) -> Option<&T> {
        self.0.get(identifier)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.values()
    }
}

// SKELETON: every body from here on. The signatures are relied on by others.
fn built_in<T: serde::de::DeserializeOwned>(
    id: &str,
    mut record: serde_json::Value,
) -> Result<Arc<List<T>>, Fault> {
    (record["Identifier"], record["Status"]) = (id.into(), "ACTIVE".into());
    let record = serde_json::from_value(record).map_err(crate::error::broken)?;
    Ok(Arc::new(List([(id.to_owned(), record)].into())))
}

fn none<T>() -> Result<Arc<List<T>>, Fault> {
    Ok(Arc::new(List(HashMap::new())))
}

impl Archive {
    pub(crate) async fn agencies(&self, _: Tenant) -> Result<Arc<List<Agency>>, Fault> {
        built_in(BUILT_IN_AGENCY, json!({}))
    }

    pub(crate) async fn rules(&self, _: Tenant) -> Result<Arc<List<ManagementRule>>, Fault> {
        none()
    }

    pub(crate) async fn ingest_contracts(
        &self,
        _: Tenant,
    ) -> Result<Arc<List<IngestContract>>, Fault> {
        built_in(
            BUILT_IN_INGEST_CONTRACT,
            json!({"EveryFormatType": true, "FormatUnidentifiedAuthorized": true, "EveryDataObjectVersion": true}),
        )
    }

    pub(crate) async fn access_contracts(
        &self,
        _: Tenant,
    ) -> Result<Arc<List<AccessContract>>, Fault> {
        built_in(
            BUILT_IN_ACCESS_CONTRACT,
            json!({"EveryOriginatingAgency": true, "EveryDataObjectVersion": true, "WritingPermission": true}),
        )
    }

    pub(crate) async fn management_contracts(
        &self,
        _: Tenant,
    ) -> Result<Arc<List<ManagementContract>>, Fault> {
        none()
    }

    pub(crate) async fn archive_profiles(
        &self,
        _: Tenant,
    ) -> Result<Arc<List<ArchiveProfileRecord>>, Fault> {
        none()
    }

    /// The schema of an archive profile, compiled once. `None` if it was given no file.
    pub(crate) async fn archive_profile_schema(
        &self,
        _: Tenant,
        _identifier: &str,
    ) -> Result<Option<Arc<chartrier_profile::ArchiveProfile>>, Fault> {
        Ok(None)
    }

    pub(crate) async fn unit_profiles(
        &self,
        _: Tenant,
    ) -> Result<Arc<List<UnitProfileRecord>>, Fault> {
        none()
    }

    pub(crate) async fn contexts(&self) -> Result<Arc<List<Context>>, Fault> {
        built_in(ADMINISTRATOR_CONTEXT, json!({"SecurityProfile": "admin-security-profile"}))
    }

    pub(crate) async fn security_profiles(&self) -> Result<Arc<List<SecurityProfile>>, Fault> {
        built_in("admin-security-profile", json!({"FullAccess": true}))
    }

    pub(crate) async fn ontology(&self) -> Result<Arc<List<OntologyTerm>>, Fault> {
        none()
    }

    /// The external paths of the unit schema.
    pub(crate) async fn unit_schema(&self, _: Tenant) -> Result<Arc<List<SchemaPath>>, Fault> {
        none()
    }

    /// Compiled from the imported signatures, or else from the built-in ones.
    pub(crate) async fn identifier(&self) -> Result<Arc<Identifier>, Fault> {
        Ok(Arc::new(Identifier::new(
            &chartrier_pronom::SignatureFile::built_in(),
            &chartrier_pronom::ContainerFile::built_in(),
        )))
    }

    pub(crate) async fn ontology_types(&self) -> Result<Arc<dyn FieldTypes>, Fault> {
        Ok(Arc::new(
            |path: &str| if path.ends_with("Date") { FieldType::Date } else { FieldType::Text },
        ))
    }

    /// Runs after the commit of any immediate operation, and again after a crash.
    pub(crate) async fn after_import(&self, _logbook: &Logbook) -> Result<(), Fault> {
        Ok(())
    }
}
