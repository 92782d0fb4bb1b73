//! Exports, eliminations and reclassifications.

use chartrier_core::operation::Download;
use chartrier_disposal as disposal;
use chartrier_disposal::PackageKind;
use chartrier_ports::OperationId;
use serde_json::Value;

use crate::Result;
use crate::access::Caller;

impl Caller {
    /// Starts an analysis of `{date, dslRequest}`.
    pub async fn analyse_elimination(&self, body: &Value) -> Result<()> {
        disposal::start_analysis(&self.scopes, body).await
    }

    /// Starts the elimination of `{date, dslRequest}`, or of what `{analysisId}` announced.
    pub async fn eliminate(&self, body: &Value) -> Result<()> {
        disposal::start_elimination(&self.scopes, body).await
    }

    /// Starts the deletion of `{DslQuery, UsageName, SpecificVersions}`.
    #[doc(hidden)]
    pub async fn delete_versions(&self, body: &Value) -> Result<()> {
        disposal::start_version_deletion(&self.scopes, body).await
    }

    /// Starts an export of `{dslRequest, ...}`.
    pub async fn export(&self, kind: PackageKind, body: &Value) -> Result<()> {
        disposal::start_export(&self.scopes, kind, body).await
    }

    pub async fn exported_package(&self, kind: PackageKind, id: OperationId) -> Result<Download> {
        disposal::exported_package(&self.scopes, kind, id).await
    }

    /// Frees the room of a package that is no longer wanted.
    pub async fn discard_package(&self, kind: PackageKind, id: OperationId) -> Result<()> {
        disposal::discard_package(&self.scopes, kind, id).await
    }

    /// Starts a reclassification: a list of selections, each with parents to `$add` and to `$pull`.
    pub async fn reclassify(&self, body: &Value) -> Result<()> {
        disposal::start_reclassification(&self.scopes, body).await
    }
}

#[doc(hidden)]
impl Caller {
    pub async fn finding_aid(
        &self,
        request: disposal::FindingAidRequest,
    ) -> Result<disposal::FindingAid> {
        disposal::finding_aid(&self.scopes, request).await
    }

    pub async fn holds_on(
        &self,
        ids: &[String],
    ) -> Result<std::collections::BTreeMap<String, Vec<disposal::Hold>>> {
        disposal::holds_on(&self.scopes, ids).await
    }
}
