//! Profiles say what a transfer must look like: archive profiles (RELAX NG or XSD) for the whole
//! manifest, unit profiles (JSON Schema) for one unit, and custom fields for what SEDA lacks.
//!
//! Nothing here reads a file or the network, whatever a profile refers to.

mod archive;
mod deep;
pub mod draft;
mod example;
pub mod field;
mod limits;
mod messages;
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
