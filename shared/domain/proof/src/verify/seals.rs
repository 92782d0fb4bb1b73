//! Checks one zip of a seal, then what it sealed against what the store now holds.

use chartrier_core::commit::BATCH;
use chartrier_core::store::{blocking, layout};
use chartrier_ports::{Area, Fault, Key, OperationId};
use chartrier_seal::{Seal, Token};

use super::Inspection;
use crate::copies::{intact_file, logbook_file};
use crate::entry::StoredLine;
use crate::safeguards::trusts;
use crate::seal::{
    AccessLine, LifeLine, Log, OperationLine, access_log_page, last_seal, open_part, read_lines,
    stored_seal,
};
use crate::{ProofCapability, messages};

impl Inspection<'_> {
    /// A file of the seal that is missing or altered is named by the check of its folder.
    pub(super) async fn check_seal(
        &mut self,
        id: OperationId,
        position: usize,
    ) -> Result<(), Fault> {
        let Some(stored) = stored_seal(self.core, self.tenant, id).await? else {
            return Ok(());
        };
        let Some(part) = stored.1.parts.get(position) else { return Ok(()) };
        self.notes.tally.seals += 1;
        let seal = match open_part(self.core, &stored, position).await? {
            Ok(seal) => seal,
            Err(finding) => {
                if finding.code != messages::seal_unavailable().code {
                    self.notes.add(finding);
                }
                return Ok(());
            }
        };
        let key = layout::operation(self.tenant, id).join(&part.file);
        self.check_signer(seal.token(), &key.path).await?;
        match part.log {
            Log::Operations => self.check_sealed_logbooks(id, &seal).await,
            Log::Lifecycles => self.check_sealed_lives(id, seal).await,
            Log::Writes => Ok(()),
            Log::Accesses => self.check_sealed_accesses(&seal).await,
        }
    }

    async fn check_sealed_accesses(&mut self, seal: &Seal) -> Result<(), Fault> {
        let lines = read_lines::<AccessLine>(seal)?;
        let files = lines.iter().map(|line| (Key::new(Area::Store, &line.key), &*line.sha512));
        self.check_files(files.collect()).await
    }

    /// A file that is slipped into a day whose sealing is over is stray.
    pub(super) async fn check_access_log(&mut self) -> Result<(), Fault> {
        let last = last_seal(self.core, self.tenant).await?;
        let Some(settled) = last.and_then(|seal| seal.accesses_settled) else { return Ok(()) };
        let mut after = None::<String>;
        loop {
            let page = access_log_page(self.core, self.tenant, after.as_deref()).await?;
            for (key, _) in page.iter().filter(|(key, is_sealed)| !is_sealed && *key <= settled) {
                self.notes.add(messages::file_stray().in_file(key));
            }
            after = page.get(BATCH - 1).map(|(key, _)| key.clone()).filter(|key| *key < settled);
            if after.is_none() {
                return Ok(());
            }
        }
    }

    async fn check_signer(&mut self, token: &Token, file: &str) -> Result<(), Fault> {
        let fingerprint = token.fingerprints().last().cloned().unwrap_or_default();
        if !trusts(self.core, token).await? {
            let unknown = messages::signer_unknown(token.signer(), &fingerprint);
            if ProofCapability::of(self.core).settings.trusted_signers.is_empty() {
                self.notes.warn(unknown);
            } else {
                self.notes.add(unknown.in_file(file));
            }
        }
        self.notes.signers.insert(fingerprint, token.signer().into());
        Ok(())
    }

    /// The check of each folder compares the logbook with its noted digest, and this ties that
    /// digest to the timestamp.
    async fn check_sealed_logbooks(&mut self, id: OperationId, seal: &Seal) -> Result<(), Fault> {
        for line in read_lines::<OperationLine>(seal)? {
            let noted = logbook_file(self.core, self.tenant, line.id).await?;
            if noted.is_none_or(|file| file.sha512 != line.digest) {
                let key = layout::operation(self.tenant, line.id).join(layout::LOGBOOK);
                self.notes.add(messages::not_as_sealed(line.id, id).in_file(key.path));
            }
        }
        Ok(())
    }

    async fn check_sealed_lives(&mut self, id: OperationId, seal: Seal) -> Result<(), Fault> {
        let sealed: Vec<LifeLine> = blocking(move || read_lines(&seal)).await?;
        for sealed in sealed.chunk_by(|a, b| (a.operation, &a.file) == (b.operation, &b.file)) {
            let (operation, name) = (sealed[0].operation, &sealed[0].file);
            let recorded = self.core.operation(self.tenant, operation).await?;
            let Some(file) = recorded.as_ref().and_then(|found| found.logbook.file(name)) else {
                continue;
            };
            let Some(batch) = intact_file(self.core, self.tenant, operation, file).await? else {
                continue;
            };
            let mut lines = StoredLine::read_all(batch).await?.into_iter();
            for sealed in sealed {
                if !lines.next().is_some_and(|line| sealed.vouches_for(&line)) {
                    let key = layout::operation(self.tenant, operation).join(name);
                    let finding = messages::not_as_sealed(&sealed.id, id).in_file(key.path);
                    self.notes.add(finding.at_line(sealed.line as u64));
                    self.notes.concerning(file.table(), &sealed.id);
                }
            }
        }
        Ok(())
    }
}
