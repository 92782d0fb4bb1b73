//! What the first two stages of an ingest do for SEDA 1.

use std::io::{Cursor, Read, Write};

use chartrier_container::{Entry, Package};
use chartrier_core::Result;
use chartrier_core::logbook::Outcome;
use chartrier_ports::Fault;
use chartrier_seda::seda1::Message;

use super::delivery::{FOR_CHECKS, convert, note_findings};
use crate::Transfer;
use crate::container::{each_chunk, entries, note_refusal, unpack};
use crate::task::Task;
use crate::verdict::Verdicts;

impl Transfer {
    /// Makes the attachments that came beside the message the container that later stages read.
    pub(crate) fn open_attachments(&mut self, verdicts: &mut Verdicts) -> Result<(), Fault> {
        let Some(entry) = self.ingest.seda1.as_ref().and_then(|it| it.attachments.clone()) else {
            return Ok(());
        };
        let outer = self.ingest.container.clone();
        if note_refusal(self.stage_attachments(&entry), verdicts)?.is_none()
            || entries(self.container()?, false, verdicts)?.is_none()
        {
            self.ingest.container = outer;
        }
        Ok(())
    }

    fn stage_attachments(&mut self, entry: &Entry) -> Result<()> {
        let key = self.staged("attachments");
        let mut copy = self.core.writer(key.clone());
        let bytes = entry.open(self.container()?)?;
        each_chunk(bytes, &mut Vec::new(), |chunk| Ok(copy.write_all(chunk)?))?;
        self.ingest.container = Some((key, copy.finish()?.size));
        unpack(self, "attachments.tar")
    }

    /// The manifest in SEDA 2, or `None` for a message that cannot be converted.
    pub(crate) fn seda2_manifest(
        &self,
        package: &Package,
        verdicts: &mut Verdicts,
    ) -> Result<Option<Box<dyn Read>>> {
        let (staged, name) = (self.manifest_reader()?, &self.ingest.manifest_name);
        if self.ingest.seda1.is_none() {
            return Ok(Some(Box::new(staged)));
        }
        let message = match Message::read(staged)? {
            Ok(message) => message,
            Err(finding) => {
                verdicts.refuse_as(Task::Seda, "NOT_XML_FILE", finding.in_file(name));
                return Ok(None);
            }
        };
        let converted =
            convert(&message, &FOR_CHECKS, package, self.container()?, |file| file.name.clone());
        let Some(conversion) = note_refusal(converted, verdicts)? else { return Ok(None) };
        let manifest = note_findings(conversion, name, Outcome::Warning, verdicts);
        Ok(Some(Box::new(Cursor::new(manifest))))
    }
}
