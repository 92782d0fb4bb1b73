//! Puts one operation back. Ids do not give the order of commits, so the highest version wins.

use bytes::Bytes;
use chartrier_core::Core;
use chartrier_core::commit::{StoredFile, Table};
use chartrier_core::logbook::{Logbook, Process};
use chartrier_core::operation::Operation;
use chartrier_core::store::{encode, layout};
use chartrier_ports::{Area, Fault, Key, OperationId, Record, RecordKey, Tenant};

use super::{LATER, Phase, Rebuild};
use crate::copies::{all_children, folder_of, intact_file, readable_file, readable_json, sha512};
use crate::entry::{Presence, StoredLine};
use crate::ledger::{Ledger, ended_at, first_notes, ledger_entry};
use crate::messages;
use crate::safeguards::store_copies;
use crate::schedule::note_check;
use crate::seal::{COVERED, Covered, SUMMARY, note_seal};

fn later(logbook: &Logbook) -> Result<Record, Fault> {
    let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
    let key = RecordKey::within(LATER, format!("{}/{tenant}/{id}", ended_at(logbook)));
    Ok(Record { key, version: 0, body: encode(&(tenant, id))? })
}

/// Puts back the entries of the phase. Tells whether it got to the end of the operation.
pub(super) async fn replay_entries(
    core: &Core,
    state: &mut Rebuild,
    logbook: &Logbook,
    has_time: &(dyn Fn() -> bool + Sync),
) -> Result<bool, Fault> {
    let (tenant, of_referentials) = (logbook.origin.tenant, state.phase == Phase::Referentials);
    while let Some(file) = logbook.files.get(state.file).filter(|_| logbook.is_committed()) {
        state.file += 1;
        let table = file.table().filter(|table| (*table == Table::Referentials) == of_referentials);
        let Some(table) = table else { continue };
        let (deletes, lines) = newer_lines(core, state, logbook, file, Presence::Held).await?;
        if matches!(table, Table::Units | Table::Groups) {
            let record = |line: StoredLine| Record {
                key: table.key(tenant, &line.id),
                version: line.version,
                body: line.bytes,
            };
            core.records().put(lines.into_iter().map(record).collect()).await?;
        } else {
            core.project(tenant, table, lines.into_iter().map(|line| line.bytes).collect()).await?;
        }
        if deletes {
            core.records().put(vec![later(logbook)?]).await?;
        }
        if !has_time() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Puts back the operations themselves. Each logbook comes with its stored bytes.
pub(super) async fn replay_logbooks(
    core: Core,
    logbooks: Vec<(Logbook, Bytes)>,
) -> Result<(), Fault> {
    let mut records = Vec::new();
    for (logbook, stored) in logbooks {
        let redactions = core.redactions(logbook.origin.tenant, logbook.origin.id).await?;
        records
            .extend(first_notes(&logbook, redactions.original(layout::LOGBOOK, &sha512(&stored)))?);
        if matches!(logbook.process, Process::Traceability | Process::Audit)
            || logbook.process.destroys()
        {
            records.push(later(&logbook)?);
        }
        core.index_logbook(&logbook).await?;
        records.push(Operation::ended(logbook).to_record(0)?);
    }
    core.records().put(records).await
}

/// The readable logbook that most copies have, the store's in a tie.
pub(super) async fn likeliest_logbook(
    core: &Core,
    state: &mut Rebuild,
    tenant: Tenant,
    id: OperationId,
) -> Result<Option<(Logbook, Bytes)>, Fault> {
    let (key, mut found) = (layout::operation(tenant, id).join(layout::LOGBOOK), Vec::new());
    for copy in store_copies(core) {
        found.extend(copy.blobs.read(&key, None).await.map_err(|fault| copy.name_in(fault))?);
    }
    let readable = found.iter().rev().filter_map(|bytes| {
        let logbook: Logbook = serde_json::from_slice(bytes).ok()?;
        ((logbook.origin.tenant, logbook.origin.id) == (tenant, id))
            .then(|| (logbook, bytes.clone()))
    });
    let votes = |bytes: &Bytes| found.iter().filter(|other| *other == bytes).count();
    let chosen = readable.max_by_key(|(_, bytes)| votes(bytes));
    match &chosen {
        Some((_, bytes)) if votes(bytes) < found.len() => {
            state.report(messages::copy_differs(), &key)
        }
        None if !found.is_empty() => state.report(messages::no_sound_copy(), &key),
        None if !has_working_data(core, tenant, id).await? => {
            state.report(messages::file_missing(), &key)
        }
        _ => {}
    }
    Ok(chosen)
}

/// Whether a batch deletes anything, and its lines of one kind that no record has overtaken.
async fn newer_lines(
    core: &Core,
    state: &mut Rebuild,
    logbook: &Logbook,
    file: &StoredFile,
    wanted: Presence,
) -> Result<(bool, Vec<StoredLine>), Fault> {
    let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
    let (Some(table), Some(batch)) = (file.table(), intact_file(core, tenant, id, file).await?)
    else {
        state.report(messages::no_sound_copy(), &layout::operation(tenant, id).join(&file.name));
        return Ok((false, Vec::new()));
    };
    let mut lines = StoredLine::read_all(batch).await?;
    let deletes = lines.iter().any(|line| line.presence == Presence::Deleted);
    lines.retain(|line| line.presence == wanted);
    let keys: Vec<_> = lines.iter().map(|line| table.key(tenant, &line.id)).collect();
    let compared = lines.into_iter().zip(core.records().get(&keys).await?);
    let newer = compared
        .filter(|(line, held)| held.as_ref().is_none_or(|held| held.version <= line.version));
    Ok((deletes, newer.map(|(line, _)| line).collect()))
}

/// What needs all the other operations to be back: deletions, seals and audits.
pub(super) async fn replay_later(
    core: &Core,
    state: &mut Rebuild,
    tenant: Tenant,
    id: OperationId,
) -> Result<(), Fault> {
    let Some(Operation { logbook, .. }) = core.operation(tenant, id).await? else {
        return Ok(());
    };
    for (file, table) in logbook.files.iter().filter_map(|file| Some((file, file.table()?))) {
        let (_, deletions) = newer_lines(core, state, &logbook, file, Presence::Deleted).await?;
        core.project(tenant, table, deletions.into_iter().map(|line| line.bytes).collect()).await?;
    }
    for capability in core.capabilities() {
        capability.after_replay(core, &logbook).await?;
    }
    for file in [SUMMARY, COVERED].into_iter().filter_map(|name| logbook.file(name)) {
        if readable_file(core, tenant, id, file).await?.is_none() {
            let key = layout::operation(tenant, id).join(&file.name);
            state.report(messages::no_sound_copy(), &key);
        }
    }
    let covered: Covered = readable_json(core, &logbook, COVERED).await?.unwrap_or_default();
    for (sealed, digest) in covered {
        if ledger_entry(core, Ledger::Logbooks, tenant, sealed).await? != Some(digest) {
            let key = layout::operation(tenant, sealed).join(layout::LOGBOOK);
            state.report(messages::not_as_sealed(sealed, id), &key);
        }
    }
    note_seal(core, &logbook).await?;
    note_check(core, &logbook).await
}

async fn has_working_data(core: &Core, tenant: Tenant, id: OperationId) -> Result<bool, Fault> {
    Ok(!core.blobs().list(&layout::staging(tenant, id), None, 1).await?.is_empty())
}

/// Rolls back the operations that have working data and no logbook, so were never committed.
/// Without working data nothing is removed, as the logbook may have been lost.
pub(super) async fn drop_cut_short(core: &Core, tenant: Tenant) -> Result<(), Fault> {
    let work = Key::new(Area::Staging, format!("work/{tenant}"));
    for id in all_children(&**core.blobs(), &work).await?.iter().filter_map(|name| folder_of(name))
    {
        let (folder, mut decided) = (layout::operation(tenant, id), false);
        for copy in store_copies(core) {
            decided |= copy.blobs.size(&folder.join(layout::LOGBOOK)).await?.is_some();
        }
        if !decided {
            core.blobs().delete_folder(&layout::objects(tenant, id)).await?;
            core.blobs().delete_folder(&folder).await?;
        }
        core.blobs().delete_folder(&layout::staging(tenant, id)).await?;
    }
    Ok(())
}
