//! The last stage: gathers what the batches found, then makes the commit or the rollback ready.

use chartrier_ports::Fault;
use futures_util::{StreamExt, TryStreamExt, stream};

use super::existing::{self, Renumbered};
use super::task::Task;
use super::verdict::Verdicts;
use super::{Ingest, Transfer, Workflow, log, reply_file};
use crate::Moment;
use crate::commit::Change;
use crate::logbook::{Logbook, Outcome};
use crate::operation::Failure;
use crate::store::layout;
use crate::unit::{Accession, Group, Tally, Totals};

const NOTES_AT_ONCE: usize = 8;

pub(crate) async fn reply(
    change: &mut Change,
    ingest: &Ingest,
    failure: Option<&Failure>,
) -> Result<(), Fault> {
    let transfer = Transfer::new(change.archive(), &change.logbook.origin, ingest);
    change.logbook.files.clear();
    if change.logbook.closing.is_none() {
        let Some(failure) = failure else { return conclude(&transfer, change).await };
        close(ingest, ingest.verdicts_after(failure), &mut change.logbook);
        change.close(Some(failure.clone()));
    }
    let reply = reply_file::brief(ingest, &change.logbook, transfer.archive.settings().language)?;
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
        renumbered = existing::extend_groups(change, additions, &mut verdicts).await?;
        // What was indexed ahead is not indexed again after the commit.
        transfer.archive.index().flush().await?;
        if ingest.workflow != Workflow::HoldingScheme {
            change.write(&[accession(transfer)]).await?;
            verdicts.ran(Task::Accession);
        }
    }
    if verdicts.is_refusal() || !ingest.has_placed() {
        change.logbook.files.clear();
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
    verdicts.all_ran(&[Task::Notification, Task::RollBack]);
    log::lay_out(ingest, &verdicts, logbook);
    let closing = match verdicts.is_refusal() {
        true => logbook.closing_event(Outcome::Ko).with_findings(log::untold(&verdicts, logbook)),
        false => logbook
            .closing_event(Outcome::Ok)
            .with_detail("units", ingest.counts.units)
            .with_detail("objects", ingest.counts.objects),
    };
    logbook.closing = Some(closing);
}

fn accession(transfer: &Transfer) -> Accession {
    let (header, counts) = (transfer.ingest.header.clone(), transfer.ingest.counts);
    let given = |value: Option<String>| value.filter(|text| !text.is_empty());
    let originating_agency = header.originating_agency.unwrap_or_default();
    let [units, groups, objects, bytes] =
        [counts.units, counts.groups, counts.objects, counts.bytes].map(Tally::of);
    Accession {
        id: transfer.id(),
        version: 0,
        at: Moment::now(),
        submission_agency: given(header.submission_agency)
            .unwrap_or_else(|| originating_agency.clone()),
        originating_agency,
        transferring_agency: header.transferring_agency,
        contract: header.archival_agreement.unwrap_or_default(),
        profile: header.archival_profile,
        service_level: header.service_level,
        legal_status: header.legal_status,
        acquisition_information: header.acquisition_information,
        comments: header.comments,
        message: given(header.message_identifier),
        package: transfer.ingest.name.clone(),
        context: transfer.origin.context.clone(),
        totals: Totals { units, groups, objects, bytes },
        operations: vec![transfer.id()],
    }
}
