//! Answers a transfer in its own version.

use std::collections::HashMap;
use std::io::Write;

use chartrier_core::Result;
use chartrier_core::error::broken;
use chartrier_core::logbook::{Event, Logbook, Outcome};
use chartrier_core::store::layout;
use chartrier_finding::Language;
use chartrier_seda::seda1::{Message, Reply, ReplyCode};
use tokio::runtime::Handle;

use super::Delivery;
use crate::batch::{Answers, Batch};
use crate::task::Task;
use crate::{Ingest, Transfer};

const REFUSALS: [(Task, ReplyCode); 7] = [
    (Task::Agencies, ReplyCode::UnknownAgency),
    (Task::Contract, ReplyCode::InvalidAgreement),
    (Task::ProfileLink, ReplyCode::AgainstProfile),
    (Task::Profile, ReplyCode::AgainstProfile),
    (Task::ObjectCount, ReplyCode::FileMissing),
    (Task::Digests, ReplyCode::WrongDigest),
    (Task::Formats, ReplyCode::FormatRefused),
];

/// Senders take any other code than 000 for a refusal, so warnings are only told in the comment.
fn code(logbook: &Logbook) -> ReplyCode {
    let has_failed = |task: Task| {
        let is_its_refusal = |it: &Event| it.outcome >= Outcome::Ko && it.code == task.label().code;
        logbook.events.iter().any(is_its_refusal)
    };
    if logbook.outcome() < Outcome::Ko {
        ReplyCode::Accepted
    } else if has_failed(Task::Availability)
        || logbook.findings().any(|it| it.code == "SERVICE_FAULT")
    {
        ReplyCode::Unavailable
    } else {
        let known = REFUSALS.into_iter().find(|(task, _)| has_failed(*task));
        known.map_or(ReplyCode::Malformed, |(_, code)| code)
    }
}

impl Delivery {
    /// A reply that lists no unit.
    pub(crate) fn reply<'a>(
        &self,
        ingest: &'a Ingest,
        logbook: &Logbook,
        language: Language,
    ) -> Reply<'a> {
        let last = logbook.closing.as_ref().unwrap_or(&logbook.opening);
        let mut comments = vec![format!("{}: {}", last.label.get(language), logbook.outcome())];
        comments.extend(logbook.findings().map(|finding| finding.render(language)));
        Reply {
            version: self.version,
            operation_id: logbook.origin.id.to_string(),
            date: last.at.to_string(),
            code: code(logbook),
            comments,
            header: &ingest.header,
            kept: None,
        }
    }

    /// Used inside `blocking`.
    pub(crate) fn write_reply<W: Write>(
        &self,
        transfer: &Transfer,
        logbook: &Logbook,
        output: W,
    ) -> Result<W> {
        let (core, ingest) = (&transfer.core, &transfer.ingest);
        let mut reply = self.reply(ingest, logbook, core.settings().language);
        if reply.code == ReplyCode::Accepted && ingest.has_placed() {
            let mut ids = HashMap::new();
            for batch in (0..ingest.batches.units).map(Batch::Units) {
                let answers: Answers =
                    Handle::current().block_on(core.get_json(&transfer.answers_key(batch)))?;
                let units = answers.units.into_iter();
                ids.extend(units.filter_map(|(unit, _)| Some((unit.id, unit.system_id?))));
            }
            let stored = transfer.folder().join(layout::MANIFEST);
            let message = Message::read(core.download_sized(stored, self.message.size).reader())?;
            reply.kept = Some((message.map_err(broken)?, ids));
        }
        Ok(reply.write(output)?)
    }
}
