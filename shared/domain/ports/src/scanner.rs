use async_trait::async_trait;

use crate::Fault;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Clean,
    /// With the name of the virus.
    Infected(String),
    /// The antivirus did not read all of it.
    TooLarge,
}

/// The scan of one file.
#[async_trait]
pub trait Scan: Send {
    async fn write(&mut self, chunk: &[u8]) -> Result<(), Fault>;
    async fn finish(self: Box<Self>) -> Result<Verdict, Fault>;
}

/// An antivirus.
#[async_trait]
pub trait Scanner: Send + Sync {
    async fn begin(&self) -> Result<Box<dyn Scan>, Fault>;

    /// Whether it is known to call an archive clean when it has read only a part of it.
    async fn hides_partial_scans(&self) -> bool {
        false
    }
}
