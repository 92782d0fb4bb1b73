//! What only Vitam's clients ask for.

use bytes::Bytes;
use chartrier_core::logbook::Process;
use chartrier_core::operation::Download;
use chartrier_holdings::referential::{self, Kind};
use chartrier_ports::{OperationId, Tenant};
use chartrier_search as search;
use chartrier_search::{LogPeriod, Page, Wanted};
use serde_json::Value;

use crate::Result;
use crate::access::Caller;

#[doc(hidden)]
impl Caller {
    pub fn gives_vitam_answers(&self) -> bool {
        self.scopes.core.settings().vitam_answers
    }

    /// An operation's report and its name, in Vitam's shape if the archive gives Vitam's answers.
    pub async fn report_for_clients(&self, id: OperationId) -> Result<(Download, String)> {
        search::operation_report(&self.scopes, id, self.gives_vitam_answers()).await
    }

    /// Those that its context may use.
    pub fn tenants(&self) -> Vec<Tenant> {
        let all = self.scopes.core.settings().tenants.iter().copied();
        all.filter(|tenant| self.scopes.context().allows_tenant(*tenant)).collect()
    }

    pub async fn zip_access_log(&self, period: &LogPeriod) -> Result<Download> {
        search::zip_access_log(&self.scopes, period).await
    }

    pub async fn check_file_of(&self, unit: &str, wanted: Wanted) -> Result<()> {
        search::check_file_of(&self.scopes, unit, wanted).await
    }

    pub async fn search_symbolic_register(&self, body: &Value) -> Result<Page> {
        search::search_symbolic_register(&self.scopes, body).await
    }

    /// The CSV that an import of agencies or of rules was given.
    pub async fn imported_table(&self, kind: Kind, id: OperationId) -> Result<Bytes> {
        let logbook = self.scopes.operations().operation(id).await?.logbook;
        referential::imported_table(&self.scopes.core, &logbook, kind).await
    }

    pub async fn audit_referential(&self, name: &str) -> Result<()> {
        referential::audit_referential(&self.scopes.requester(), name).await
    }

    pub async fn rectify(&self, evidence_audit: &str) -> Result<()> {
        chartrier_proof::rectify(&self.scopes, evidence_audit).await
    }

    /// Starts eliminating the units of the transfer that another archive's reply accepts.
    pub async fn obey_transfer_reply(&self, reply: Bytes) -> Result<()> {
        chartrier_disposal::start_transfer_reply(&self.scopes, reply).await
    }

    /// Sets or lifts a forced pause. `None` stands for every tenant, or every type.
    pub async fn force_pause(
        &self,
        tenant: Option<Tenant>,
        process: Option<Process>,
        is_forced: bool,
    ) -> Result<()> {
        let own = [self.tenant()];
        let reached =
            tenant.as_ref().map_or(&self.scopes.core.settings().tenants[..], std::slice::from_ref);
        match reached == own {
            true => self.scopes.operations().require_whole_tenant()?,
            false => self.scopes.operations().require_every_tenant()?,
        }
        Ok(self.scopes.core.force_pause(tenant, process, is_forced).await?)
    }

    /// The minutes between two scheduled seals, and between two scheduled audits; 0 for none.
    pub fn proof_periods(&self) -> (u64, u64) {
        let proof = &self.archive().config().proof;
        (proof.seal_minutes.into(), u64::from(proof.audit_hours) * 60)
    }
}
