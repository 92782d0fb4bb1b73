//! The report of an elimination or of a transfer reply, in Vitam's shape: units, then groups.

use std::collections::HashMap;

use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::{Outcome, Process};
use chartrier_core::vitam_report::VitamReport;
use chartrier_holdings::unit::{Group, Object, Unit};
use chartrier_ports::{Fault, UnitId};
use serde_json::{Value, json};

use super::{EliminationStatus, Status};

const IDENTIFIER: &str = "PersistentIdentifier";

impl EliminationStatus {
    /// To be called before the commit, while the entries can still be read.
    pub(super) async fn attach_vitam_report(&self, change: &mut Change) -> Result<(), Fault> {
        let (core, tenant) = (change.core().clone(), change.tenant());
        let is_reply = change.logbook.process == Process::TransferReply;
        let mut report =
            VitamReport::new(if is_reply { "TRANSFER_REPLY" } else { "ELIMINATION_ACTION" });
        for reported in Vec::from_iter(&self.reported).chunks(BATCH) {
            let ids: Vec<UnitId> = reported.iter().map(|(id, _)| **id).collect();
            let units: Vec<Unit> = core.load(tenant, &ids).await?;
            let units: HashMap<_, _> = units.iter().map(|unit| (unit.id, unit)).collect();
            for &(id, status) in reported {
                match status {
                    Status::Deleted => report.results.add(Outcome::Ok),
                    Status::GlobalStatusKeep | Status::GlobalStatusConflict => {}
                    _ => report.results.add(Outcome::Warning),
                }
                report.add(unit_line(*id, *status, units.get(id).copied()));
            }
            report.stage_if_large(change).await?;
        }
        for ids in self.groups().chunks(BATCH) {
            for group in core.load::<Group>(tenant, ids).await? {
                report.add(self.group_line(&group));
            }
            report.stage_if_large(change).await?;
        }
        report.attach(change).await
    }

    fn group_line(&self, group: &Group) -> Value {
        let lost: Vec<_> =
            group.units.iter().filter(|id| self.to_destroy.contains_key(id)).collect();
        let mut params = json!({
            "id": group.id, "type": "ObjectGroup", "status": Status::PartialDetachment,
            "opi": group.id.origin(), "originatingAgency": group.agency, "deletedParentUnitIds": lost,
        });
        if lost.len() == group.units.len() {
            params["status"] = json!(Status::Deleted);
            params["objectIds"] = group.objects.iter().map(|object| json!(object.id)).collect();
            params["objectVersions"] = group.objects.iter().map(object_version).collect();
        }
        json!({"id": group.id, "params": params})
    }
}

fn unit_line(id: UnitId, status: Status, unit: Option<&Unit>) -> Value {
    let mut params = json!({
        "id": id, "type": "Unit", "status": status, "opi": id.origin(),
        "originatingAgency": unit.map(|unit| &unit.agency), "objectGroupId": unit.map(|unit| unit.group),
    });
    if matches!(status, Status::Deleted | Status::NonDestroyableHasChildUnits) {
        params["persistentIdentifier"] = json!(unit.and_then(|unit| unit.content.get(IDENTIFIER)));
        // The report outlives the unit, so it repeats none of its fields.
        params["extraInfo"] = json!({});
    }
    json!({"id": id, "params": params})
}

fn object_version(object: &Object) -> Value {
    json!({
        "opi": object.id.origin(), "size": object.file.as_ref().map_or(0, |file| file.size),
        "version": object.version(), "usage": object.usage,
        "persistentIdentifier": object.metadata.get(IDENTIFIER),
    })
}
