//! What an archive holds: units, object groups, their rules and the inheritance of those, and the
//! referentials that they are checked against.
//!
//! Nothing here applies an access contract: `chartrier-policy` does. This crate is internal to
//! Chartrier. Programs use `chartrier-archive`.

mod capability;
#[doc(hidden)]
pub mod description;
#[doc(hidden)]
pub mod inheritance;
#[doc(hidden)]
pub mod referential;
#[doc(hidden)]
pub mod unit;

#[doc(hidden)]
pub use capability::{HoldingsCapability, HoldingsIndexer, Requester};
