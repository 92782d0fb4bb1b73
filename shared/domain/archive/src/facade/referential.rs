//! Reading and changing the referentials.

use bytes::Bytes;
use chartrier_holdings::referential::{
    self, Adoption, Kind, Permissions, RecordPage, Report, Submission,
};
use serde_json::Value;

use crate::Result;
use crate::access::Caller;

impl Caller {
    /// Imports what is missing, one operation for each referential, and returns what was.
    pub async fn adopt(&self, wanted: Adoption) -> Result<Adoption> {
        referential::adopt(&self.scopes.requester(), wanted).await
    }

    /// The file's name and its bytes.
    pub async fn export_referential(&self, kind: Kind) -> Result<(String, Bytes)> {
        referential::export_referential(&self.scopes.requester(), kind).await
    }

    /// Imports all of a file or nothing. Returns the report, and the records that a file of
    /// contracts, profiles or contexts has added or changed.
    pub async fn import(&self, submission: Submission) -> Result<(Report, Vec<Value>)> {
        referential::import_file(&self.scopes.requester(), submission).await
    }

    /// Removes a format that no object has and no contract lists.
    pub async fn delete_format(&self, puid: &str) -> Result<()> {
        referential::delete_format(&self.scopes.requester(), puid).await
    }

    /// Gives an archive profile its schema, in place of any that it had.
    pub async fn attach_profile_file(
        &self,
        identifier: &str,
        file_name: Option<String>,
        bytes: Bytes,
    ) -> Result<()> {
        referential::attach_profile_file(&self.scopes.requester(), identifier, file_name, bytes)
            .await
    }

    /// The name and the bytes of an archive profile's schema.
    pub async fn profile_file(&self, identifier: &str) -> Result<(String, Bytes)> {
        referential::profile_file(&self.scopes.requester(), identifier).await
    }

    /// Every path that a unit may have, with the type of its last term.
    pub async fn unit_paths(&self) -> Result<Vec<Value>> {
        referential::unit_paths(&self.scopes.requester()).await
    }

    pub async fn find_records(&self, kind: Kind, query: &Value) -> Result<RecordPage> {
        referential::find_records(&self.scopes.requester(), kind, query).await
    }

    pub async fn record(&self, kind: Kind, identifier: &str) -> Result<Value> {
        referential::read_record(&self.scopes.requester(), kind, identifier).await
    }

    /// Applies `{"$action": [...]}`, and returns the record as it then stands.
    pub async fn update_record(
        &self,
        kind: Kind,
        identifier: &str,
        request: &Value,
        permissions: Permissions,
    ) -> Result<Value> {
        referential::update_record(&self.scopes.requester(), kind, identifier, request, permissions)
            .await
    }
}

#[doc(hidden)]
impl Caller {
    pub async fn put_record(
        &self,
        kind: Kind,
        record: serde_json::Map<String, Value>,
        replaces: bool,
    ) -> Result<Report> {
        referential::put_record(&self.scopes.requester(), kind, record, replaces).await
    }
}
