//! Updates of units.

use crate::operation::Job;

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) enum UpdateJob {}

impl UpdateJob {
    pub(crate) fn as_job(&self) -> &dyn Job {
        match *self {}
    }
}
