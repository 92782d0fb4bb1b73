//! Export, elimination and reclassification.

#[doc(inline)]
pub use chartrier_disposal::{PackageKind, Settings};
