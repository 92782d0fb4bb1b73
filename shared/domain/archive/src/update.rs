//! Updates of units.

#[doc(inline)]
pub use chartrier_update::{UpdateKind, Updated};

#[doc(hidden)]
pub use chartrier_update::{Preview, PreviewedUnit};
