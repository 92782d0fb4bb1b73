//! Controls in which a record or a unit is chosen by its name, so that nobody types an id.

mod records;
mod units;

pub(super) use records::{RecordChoices, distinct_names};
pub(super) use units::UnitChoices;
