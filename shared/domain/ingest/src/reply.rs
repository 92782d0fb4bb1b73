//! The last stage: gathers what the batches found, then makes the commit or the rollback ready.

use chartrier_core::commit::Change;
use chartrier_core::logbook::{Logbook, Outcome};
use chartrier_core::operation::Failure;
use chartrier_core::store::layout;
use chartrier_holdings::reindexing::Outdated;
use chartrier_holdings::unit::{Accession, Group, Tally, Totals};
use chartrier_ports::Fault;
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::Serialize;

use crate::existing::{self, Renumbered};
use crate::task::Task;
use crate::verdict::Verdicts;
use crate::{Ingest, Transfer, Workflow, handover, log, reply_file};

const NOTES_AT_ONCE: usize = 8;

pub(crate) async fn reply(
    change: &mut Change,
    ingest: &Ingest,
    failure: Option<&Failure>,
) -> Result<(), Fault> {
    let transfer = Transfer::new(change.core(), &change.logbook.origin, ingest);
    change.logbook.files.clear();
    if change.logbook.closing.is_none() {
        let Some(failure) = failure else { return conclude(&transfer, change).await };
        close(ingest, ingest.verdicts_after(failure), &mut change.logbook);
        change.close(Some(failure.clone()));
    }
    if ingest.transaction.is_some() {
        return Ok(());
    }
    let reply = reply_file::brief(ingest, &change.logbook, transfer.core.settings().language)?;
    change.attach(layout::REPLY, reply).await
}

/// For an ingest that no fault has stopped, refused or not.
async fn conclude(transfer: &Transfer, change: &mut Change) -> Result<(), Fault> {
    let ingest = &transfer.ingest;
    let (mut verdicts, additions) = gather(transfer, &mut change.logbook).await?;
    let mut renumbered = Renumbered::new();
    if ingest.has_placed() {
        verdicts.ran(Task::GroupUpdate);
        existing::check_anchors(transfer, &mut verdicts).await?;
        if !ingest.has_unit_records {
            Outdated::Ingest(transfer.id()).note(&transfer.core, &transfer.origin).await?;
        }
        renumbered = existing::extend_groups(change, additions, &mut verdicts).await?;
        // What was indexed ahead is not indexed again after the commit.
        transfer.core.index().flush().await?;
        if ingest.workflow != Workflow::HoldingScheme {
            change.write(&[accession(transfer)]).await?;
            verdicts.ran(Task::Accession);
        }
    }
    if verdicts.is_refusal() || !ingest.has_placed() {
        change.logbook.files.clear();
    }
    if let Some(transaction) = ingest.transaction {
        if !verdicts.is_refusal() {
            handover::hand_over(transfer, transaction, &mut verdicts).await?;
        }
        close(ingest, verdicts.for_import(), &mut change.logbook);
        return Ok(());
    }
    close(ingest, verdicts, &mut change.logbook);
    let reply = reply_file::stage(transfer, &change.logbook, renumbered).await?;
    transfer.store(vec![transfer.move_of(&reply)]).await?;
    change.logbook.files.push(reply.file);
    Ok(())
}

/// Lists the files of all batches in the logbook. Returns the verdicts, and the additions to existing groups.
async fn gather(
    transfer: &Transfer,
    logbook: &mut Logbook,
) -> Result<(Verdicts, Vec<Group>), Fault> {
    let (batches, mut verdicts, mut additions) =
        (transfer.ingest.batches, transfer.ingest.verdicts.clone(), Vec::new());
    logbook.files.extend(transfer.ingest.manifest.iter().map(|manifest| manifest.file.clone()));
    let mut notes = stream::iter(0..batches.count())
        .map(|number| transfer.note(batches.nth(number)))
        .buffered(NOTES_AT_ONCE);
    while let Some(note) = notes.try_next().await? {
        verdicts.merge(note.verdicts);
        additions.extend(note.additions);
        logbook.files.extend(note.files.into_iter().map(|staged| staged.file));
    }
    Ok((verdicts, additions))
}

fn close(ingest: &Ingest, mut verdicts: Verdicts, logbook: &mut Logbook) {
    verdicts.all_ran(&[Task::Notification, Task::CollectEnd, Task::RollBack]);
    log::lay_out(ingest, &verdicts, logbook);
    let closing = match verdicts.is_refusal() {
        true => logbook.closing_event(Outcome::Ko).with_findings(log::untold(&verdicts, logbook)),
        false => logbook.closing_event(Outcome::Ok).with_detail(IngestDetail {
            units: ingest.counts.units,
            objects: ingest.counts.objects,
        }),
    };
    logbook.closing = Some(closing);
}

fn accession(transfer: &Transfer) -> Accession {
    let Ingest { header, counts, name, .. } = &transfer.ingest;
    let [units, groups, objects, bytes] =
        [counts.units, counts.groups, counts.objects, counts.bytes].map(Tally::of);
    Accession::new(
        &transfer.origin,
        header.clone(),
        name.clone(),
        Totals { units, groups, objects, bytes },
    )
}

#[derive(Serialize)]
struct IngestDetail {
    units: u64,
    objects: u64,
}
