//! Who may read, write and link what.

mod admission;
mod caller;
mod graph;
mod log;
mod messages;
mod operations;
mod perimeter;
mod rule_filter;
mod selection;

pub use admission::{Demand, Need};
pub(crate) use admission::{admit_context, caller_of};
pub use caller::Caller;
pub(crate) use log::Access;
