//! Who may read, write and link what.
//!
//! A request is admitted as a [`Caller`], which reaches holdings, operations, reports and logs only
//! through its scopes: [`ReadScope`] with [`OperationScope`], [`WriteScope`], and for an ingest
//! [`LinkScope`].
//!
//! This crate is internal to Chartrier. Programs use `chartrier-archive`.

mod admission;
mod caller;
mod contract;
mod graph;
mod link;
mod log;
mod messages;
mod operations;
mod reach;
mod read;
mod rule_filter;
mod selection;
mod usages;
mod write;

pub use admission::{Demand, Need, admit_context, caller_of};
pub use caller::Caller;
pub use link::{GroupLink, LinkDecision, LinkScope};
pub use log::Access;
pub use operations::OperationScope;
pub use read::ReadScope;
pub use write::{Alteration, Restrictions, WriteScope};
