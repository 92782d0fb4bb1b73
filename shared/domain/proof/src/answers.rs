//! What a caller is told about seals and checks.

use chartrier_core::Moment;
use chartrier_ports::OperationId;
use schemars::JsonSchema;
use serde::Serialize;

use crate::schedule::CheckResult;
use crate::seal::{Log, Part, Signer, Summary};

/// The settings, and how far sealing and checking have come.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ProofStatus {
    pub(crate) seal_minutes: u32,
    pub(crate) audit_hours: u32,
    /// The time in which audits go round all the holdings; 0 for no such aim.
    pub(crate) audit_days: u32,
    /// The host of the timestamp authority, if there is one.
    pub(crate) authority: Option<String>,
    pub(crate) replicas: Vec<String>,
    /// How many operations wait for a seal, counted up to one batch.
    pub(crate) unsealed: usize,
    pub(crate) last_seal: Option<SealSummary>,
    pub(crate) last_verification: Option<CheckResult>,
    pub(crate) last_audit: Option<CheckResult>,
    pub(crate) last_alarm: Option<CheckResult>,
    pub(crate) least_recent_check: Option<Moment>,
}

/// A seal, without its timestamp tokens.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SealSummary {
    #[schemars(with = "String")]
    id: OperationId,
    pub(crate) at: Moment,
    operations: u64,
    /// Whether more operations were waiting than one seal takes.
    full: bool,
    parts: Vec<SealPart>,
}

/// One zip of a seal.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct SealPart {
    log: Log,
    file: String,
    entries: u64,
    size: u64,
    hash: String,
    signer: Signer,
}

impl From<Summary> for SealSummary {
    fn from(Summary { id, at, operations, full, parts, .. }: Summary) -> Self {
        let part = |Part { log, file, entries, size, hash, signer, .. }| SealPart {
            log,
            file,
            entries,
            size,
            hash,
            signer,
        };
        Self { id, at, operations, full, parts: parts.into_iter().map(part).collect() }
    }
}
