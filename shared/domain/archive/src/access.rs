//! Admitted requests, and what they read.

pub use crate::external::ExternalOperation;
pub use crate::people::{Credential, NewCredential, Settings};
pub use crate::policy::{Caller, Demand, Need};
pub use crate::search::{Holdings, Listing, ObjectFile, OperationFilter, Page, Wanted};
