use std::{fmt, io};

use chartrier_finding::Finding;
use chartrier_ports::{Fault, Service};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an input is turned down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Invalid,
    /// Not even of the expected kind, such as a body that is not JSON.
    Malformed,
    Denied,
    NotFound,
    /// Right in itself, but not in the archive's present state.
    Conflict,
    TooLarge,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The input is at fault. There is at least one finding.
    #[error("{}", .1.iter().map(Finding::to_string).collect::<Vec<_>>().join("\n"))]
    Refused(Refusal, Vec<Finding>),
    #[error(transparent)]
    Fault(#[from] Fault),
}

impl Error {
    /// For work in which no input can be at fault.
    #[doc(hidden)]
    pub fn into_fault(self) -> Fault {
        match self {
            Self::Fault(fault) => fault,
            refusal => broken(refusal),
        }
    }
}

impl Refusal {
    pub fn with(self, finding: Finding) -> Error {
        Error::Refused(self, vec![finding])
    }
}

impl From<Finding> for Error {
    fn from(finding: Finding) -> Self {
        Refusal::Invalid.with(finding)
    }
}

impl From<Vec<Finding>> for Error {
    fn from(findings: Vec<Finding>) -> Self {
        Self::Refused(Refusal::Invalid, findings)
    }
}

/// Blob readers and writers carry their fault inside an I/O error.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error
            .downcast()
            .unwrap_or_else(|error| Self::Fault(error.downcast().unwrap_or_else(broken)))
    }
}

impl From<chartrier_container::Error> for Error {
    fn from(error: chartrier_container::Error) -> Self {
        match error {
            chartrier_container::Error::Refused(_, finding) => finding.into(),
            chartrier_container::Error::Io(error) => error.into(),
        }
    }
}

/// A fault of the archive itself, such as data that it wrote and cannot read back.
pub fn broken(cause: impl fmt::Display) -> Fault {
    Fault::permanent(Service::Archive, cause)
}
