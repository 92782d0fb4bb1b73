//! Admitted requests, and what they read.

#[doc(inline)]
pub use chartrier_people::{Credential, NewCredential, Settings};
#[doc(inline)]
pub use chartrier_policy::{Demand, Need};
#[doc(inline)]
pub use chartrier_search::{Holdings, Listing, ObjectFile, OperationFilter, Page, Wanted};

pub use crate::external::ExternalOperation;
pub use crate::facade::Caller;
