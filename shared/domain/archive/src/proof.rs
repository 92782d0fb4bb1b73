//! Seals, audits, replicas and rebuilding.

#[doc(inline)]
pub use chartrier_proof::{Rebuild, Safeguards, Settings};

#[doc(hidden)]
pub use chartrier_proof::Attestation;
