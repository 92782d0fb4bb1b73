//! This crate shows that the holdings have not changed. It seals the logs, audits files against
//! their digests, keeps replicas of the store, and rebuilds the records and the index from it.
//!
//! This crate is internal to Chartrier. Programs use `chartrier-archive`.

mod answers;
mod audit;
mod backup;
mod copies;
mod entry;
mod evidence;
mod ledger;
mod messages;
mod metrics;
mod rebuild;
mod replica_check;
mod replicas;
mod report;
mod safeguards;
mod schedule;
mod seal;
mod selection;
mod status;
mod verify;

use std::path::PathBuf;

use async_trait::async_trait;
use chartrier_core::capability::Capability;
use chartrier_core::logbook::Logbook;
use chartrier_core::operation::{Job, JobKind, JobState};
use chartrier_core::position::StoreState;
use chartrier_core::{Core, Result};
use chartrier_ports::Fault;
use serde::{Deserialize, Serialize};

use ledger::note_stored;
use schedule::start_due_work;

pub use answers::{ProofStatus, SealSummary};
pub use audit::audit_objects;
pub use backup::{Backup, back_up};
pub use evidence::{Attestation, attest, audit_evidence, rectify, state_probative_value};
#[doc(hidden)]
pub use metrics::metrics;
pub use rebuild::{Rebuild, rebuild};
pub use safeguards::Safeguards;
pub use status::{
    check_seals, list_seals, proof_status, request_seal, request_verification, seal_certificate,
    seal_file, write_log,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum ProofJob {
    Seal(seal::Sealing),
    Verify(verify::Verification),
    Audit(audit::ObjectAudit),
    Evidence(evidence::EvidenceAudit),
    Statement(evidence::Statement),
}

impl JobState for ProofJob {
    const KIND: &str = "Proof";

    fn job(&self) -> &dyn Job {
        match self {
            Self::Seal(job) => job,
            Self::Verify(job) => job,
            Self::Audit(job) => job,
            Self::Evidence(job) => job,
            Self::Statement(job) => job,
        }
    }
}

impl ProofJob {
    async fn start(self, core: &Core, logbook: Logbook) -> Result<()> {
        Ok(core.start_job(logbook, &self).await?)
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The time between two scheduled seals; 0 for none.
    pub seal_minutes: u32,
    /// The time between two scheduled audits; 0 for none.
    pub audit_hours: u32,
    /// The time in which scheduled audits go round all the holdings; 0 for no such aim.
    pub audit_days: u32,
    /// An audit takes operations until it has this much to read, or more if `audit_days` needs it.
    pub audit_megabytes: u64,
    /// The address of an RFC 3161 authority. Without one, the archive's own key signs.
    pub authority: Option<String>,
    /// SHA-256 fingerprints of the certificates that may sign seals, besides the archive's own.
    pub trusted_signers: Vec<String>,
    /// On one machine, the folders that hold further copies of the store.
    pub replicas: Vec<PathBuf>,
    /// On one machine, the file that holds the secret of the archive's key.
    pub key_file: PathBuf,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            seal_minutes: 60,
            audit_hours: 24,
            audit_days: 90,
            audit_megabytes: 20_000,
            authority: None,
            trusted_signers: Vec::new(),
            replicas: Vec::new(),
            key_file: "seal.key".into(),
        }
    }
}

/// Registers seals, audits and verifications with the core.
pub struct ProofCapability {
    pub settings: Settings,
    pub safeguards: Safeguards,
}

impl ProofCapability {
    pub(crate) fn of(core: &Core) -> &Self {
        core.capability()
    }
}

#[async_trait]
impl Capability for ProofCapability {
    fn jobs(&self) -> Vec<JobKind> {
        vec![JobKind::of::<ProofJob>()]
    }

    async fn after_logbook_stored(&self, core: &Core, logbook: &Logbook) -> Result<(), Fault> {
        note_stored(core, logbook).await
    }

    async fn check_replicas(&self, core: &Core, store: StoreState) -> Result<()> {
        replica_check::check_replicas(core, store).await
    }

    async fn maintain(&self, core: &Core) -> Result<(), Fault> {
        start_due_work(core).await
    }
}
