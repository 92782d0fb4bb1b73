//! Export, elimination and reclassification.

#[doc(inline)]
pub use chartrier_disposal::{PackageKind, Settings};

#[doc(hidden)]
pub use chartrier_disposal::{Component, FindingAid, FindingAidRequest, Hold, procedure};
