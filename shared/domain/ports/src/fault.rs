use std::fmt;

use serde::{Deserialize, Serialize};

/// What failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Service {
    Store,
    Records,
    Index,
    Runner,
    Antivirus,
    /// The archive itself, or data that it wrote and cannot read back.
    Archive,
}

/// A failure that is not the input's fault.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{service}: {cause}")]
#[non_exhaustive]
pub struct Fault {
    pub service: Service,
    /// Whether it is transient: the same call may succeed later.
    pub passing: bool,
    /// The technical cause, for the operator.
    pub cause: String,
}

impl Fault {
    /// A fault after which the same call may succeed. It is retried.
    pub fn transient(service: Service, cause: impl fmt::Display) -> Self {
        Self { service, passing: true, cause: cause.to_string() }
    }

    /// A fault that a retry will not fix. Its operation is rolled back.
    pub fn permanent(service: Service, cause: impl fmt::Display) -> Self {
        Self { service, passing: false, cause: cause.to_string() }
    }

    pub fn is_transient(&self) -> bool {
        self.passing
    }

    /// Another name for [`Fault::transient`].
    #[doc(hidden)]
    pub fn passing(service: Service, cause: impl fmt::Display) -> Self {
        Self::transient(service, cause)
    }

    /// Another name for [`Fault::permanent`].
    #[doc(hidden)]
    pub fn lasting(service: Service, cause: impl fmt::Display) -> Self {
        Self::permanent(service, cause)
    }
}

impl fmt::Display for Service {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Store => "store",
            Self::Records => "records",
            Self::Index => "index",
            Self::Runner => "runner",
            Self::Antivirus => "antivirus",
            Self::Archive => "archive",
        })
    }
}
