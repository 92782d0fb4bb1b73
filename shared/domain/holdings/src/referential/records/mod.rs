//! The record of each referential, as a type.
//!
//! A candidate lacks the fields that are at fault, and its other fields must still be checked. So
//! every field has a default, and a required choice is an `Option`.

mod agency;
mod context;
mod contract;
mod format;
mod json_schema;
mod management;
mod ontology;
mod preservation;
mod profile;
mod rule;
mod status;

pub use agency::*;
pub use context::*;
pub use contract::*;
pub use format::*;
pub use management::*;
pub use ontology::*;
pub use preservation::*;
pub use profile::*;
pub use rule::*;
pub use status::*;
