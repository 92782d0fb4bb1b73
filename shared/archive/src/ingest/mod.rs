//! Ingest. Its stages follow.

use chartrier_ports::{Fault, Key, Stage};

use crate::commit::Change;
use crate::logbook::{Logbook, Origin};
use crate::operation::Failure;
use crate::{Archive, Result};

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) enum Ingest {}

impl Ingest {
    pub(crate) fn name(&self) -> Option<&str> {
        match *self {}
    }
    pub(crate) fn dropped_package(&self) -> Option<&Key> {
        match *self {}
    }
    pub(crate) fn stage_after(&self, _: Stage) -> (Stage, u32) {
        match *self {}
    }
    pub(crate) fn enter(&mut self, _: Stage, _: Stage, _: bool, _: &mut Logbook) {}
    pub(crate) fn has_placed(&self) -> bool {
        match *self {}
    }
    pub(crate) fn indexed(&self) -> (u64, u64) {
        match *self {}
    }
    pub(crate) fn alters_holdings(&self) -> bool {
        match *self {}
    }
    pub(crate) fn log_failure(&self, _: &Failure, _: &mut Logbook) {}
}

pub(crate) async fn execute(
    _: &Archive,
    _: &Origin,
    ingest: &Ingest,
    _: Stage,
    _: u32,
) -> Result<()> {
    match *ingest {}
}

pub(crate) async fn reply(
    _: &mut Change,
    ingest: &Ingest,
    _: Option<&Failure>,
) -> Result<(), Fault> {
    match *ingest {}
}

pub fn workflows() -> Vec<serde_json::Value> {
    Vec::new()
}

// SKELETON
#[derive(Clone, Copy, Debug, Default)]
pub enum Workflow {
    #[default]
    DefaultWorkflow,
    FilingScheme,
    HoldingScheme,
    BlankTest,
}
impl std::fmt::Display for Workflow {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{self:?}")
    }
}
pub struct Submission {
    pub workflow: Workflow,
    pub name: Option<String>,
}
impl Submission {
    pub fn new(_: Key) -> Self {
        Self { workflow: Workflow::default(), name: None }
    }
    pub fn upload_key(tenant: chartrier_ports::Tenant, id: chartrier_ports::OperationId) -> Key {
        crate::store::layout::staging(tenant, id)
    }
}
impl Archive {
    pub async fn receive(&self, _: Origin, _: Submission) -> Result<()> {
        Ok(())
    }
}
#[derive(Default)]
pub struct CheckOptions {
    pub official: bool,
    pub profile: Option<chartrier_profile::ArchiveProfile>,
    pub bare_manifest: Option<String>,
}
#[derive(Default)]
pub struct CheckReport {
    pub version: Option<chartrier_seda::SedaVersion>,
    pub units: usize,
    pub objects: usize,
    pub errors: Vec<chartrier_finding::Finding>,
    pub warnings: Vec<chartrier_finding::Finding>,
}
pub fn check(_: impl std::io::Read, _: &CheckOptions, _: &crate::Config) -> Result<CheckReport> {
    Ok(CheckReport::default())
}
pub fn header_of(_: impl std::io::Read, _: &crate::Config) -> Result<chartrier_seda::Header> {
    Ok(Default::default())
}
