//! The lawful procedure of elimination: a request, the producer's agreement, the controller's visa,
//! the destruction, and its certificate.
//!
//! A request is one stored entry. Each step is an operation, which stores its paper in its own folder.

mod destruction;
mod drafting;
mod list;
mod messages;
mod papers;
mod register;
mod request;
mod seda;
mod steps;

pub use destruction::{Destruction, destroy};
pub(super) use destruction::{approved_units, certify};
pub(crate) use drafting::Drafting;
pub use drafting::{NewRequest, draft};
pub use list::{ListPage, ListQuery, ListedUnit, Standing, listed_units};
pub use papers::{Article, Paper, paper, signed_paper};
pub(super) use register::refuse_if_required;
pub use register::{Requests, Settings, requests, set_settings};
pub use request::{Act, EliminationRequest, Extent, SignedPaper, State, Step, request};
pub use seda::seda_message;
pub use steps::{
    Amendment, Decision, LARGEST_PAPER, Submission, Withdrawal, amend, decide, submit, withdraw,
};
