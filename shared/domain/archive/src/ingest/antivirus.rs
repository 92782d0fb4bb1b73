//! Every file of a package goes through the antivirus, even if the package is refused.

use std::io::Read;

use chartrier_container::Entry;
use chartrier_finding::Text;
use chartrier_ports::{Fault, Scan, Verdict};
use tokio::runtime::Handle;

use super::batch::{Batch, Checked};
use super::container::{each_chunk, note_refusal};
use super::plan::cut;
use super::task::Task;
use super::verdict::Verdicts;
use super::{Transfer, messages};
use crate::store::blocking;
use crate::{Archive, Result};

/// The scan of one file, used inside `blocking`. It does nothing when there is no antivirus.
pub(super) struct Scanning(Option<(Box<dyn Scan>, Handle)>);

impl Scanning {
    pub(super) fn begin(archive: &Archive) -> Result<Self, Fault> {
        let Some(scanner) = archive.scanner() else { return Ok(Self(None)) };
        let runtime = Handle::current();
        Ok(Self(Some((runtime.block_on(scanner.begin())?, runtime))))
    }

    pub(super) fn write(&mut self, chunk: &[u8]) -> Result<(), Fault> {
        self.0.as_mut().map_or(Ok(()), |(scan, runtime)| runtime.block_on(scan.write(chunk)))
    }

    pub(super) fn finish(self, name: &str, verdicts: &mut Verdicts) -> Result<(), Fault> {
        let Some((scan, runtime)) = self.0 else { return Ok(()) };
        let (finding, message) = match runtime.block_on(scan.finish())? {
            Verdict::Clean => return Ok(()),
            Verdict::TooLarge => (messages::too_large_to_scan(), None),
            Verdict::Infected(virus) => {
                let message = Text::new(
                    "The package is infected",
                    "Échec Contrôle sanitaire : virus détecté SIP infecté",
                );
                (messages::virus_found(virus), Some(message))
            }
        };
        let verdict = verdicts.refuse(Task::Antivirus, finding.in_file(name));
        verdict.message = verdict.message.take().or(message);
        verdict.subject.get_or_insert_with(|| name.rsplit('/').next().unwrap_or(name).into());
        Ok(())
    }
}

pub(super) fn note_if_absent(archive: &Archive, verdicts: &mut Verdicts) {
    if archive.scanner().is_none() {
        let message = Text::new(
            "No antivirus is configured: nothing was scanned",
            "Aucun antivirus n'est configuré : rien n'a été analysé",
        );
        verdicts.ran(Task::Antivirus).message = Some(message);
    }
}

/// Stages batches of files that no other check will read, and counts the batches.
pub(super) async fn plan_scans(
    transfer: &Transfer,
    entries: impl Iterator<Item = &Entry> + Send,
) -> Result<u32, Fault> {
    let entries: Vec<_> = entries.take_while(|_| transfer.archive.scanner().is_some()).collect();
    let batches = cut(&entries, |entry| (1, entry.size));
    for (entries, number) in batches.iter().zip(0..) {
        transfer.archive.put_json(transfer.plan_key(Batch::Scan(number)), entries).await?;
    }
    Ok(batches.len() as u32)
}

pub(super) async fn scan_batch(transfer: Transfer, batch: Batch) -> Result<()> {
    let entries: Vec<Entry> = transfer.archive.get_json(&transfer.plan_key(batch)).await?;
    let (archive, mut container) = (transfer.archive.clone(), transfer.container()?);
    let checked = blocking(move || {
        let (mut checked, mut buffer) = (Checked::default(), Vec::new());
        for entry in entries {
            let mut scan = Scanning::begin(&archive)?;
            let reader = entry.open(&mut container).map_err(crate::Error::from);
            let read = reader.and_then(|mut reader| {
                each_chunk(reader.by_ref(), &mut buffer, |chunk| Ok(scan.write(chunk)?))
            });
            if note_refusal(read, &mut checked.note.verdicts)?.is_some() {
                scan.finish(&entry.name, &mut checked.note.verdicts)?;
            }
        }
        Ok::<_, Fault>(checked)
    });
    Ok(transfer.leave(batch, checked.await?).await?)
}
