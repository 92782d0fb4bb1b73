//! Forced pauses: the long operations of a type, of a tenant, or all of them, start step by step.

use chartrier_ports::{Fault, Record, RecordKey, Tenant};

use crate::Core;
use crate::logbook::{Logbook, Process};

/// `None` stands for all of them.
fn key(tenant: Option<Tenant>, process: Option<Process>) -> RecordKey {
    let tenant = tenant.map_or("*".into(), |tenant| tenant.to_string());
    let process = process.map_or("*".into(), |process| process.to_string());
    RecordKey::single(format!("pauses/{tenant}/{process}"))
}

impl Core {
    /// Sets or lifts a pause. Operations that have started go on as they were.
    pub async fn force_pause(
        &self,
        tenant: Option<Tenant>,
        process: Option<Process>,
        is_forced: bool,
    ) -> Result<(), Fault> {
        let key = key(tenant, process);
        match is_forced {
            true => self.records().put(vec![Record { key, version: 0, body: "{}".into() }]).await?,
            false => self.records().delete(vec![key]).await?,
        }
        self.records().sync().await
    }

    pub(super) async fn is_pause_forced(&self, logbook: &Logbook) -> Result<bool, Fault> {
        // Nobody follows a scheduled seal or audit, and a paused one would hold back all the next.
        let is_proof = matches!(logbook.process, Process::Traceability | Process::Audit);
        if is_proof && logbook.origin.context.is_none() {
            return Ok(false);
        }
        let (tenant, process) = (Some(logbook.origin.tenant), Some(logbook.process));
        let keys = [key(tenant, process), key(tenant, None), key(None, process), key(None, None)];
        Ok(self.records().get(&keys).await?.iter().any(Option::is_some))
    }
}
