use std::io;

use chartrier_finding::Finding;

/// Why a package is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// Not a container that can be read: another format, empty, truncated, corrupt or encrypted.
    NotAContainer,
    /// An entry or a name that is unsafe, or a limit that is passed.
    UnsafeEntry,
}

/// A refusal of the package, or a fault of the reader that holds it.
///
/// The readers of this crate can only return an [`io::Error`]. `Error::from` gives back the refusal
/// that such an error carries; any other stays [`Error::Io`].
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{1}")]
    Refused(Refusal, Finding),
    #[error(transparent)]
    Io(io::Error),
}

impl Error {
    pub(crate) fn unreadable(finding: Finding) -> Self {
        Self::Refused(Refusal::NotAContainer, finding)
    }

    pub(crate) fn unsafe_entry(finding: Finding) -> Self {
        Self::Refused(Refusal::UnsafeEntry, finding)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error,
            refusal => Self::new(io::ErrorKind::InvalidData, refusal),
        }
    }
}
