//! This crate defines what an archive holds: units, object groups, and the rules that units bear or
//! inherit. It also imports and serves the referentials that they are checked against.
//!
//! Nothing here applies an access contract: `chartrier-policy` does. This crate is internal to
//! Chartrier. Programs use `chartrier-archive`.

mod capability;
#[doc(hidden)]
pub mod description;
#[doc(hidden)]
pub mod extracts;
#[doc(hidden)]
pub mod inheritance;
#[doc(hidden)]
pub mod referential;
#[doc(hidden)]
pub mod reindexing;
#[doc(hidden)]
pub mod unit;

#[doc(hidden)]
pub use capability::{HoldingsCapability, HoldingsIndexer, Requester};
