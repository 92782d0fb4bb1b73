//! This crate updates the descriptions and the rules of units. One unit is updated within its
//! request, and many are updated by a job.
//!
//! Each kind comes down to an [`edit::Edit`] of a unit's JSON form, whose result is checked,
//! compared with what it replaces, and logged in the life cycle.
//!
//! This crate is internal to Chartrier. Programs use `chartrier-archive`.

mod computed_rules;
mod difference;
mod document;
mod edit;
mod job;
mod labels;
mod messages;
mod plan;
mod preview;
mod proposal;
mod report;
mod request;
mod revert;
mod rules;
mod single;

use chartrier_core::capability::Capability;
use chartrier_core::operation::JobKind;

pub use computed_rules::ComputedRules;
pub(crate) use job::UpdateJob;
pub use preview::{Preview, PreviewedUnit, preview_update};
pub use request::{UpdateKind, start_update};
pub use single::{Updated, update_unit};

/// Registers updates with the core.
pub struct UpdateCapability;

impl Capability for UpdateCapability {
    fn jobs(&self) -> Vec<JobKind> {
        vec![JobKind::of::<UpdateJob>(), JobKind::of::<ComputedRules>()]
    }
}
