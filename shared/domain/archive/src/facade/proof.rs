//! Seals, audits, verifications and rebuilding.

use std::time::Duration;

use bytes::Bytes;
use chartrier_core::operation::Download;
use chartrier_core::store::layout;
use chartrier_ports::{BlobsExt, Collection, Fault, OperationId};
use chartrier_proof as proof;
use chartrier_proof::Rebuild;
use chartrier_query::Filter;
use futures_util::Stream;
use serde_json::{Value, json};

use crate::access::Caller;
use crate::{Archive, Result};

impl Archive {
    /// Goes on with a rebuild for about `time`. Nothing else may use the archive until it is done.
    /// After a failure, call it again with the same state.
    pub async fn rebuild(&self, state: Rebuild, time: Duration) -> Result<Rebuild> {
        proof::rebuild(&self.core, state, time).await
    }

    /// Fails unless the archive is open, and its store, records and index answer.
    #[doc(hidden)]
    pub async fn check_readiness(&self) -> Result<()> {
        let (core, tenant) = (&self.core, self.config.admin_tenant);
        self.open().await?;
        core.blobs().get(&layout::format()).await?;
        core.operation(tenant, OperationId::generate()).await?;
        core.count(tenant, Collection::Operations, Filter::keyword("#id", "none")).await?;
        Ok(())
    }
}

impl Caller {
    /// Starts an audit from Vitam's `{auditActions, auditType, objectId or query}`.
    pub async fn audit_objects(&self, request: &Value) -> Result<()> {
        proof::audit_objects(&self.scopes, request).await
    }

    /// Starts an evidence audit of the units that a query finds, and of their groups.
    pub async fn audit_evidence(&self, query: &Value) -> Result<()> {
        proof::audit_evidence(&self.scopes, query).await
    }

    /// Starts a statement from Vitam's `{dslQuery, usage, version}`.
    pub async fn state_probative_value(&self, request: &Value) -> Result<()> {
        proof::state_probative_value(&self.scopes, request).await
    }

    /// Starts sealing the operations that have ended since the last seal.
    pub async fn seal(&self) -> Result<()> {
        proof::request_seal(&self.scopes).await
    }

    /// Starts reading again all that the tenant holds.
    pub async fn verify(&self, repair: bool) -> Result<()> {
        proof::request_verification(&self.scopes, repair).await
    }

    /// Starts checking the seals that a query on the logbooks finds.
    pub async fn check_seals(&self, query: &Value) -> Result<()> {
        proof::check_seals(&self.scopes, query).await
    }

    /// The settings, and how far sealing and checking have come.
    pub async fn proof_status(&self) -> Result<Value> {
        Ok(json!(proof::proof_status(&self.scopes).await?))
    }

    /// The state of the tenant, in Prometheus's text format.
    #[doc(hidden)]
    pub async fn metrics(&self) -> Result<String> {
        proof::metrics(&self.scopes).await
    }

    /// A page of seals, newest first.
    pub async fn seals(&self, before: Option<&str>, limit: Option<&str>) -> Result<Vec<Value>> {
        Ok(proof::list_seals(&self.scopes, before, limit)
            .await?
            .iter()
            .map(|seal| json!(seal))
            .collect())
    }

    /// A zip of a seal and its name; without a name, that of its operations.
    pub async fn seal_file(
        &self,
        id: OperationId,
        name: Option<&str>,
    ) -> Result<(Download, String)> {
        proof::seal_file(&self.scopes, id, name).await
    }

    /// The certificate of the archive's own key, in PEM.
    pub async fn seal_certificate(&self) -> Result<String> {
        proof::seal_certificate(&self.scopes).await
    }

    /// What an ended operation wrote to the store, with digests, as JSON Lines.
    pub async fn write_log(
        &self,
        id: OperationId,
    ) -> Result<impl Stream<Item = Result<Bytes, Fault>> + Send + use<>> {
        proof::write_log(&self.scopes, id).await
    }
}

#[doc(hidden)]
impl Caller {
    pub async fn attest(&self, unit: &str, version: &str) -> Result<chartrier_proof::Attestation> {
        chartrier_proof::attest(&self.scopes, unit, version).await
    }
}
