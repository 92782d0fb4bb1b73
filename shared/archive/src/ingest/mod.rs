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
