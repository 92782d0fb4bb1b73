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
mod grantor;
mod graph;
mod link;
mod log;
mod messages;
mod operations;
mod person;
mod reach;
mod read;
mod rights;
mod role;
mod rule_filter;
mod selection;
mod usages;
mod write;

pub use admission::{Demand, Need, admit, caller_of};
pub use caller::Caller;
pub use contract::{opens_all_of_its_fonds, opens_every_unit};
pub use grantor::Grantor;
pub use link::{GroupLink, LinkDecision, LinkScope};
pub use log::Access;
pub use operations::OperationScope;
pub use person::{Grant, Person};
pub use read::ReadScope;
pub use rights::{Identity, Rights};
pub use role::Role;
pub use write::{Alteration, Restrictions, WriteScope};
