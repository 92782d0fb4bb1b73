//! What a transfer leaves behind: a mark on its units, and their list for the reply to come.

use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::{Logbook, Process};
use chartrier_core::operation::JobRun;
use chartrier_core::store::{decode, encode, layout};
use chartrier_core::vitam_report::attach_lines;
use chartrier_core::{Core, Result};
use chartrier_holdings::unit::{LifeEvent, LifeStep, LifeTask};
use chartrier_policy::Alteration;
use chartrier_ports::{Fault, UnitId};
use serde_json::{Value, json};

use super::storage;

const UNITS: &str = "transferred.json";

chartrier_finding::catalogue! {
    transfer_repeated(count) {
        en: "{count} of the units were in an earlier transfer.", "Check that they are not sent to two archives.",
        fr: "{count} des unités figuraient dans un transfert antérieur.", "Vérifiez qu'elles ne partent pas vers deux archives.",
    }
}

/// Adds the transfer to the `#opts` of the units that the caller may alter. Returns how many of
/// its units were in another transfer.
pub(super) async fn record_transfer(
    run: &JobRun,
    change: &mut Change,
    ids: &[UnitId],
    selection: &Value,
) -> Result<usize> {
    let caller = chartrier_policy::caller_of(&run.core, &run.origin).await?;
    let mut sent_before = Vec::new();
    for ids in ids.chunks(BATCH) {
        let (mut units, restrictions) = match caller.write(Alteration::Description) {
            Ok(scope) => scope.units(ids).await.map(|(units, found)| (units, Some(found)))?,
            Err(_) => (caller.read().units(ids).await?, None),
        };
        sent_before
            .extend(units.iter().filter(|unit| !unit.transfers().is_empty()).map(|unit| unit.id));
        units.retain(|unit| {
            restrictions
                .as_ref()
                .is_some_and(|it| it.refusal(unit.id, Alteration::Description).is_none())
        });
        for unit in &mut units {
            unit.version += 1;
            unit.lifecycle
                .steps
                .push(LifeStep::of(change, vec![LifeEvent::ok(LifeTask::Transfer)]));
        }
        change.write(&units).await?;
    }
    change.attach(UNITS, encode(&ids)?).await?;
    if run.core.settings().vitam_answers {
        // Both lists are sorted.
        let status =
            |id| if sent_before.binary_search(id).is_ok() { "ALREADY_IN_TRANSFER" } else { "OK" };
        let lines: Vec<_> = ids.iter().map(|id| json!({"id": id, "status": status(id)})).collect();
        attach_lines(change, [json!({}), json!({"dslQuery": selection})].into_iter().chain(lines))
            .await?;
    }
    Ok(sent_before.len())
}

/// `None` unless it is a transfer that succeeded. One of version 0.1.0 has its list only beside its package.
pub(crate) async fn transferred_units(
    core: &Core,
    logbook: &Logbook,
) -> Result<Option<Vec<UnitId>>, Fault> {
    let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
    let list = match logbook.file(UNITS) {
        _ if logbook.process != Process::ArchiveTransfer || !logbook.is_committed() => None,
        Some(file) => Some(core.read_stored(&layout::operation(tenant, id), file).await?),
        None => core.blobs().read(&storage::contents(tenant, id), None).await?,
    };
    list.map(|list| decode(&list, id)).transpose()
}
