//! Moves the position on with each commit. It takes no lock: whoever finds the records a commit
//! behind brings them forward, so a process that dies between two writes holds nobody up.

use chartrier_ports::{Collection, Fault, OperationId};

use super::{Position, messages};
use crate::logbook::Logbook;
use crate::store::Commit;
use crate::{Core, Result};

impl Position {
    fn number_of(&self, operation: OperationId) -> Option<u64> {
        self.open.iter().find(|(_, open)| *open == operation).map(|(number, _)| *number)
    }

    fn advanced(mut self, operation: OperationId) -> Self {
        self.commit += 1;
        self.operation = Some(operation);
        self.open.push((self.commit, operation));
        self
    }
}

impl Core {
    /// Gives an operation the next number in the store, before its logbook is written. Fails if
    /// the store or the records are not current.
    pub(crate) async fn number_commit(&self, logbook: &Logbook) -> Result<(), Fault> {
        self.take_number(logbook).await.map_err(|error| self.stop_trusting(error))
    }

    async fn take_number(&self, logbook: &Logbook) -> Result<()> {
        let (tenant, operation) = (logbook.origin.tenant, logbook.origin.id);
        loop {
            let position = self.position().await?;
            let reaches = self.store_reaches(&position).await?;
            if !reaches || position.commit == 0 {
                self.check_identity(&position).await?;
            }
            if !reaches {
                return Err(messages::store_behind().into());
            }
            if position.number_of(operation).is_some() {
                return Ok(());
            }
            let number = position.commit + 1;
            let commit = Commit { archive: position.archive, number, tenant, operation };
            let holder =
                match self.blobs().put_new(&Commit::key(number), commit.to_bytes()?).await? {
                    true => operation,
                    false => self.known_commit(number).await?.ok_or_else(messages::store_behind)?,
                };
            if self.save_position(&position.advanced(holder)).await? && holder == operation {
                return Ok(());
            }
        }
    }

    /// Flushes the index with a mark of all that an operation wrote to it, then counts that mark.
    pub(crate) async fn flush_with_mark(&self, logbook: &Logbook) -> Result<(), Fault> {
        self.mark(logbook).await.map_err(|error| self.stop_trusting(error))
    }

    async fn mark(&self, logbook: &Logbook) -> Result<()> {
        let operation = logbook.origin.id;
        let Some((mut position, number)) = self.open_commit(operation).await? else {
            return Ok(self.index().flush().await?);
        };
        let written = logbook.files.iter().filter_map(|file| file.table()?.collection());
        let mut collections: Vec<_> = written.chain([Collection::Operations]).collect();
        collections.sort_unstable();
        collections.dedup();
        self.put_marks(&position, number, &collections).await?;
        self.index().flush().await?;
        while position.number_of(operation) == Some(number) {
            position.open.retain(|(_, open)| *open != operation);
            for collection in &collections {
                *position.indexed.entry(collection.name().into()).or_default() += 1;
            }
            if !self.save_position(&position).await? {
                position = self.position().await?;
            }
        }
        Ok(())
    }

    /// `None` if an earlier try has counted its mark. After a power cut, the records may have
    /// lost its number, which is then among the store's last.
    async fn open_commit(&self, operation: OperationId) -> Result<Option<(Position, u64)>> {
        loop {
            let position = self.position().await?;
            if let Some(number) = position.number_of(operation) {
                return Ok(Some((position, number)));
            }
            let Some(next) = self.known_commit(position.commit + 1).await? else { return Ok(None) };
            self.save_position(&position.advanced(next)).await?;
        }
    }
}
