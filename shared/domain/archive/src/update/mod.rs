//! Updates of units: of one within its request, or of many as a job.
//!
//! Each kind comes down to an [`edit::Edit`] of a unit's JSON form, whose result is checked,
//! compared with what it replaces, and logged in the life cycle.

mod difference;
mod document;
mod edit;
mod job;
mod labels;
mod messages;
mod plan;
mod proposal;
mod report;
mod request;
mod revert;
mod rules;
mod single;

use crate::capability::Capability;
use crate::operation::JobKind;

pub(crate) use job::UpdateJob;
pub use request::UpdateKind;
pub(crate) use request::start_update;
pub use single::Updated;
pub(crate) use single::update_unit;

/// Registers updates with the core.
pub(crate) struct UpdateCapability;

impl Capability for UpdateCapability {
    fn jobs(&self) -> Vec<JobKind> {
        vec![JobKind::of::<UpdateJob>()]
    }
}
