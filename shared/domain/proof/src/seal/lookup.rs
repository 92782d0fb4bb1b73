//! Finds the zip that seals a given file.

use chartrier_core::Core;
use chartrier_core::logbook::Logbook;
use chartrier_finding::Finding;
use chartrier_ports::{Fault, OperationId, Tenant};
use chartrier_seal::Seal;

use super::chain::{open_part, stored_seal};
use super::{LifeLine, Log, Summary, read_lines};
use crate::ledger::{Ledger, ledger_entry};
use crate::messages;

/// Where the lines about a stored file are.
pub(crate) struct Location {
    pub(crate) seal: (Logbook, Summary),
    pub(crate) position: usize,
}

impl Location {
    pub(crate) async fn open(&self, core: &Core) -> Result<Result<Seal, Finding>, Fault> {
        open_part(core, &self.seal, self.position).await
    }
}

/// `None` if the operation is not sealed yet.
pub(crate) async fn locate(
    core: &Core,
    tenant: Tenant,
    log: Log,
    operation: OperationId,
    file: &str,
) -> Result<Option<Result<Location, Finding>>, Fault> {
    let Some(id) = ledger_entry(core, Ledger::Sealed, tenant, operation).await? else {
        return Ok(None);
    };
    let source = format!("{operation}/{file}");
    let location = stored_seal(core, tenant, id).await?.and_then(|seal| {
        let mut parts = seal.1.parts.iter();
        let position = parts
            .position(|part| part.log == log && (&part.first..=&part.last).contains(&&source))?;
        Some(Location { seal, position })
    });
    Ok(Some(location.ok_or_else(|| messages::earlier_seal_lost(id))))
}

/// What was sealed about the lines of a batch; nothing if that cannot be told.
pub(crate) async fn sealed_lives(
    core: &Core,
    tenant: Tenant,
    operation: OperationId,
    file: &str,
) -> Result<Vec<LifeLine>, Fault> {
    let Some(Ok(location)) = locate(core, tenant, Log::Lifecycles, operation, file).await? else {
        return Ok(Vec::new());
    };
    let Ok(seal) = location.open(core).await? else { return Ok(Vec::new()) };
    let mut lines: Vec<LifeLine> = read_lines(&seal)?;
    lines.retain(|line| line.operation == operation && line.file == file);
    Ok(lines)
}
