//! The access log: who was given which file. It is written before the file is handed out.

use chartrier_core::store::layout;
use chartrier_core::{Moment, Result};
use chartrier_holdings::unit::{Object, Usage};
use chartrier_ports::{Fault, GroupId, ObjectId, UnitId};
use serde_json::{Value, json};

use crate::{Caller, ReadScope};

/// One file that is handed out.
pub struct Access {
    unit: UnitId,
    group: GroupId,
    object: ObjectId,
    usage: Usage,
    rank: u32,
    size: u64,
}

impl Access {
    pub fn of(unit: UnitId, group: GroupId, object: &Object) -> Self {
        let size = object.file.as_ref().map_or(0, |file| file.size);
        Self { unit, group, object: object.id, usage: object.usage, rank: object.rank, size }
    }
}

impl Caller {
    /// Does nothing unless the contract asks for a log. The same accesses are logged once a request.
    pub async fn log_access(&self, accesses: &[Access]) -> Result<(), Fault> {
        let logged = self.contract.as_ref().is_some_and(|contract| contract.access_log.is_active());
        let Some(first) = accesses.first().filter(|_| logged) else { return Ok(()) };
        let (origin, now) = (&self.origin, Moment::now());
        let line = |access: &Access| {
            let mut line = json!({
                "eventDateTime": now,
                "xRequestId": origin.id,
                "applicationId": origin.application,
                "contextId": origin.context,
                "contractId": origin.access_contract,
                "archivesId": access.unit,
                "objectGroupId": access.group,
                "objectIdentifier": access.object,
                "qualifier": access.usage,
                "version": access.rank,
                "size": access.size,
            });
            if let Some(person) = &origin.person {
                line["person"] = json!(person);
            }
            format!("{line}\n")
        };
        let name = format!("{}-{}.jsonl", origin.id, first.object);
        let key = layout::access_log(self.tenant(), now.civil().date()).join(name);
        let lines: String = accesses.iter().map(line).collect();
        self.core.blobs().put_new(&key, lines.into()).await.map(drop)
    }
}

impl ReadScope<'_> {
    /// Whether it holds this line of the log. A contract that hides anything shows only the
    /// accesses that were made under it, or that could have been.
    pub fn has_access(self, line: &Value) -> bool {
        let usage = line["qualifier"].as_str().and_then(Usage::parse);
        self.contract.is_some_and(|contract| line["contractId"] == contract.identifier)
            || self.has_every_unit() && usage.is_some_and(|usage| self.has_usage(usage))
    }
}
