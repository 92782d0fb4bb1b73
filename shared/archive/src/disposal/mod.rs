//! Export, elimination and reclassification.

use crate::operation::Job;

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) enum DisposalJob {}

impl DisposalJob {
    pub(crate) fn as_job(&self) -> &dyn Job {
        match *self {}
    }
}

impl crate::Archive {
    /// Called every minute or so.
    pub(crate) async fn expire_exports(&self) -> Result<(), chartrier_ports::Fault> {
        Ok(())
    }
}

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {}
