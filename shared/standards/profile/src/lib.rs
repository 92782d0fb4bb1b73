//! Validates transfers against profiles: archive profiles (RELAX NG or XSD) for the whole
//! manifest, unit profiles (JSON Schema) for one unit, and custom fields for what SEDA lacks.
//!
//! Nothing here reads a file or the network, whatever a profile refers to.
//!
//! # Example
//!
//! ```
//! use chartrier_profile::UnitProfile;
//! use serde_json::json;
//!
//! let profile = UnitProfile::parse(r#"{"properties": {"Title": {"maxLength": 10}}}"#)?;
//! assert!(profile.validate(&json!({"Title": "Budget"})).is_empty());
//!
//! let findings = profile.validate(&json!({"Title": "Budget of the harbour"}));
//! assert_eq!(findings[0].place.field.as_deref(), Some("Title"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod archive;
mod deep;
pub mod draft;
mod example;
pub mod field;
mod limits;
mod messages;
mod pattern;
mod rng;
#[cfg(test)]
mod tests;
mod text;
mod unit;
mod xml;
mod xsd;

pub use archive::{ArchiveProfile, ProfileFormat};
pub use limits::MAX_PROFILE_BYTES;
pub use unit::UnitProfile;
