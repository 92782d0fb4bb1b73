//! Finds the zip that seals a given file.

use chartrier_finding::Finding;
use chartrier_ports::{Fault, OperationId, Tenant};
use chartrier_seal::Seal;

use super::{LifeLine, Log, Summary, read_lines};
use crate::Archive;
use crate::logbook::Logbook;
use crate::proof::ledger::Ledger;
use crate::proof::messages;

/// Where the lines about a stored file are.
pub(crate) struct Location {
    pub(crate) seal: (Logbook, Summary),
    pub(crate) position: usize,
}

impl Location {
    pub(crate) async fn open(&self, archive: &Archive) -> Result<Result<Seal, Finding>, Fault> {
        archive.open_part(&self.seal, self.position).await
    }
}

impl Archive {
    /// `None` if the operation is not sealed yet.
    pub(crate) async fn locate(
        &self,
        tenant: Tenant,
        log: Log,
        operation: OperationId,
        file: &str,
    ) -> Result<Option<Result<Location, Finding>>, Fault> {
        let Some(id) = self.noted(Ledger::Sealed, tenant, operation).await? else {
            return Ok(None);
        };
        let source = format!("{operation}/{file}");
        let location = self.stored_seal(tenant, id).await?.and_then(|seal| {
            let mut parts = seal.1.parts.iter();
            let position = parts.position(|part| {
                part.log == log && (&part.first..=&part.last).contains(&&source)
            })?;
            Some(Location { seal, position })
        });
        Ok(Some(location.ok_or_else(|| messages::earlier_seal_lost(id))))
    }

    /// What was sealed about the lines of a batch; nothing if that cannot be told.
    pub(crate) async fn sealed_lives(
        &self,
        tenant: Tenant,
        operation: OperationId,
        file: &str,
    ) -> Result<Vec<LifeLine>, Fault> {
        let Some(Ok(location)) = self.locate(tenant, Log::Lifecycles, operation, file).await?
        else {
            return Ok(Vec::new());
        };
        let Ok(seal) = location.open(self).await? else { return Ok(Vec::new()) };
        let mut lines: Vec<LifeLine> = read_lines(&seal)?;
        lines.retain(|line| line.operation == operation && line.file == file);
        Ok(lines)
    }
}
