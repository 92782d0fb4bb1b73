//! Who may read, write and link what.
//!
//! This crate is internal to Chartrier. Programs use `chartrier-archive`.

mod admission;
mod caller;
mod graph;
mod log;
mod messages;
mod operations;
mod perimeter;
mod rule_filter;
mod selection;

pub use admission::{Demand, Need, admit_context, caller_of};
pub use caller::Caller;
pub use log::Access;
