//! Who may see and do what.

mod caller;

pub use caller::{Caller, Credential, Demand, Need};

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {}
