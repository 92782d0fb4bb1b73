//! Operations while they run.

#[doc(inline)]
pub use chartrier_core::operation::{Command, Download, Operation, State};
