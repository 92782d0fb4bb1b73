//! Updates of units.

#[doc(inline)]
pub use chartrier_update::{UpdateKind, Updated};
