//! Every file of a package goes through the antivirus, even if the package is refused.

use std::io::Read;

use chartrier_container::Entry;
use chartrier_core::logbook::Outcome;
use chartrier_core::store::blocking;
use chartrier_core::{Core, Result};
use chartrier_finding::Text;
use chartrier_ports::{Fault, Scan, Verdict};
use tokio::runtime::Handle;

use crate::batch::{Batch, Checked};
use crate::container::{each_chunk, note_refusal};
use crate::plan::cut;
use crate::task::Task;
use crate::verdict::Verdicts;
use crate::{Transfer, messages};

chartrier_finding::catalogue! {
    accepted_unscanned() {
        en: "The file is too large for the antivirus, and was accepted without a full scan.", "Scan it by other means before it is opened.",
        fr: "Le fichier est trop gros pour l'antivirus et a été accepté sans analyse complète.", "Analysez-le par un autre moyen avant de l'ouvrir.",
    }
    partial_scans_hidden() {
        en: "The antivirus does not report the compressed files that it reads only in part.", "Ask the administrator to set `AlertExceedsMax yes` and `ScanArchive yes` in clamd.conf.",
        fr: "L'antivirus ne signale pas les fichiers compressés qu'il ne lit qu'en partie.", "Demandez à l'administrateur de régler `AlertExceedsMax yes` et `ScanArchive yes` dans clamd.conf.",
    }
}

/// The scan of one file, used inside `blocking`. It does nothing when there is no antivirus.
pub(crate) struct Scanning(Option<(Box<dyn Scan>, Handle, Core)>);

impl Scanning {
    pub(crate) fn begin(core: &Core) -> Result<Self, Fault> {
        let Some(scanner) = core.scanner() else { return Ok(Self(None)) };
        let runtime = Handle::current();
        Ok(Self(Some((runtime.block_on(scanner.begin())?, runtime, core.clone()))))
    }

    pub(crate) fn write(&mut self, chunk: &[u8]) -> Result<(), Fault> {
        self.0.as_mut().map_or(Ok(()), |(scan, runtime, _)| runtime.block_on(scan.write(chunk)))
    }

    pub(crate) fn finish(self, name: &str, verdicts: &mut Verdicts) -> Result<(), Fault> {
        let Some((scan, runtime, core)) = self.0 else { return Ok(()) };
        let (finding, message) = match runtime.block_on(scan.finish())? {
            Verdict::Clean => return Ok(()),
            Verdict::TooLarge if core.settings().accept_too_large_to_scan => {
                let finding = accepted_unscanned().in_file(name);
                verdicts.note(Task::Antivirus, Outcome::Warning, None, finding);
                return Ok(());
            }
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

/// Says what the antivirus will not have checked. It is used inside `blocking`.
pub(crate) fn note_gaps(core: &Core, has_files: bool, verdicts: &mut Verdicts) {
    let message = match core.scanner() {
        None => Text::new(
            "No antivirus is configured: nothing was scanned",
            "Aucun antivirus n'est configuré : rien n'a été analysé",
        ),
        Some(_) if !has_files => Text::new(
            "No file could be taken out of the package: nothing was scanned",
            "Aucun fichier n'a pu être extrait du paquet : rien n'a été analysé",
        ),
        Some(scanner) => {
            if Handle::current().block_on(scanner.hides_partial_scans()) {
                verdicts.note(Task::Antivirus, Outcome::Ok, None, partial_scans_hidden());
            }
            return;
        }
    };
    let verdict = verdicts.ran(Task::Antivirus);
    if verdict.outcome == Outcome::Ok {
        verdict.message = Some(message);
    }
}

/// Stages batches of files that no other check will read, and counts the batches.
pub(crate) async fn plan_scans(
    transfer: &Transfer,
    entries: impl Iterator<Item = &Entry> + Send,
) -> Result<u32, Fault> {
    let entries: Vec<_> = entries.take_while(|_| transfer.core.scanner().is_some()).collect();
    let batches = cut(&entries, |entry| (1, entry.size));
    for (entries, number) in batches.iter().zip(0..) {
        transfer.core.put_json(transfer.plan_key(Batch::Scan(number)), entries).await?;
    }
    Ok(batches.len() as u32)
}

pub(crate) async fn scan_batch(transfer: Transfer, batch: Batch) -> Result<()> {
    let entries: Vec<Entry> = transfer.core.get_json(&transfer.plan_key(batch)).await?;
    let (core, mut container) = (transfer.core.clone(), transfer.container()?);
    let checked = blocking(move || {
        let (mut checked, mut buffer) = (Checked::default(), Vec::new());
        for entry in entries {
            let mut scan = Scanning::begin(&core)?;
            let reader = entry.open(&mut container).map_err(chartrier_core::Error::from);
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
