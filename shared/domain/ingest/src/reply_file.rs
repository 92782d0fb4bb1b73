//! Writes the `ArchiveTransferReply` of an ingest whose logbook is closed.

use std::io::{self, BufWriter, Write};

use bytes::Bytes;
use chartrier_core::commit::StoredFile;
use chartrier_core::error::broken;
use chartrier_core::logbook::{Event, Logbook, Outcome};
use chartrier_core::store::{BlobWriter, blocking, layout};
use chartrier_core::{Error, Result};
use chartrier_finding::Language;
use chartrier_ports::Fault;
use chartrier_seda::{Reply, ReplyCode, ReplyWriter};
use sha2::{Digest, Sha512};
use tokio::runtime::Handle;

use crate::batch::{Answers, Staged, TaskIssues};
use crate::existing::Renumbered;
use crate::{Ingest, Transfer, Workflow, log};

/// The least that an event must be for the reply to list it.
fn threshold(logbook: &Logbook) -> Outcome {
    logbook.outcome().clamp(Outcome::Warning, Outcome::Ko)
}

fn begin<W: Write>(
    writer: W,
    ingest: &Ingest,
    logbook: &Logbook,
    language: Language,
) -> io::Result<ReplyWriter<W>> {
    let mut listed: Vec<&Event> =
        logbook.events.iter().filter(|event| event.outcome >= threshold(logbook)).collect();
    // A cancellation belongs to no step.
    if listed.is_empty() {
        listed.extend(logbook.closing.iter().filter(|closing| closing.outcome >= Outcome::Ko));
    }
    let event = |event: &Event| chartrier_seda::Event {
        type_code: Some(event.code.clone()),
        event_type: Some(event.label.get(language).into()),
        date_time: event.at.to_string(),
        outcome: Some(event.outcome.to_string()),
        outcome_detail: Some(event.outcome_detail()),
        message: Some(event.full_message(language)),
        detail_data: event.technical_data(language),
        ..Default::default()
    };
    let reply = Reply {
        operation_id: logbook.origin.id.to_string(),
        date: logbook.closing.as_ref().unwrap_or(&logbook.opening).at.to_string(),
        code: match logbook.outcome() {
            Outcome::Ok => ReplyCode::Ok,
            Outcome::Warning => ReplyCode::Warning,
            _ => ReplyCode::Ko,
        },
        header: ingest.header.clone(),
        events: listed.into_iter().map(event).collect(),
    };
    ReplyWriter::new(writer, ingest.version.unwrap_or_default(), &reply)
}

/// A reply without units or groups, which needs nothing from the staging area.
pub(crate) fn brief(
    ingest: &Ingest,
    logbook: &Logbook,
    language: Language,
) -> Result<Bytes, Fault> {
    let written = match &ingest.seda1 {
        Some(delivery) => delivery.reply(ingest, logbook, language).write(Vec::new()),
        None => begin(Vec::new(), ingest, logbook, language).and_then(ReplyWriter::finish),
    };
    Ok(written.map_err(broken)?.into())
}

struct Digesting(BlobWriter, Sha512);

impl Write for Digesting {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect(|count| self.1.update(&bytes[..*count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) async fn stage(
    transfer: &Transfer,
    logbook: &Logbook,
    renumbered: Renumbered,
) -> Result<Staged, Fault> {
    let (transfer, logbook) = (transfer.clone(), logbook.clone());
    blocking(move || write_whole(&transfer, &logbook, &renumbered)).await.map_err(Error::into_fault)
}

fn write_whole(transfer: &Transfer, logbook: &Logbook, renumbered: &Renumbered) -> Result<Staged> {
    let output = Digesting(transfer.core.writer(transfer.staged(layout::REPLY)), Sha512::new());
    let output = BufWriter::with_capacity(64 << 10, output);
    let output = match &transfer.ingest.seda1 {
        Some(delivery) => delivery.write_reply(transfer, logbook, output)?,
        None => write_seda2(transfer, logbook, renumbered, output)?,
    };
    let Digesting(writer, digest) = output.into_inner().map_err(io::IntoInnerError::into_error)?;
    Ok(Staged {
        file: StoredFile::with_digest(layout::REPLY, hex::encode(digest.finalize())),
        checksum: writer.finish()?,
    })
}

fn write_seda2<W: Write>(
    transfer: &Transfer,
    logbook: &Logbook,
    renumbered: &Renumbered,
    output: W,
) -> Result<W> {
    let (core, language) = (&transfer.core, transfer.core.settings().language);
    let mut reply = begin(output, &transfer.ingest, logbook, language)?;
    let at = logbook.closing.as_ref().unwrap_or(&logbook.opening).at;
    let events = |issues: TaskIssues| {
        let listed = issues.into_iter().filter(|(task, event)| {
            event.outcome >= threshold(logbook) && log::shows(logbook, *task)
        });
        listed.flat_map(|(_, event)| event.reply_events(at, language)).collect()
    };
    let assigned =
        |id: Option<String>| id.filter(|_| transfer.ingest.workflow != Workflow::BlankTest);
    for batch in transfer.ingest.batches.described() {
        let answers: Answers =
            Handle::current().block_on(core.get_json(&transfer.answers_key(batch)))?;
        for (mut group, issues) in answers.groups {
            for object in &mut group.objects {
                object.version = object
                    .system_id
                    .as_ref()
                    .and_then(|id| renumbered.get(id))
                    .cloned()
                    .or(object.version.take());
                object.system_id = assigned(object.system_id.take());
            }
            (group.system_id, group.events) = (assigned(group.system_id), events(issues));
            reply.group(&group)?;
        }
        for (mut unit, issues) in answers.units {
            (unit.system_id, unit.events) = (assigned(unit.system_id), events(issues));
            reply.unit(&unit)?;
        }
    }
    Ok(reply.finish()?)
}
