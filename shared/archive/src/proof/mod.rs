//! Seals, audits, replicas and rebuilding.

use crate::operation::Job;

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) enum ProofJob {}

impl ProofJob {
    pub(crate) fn as_job(&self) -> &dyn Job {
        match *self {}
    }
}

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {}

impl crate::Archive {
    /// Called every minute or so: starts the seals and audits that are due.
    pub(crate) async fn keep_proof(&self) -> Result<(), chartrier_ports::Fault> {
        Ok(())
    }
}

/// What a process keeps between requests.
#[derive(Default)]
pub(crate) struct State {}
