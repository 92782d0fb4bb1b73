//! Gives the store, the records and the index their identity: at creation, when a format 1 archive
//! is first opened, and after a rebuild.

use chartrier_ports::{Area, BlobsExt, Collection, Fault, Key, OperationId, RecordKey};
use chartrier_query::Filter;

use super::{Position, RECORD, StoreState, messages};
use crate::store::{Commit, Format, encode, layout};
use crate::{Core, Result};

impl Core {
    /// The records choose the archive's id, so that several processes can do this at once, and any
    /// of them can finish it.
    pub(super) async fn set_up(&self) -> Result<Position> {
        loop {
            let record = self.position_record().await?;
            match record.as_ref().and_then(Position::of) {
                Some(position) if position.ready => return Ok(position),
                Some(position) => self.finish_setup(position).await?,
                None => match self.first_position(record.is_some()).await {
                    Ok(position) => {
                        let read = record.map(|record| record.version);
                        let first = position.to_record(read.map_or(0, |version| version + 1))?;
                        self.records().put_if(first, read).await?;
                    }
                    // It may have met what another process has just written.
                    Err(_) if self.position_if_any().await?.is_some() => {}
                    Err(error) => return Err(error),
                },
            }
        }
    }

    async fn first_position(&self, has_format_1_records: bool) -> Result<Position> {
        let format = Format::read(&**self.blobs()).await?;
        match format.map(|format| format.archive) {
            None if has_format_1_records || !self.is_blank().await? => {
                return Err(messages::store_missing().into());
            }
            None => {}
            Some(None) if has_format_1_records => self.check_format_1().await?,
            Some(_) => return Err(messages::records_behind().into()),
        }
        let (archive, is_new) = (OperationId::generate(), format.is_none());
        self.check_replicas(StoreState { archive, commit: 0, is_new }).await?;
        Ok(Position::new(archive, !is_new))
    }

    async fn is_blank(&self) -> Result<bool, Fault> {
        Ok(self.blobs().list(&Key::new(Area::Store, "tenants"), None, 1).await?.is_empty()
            && self.count_marks(Collection::Accessions, Filter::everything()).await? == 0)
    }

    async fn finish_setup(&self, position: Position) -> Result<()> {
        self.records().sync().await?;
        let format = encode(&Format::of(position.archive, position.upgraded))?;
        match Format::read(&**self.blobs()).await?.map(|format| format.archive) {
            None if !position.upgraded => {
                self.blobs().put_new(&layout::format(), format).await.map(drop)?
            }
            Some(None) if position.upgraded => self.write_format(&position).await?,
            _ => {
                self.check_identity(&position).await?;
                // An earlier try may have missed a replica.
                self.write_format(&position).await?;
            }
        }
        self.mark_build(&position).await?;
        self.save_position(&Position { ready: true, ..position }).await?;
        Ok(self.records().sync().await?)
    }

    async fn write_format(&self, position: &Position) -> Result<(), Fault> {
        let format = encode(&Format::of(position.archive, position.upgraded))?;
        self.blobs().put_one(layout::format(), format).await?;
        self.blobs().sync().await
    }

    async fn mark_build(&self, position: &Position) -> Result<(), Fault> {
        self.put_marks(position, 0, &Collection::ALL).await?;
        self.index().flush().await
    }

    /// Whether the store holds an archive. Fails if a later release wrote it.
    pub async fn stored_format(&self) -> Result<bool, Fault> {
        Ok(Format::read(&**self.blobs()).await?.is_some())
    }

    /// The position of records that hold all of the store.
    async fn position_of_store(&self) -> Result<Position, Fault> {
        let blobs = &**self.blobs();
        let (format, commit) = (Format::read(blobs).await?, Commit::last(blobs, 0).await?);
        let last = Commit::read(blobs, commit).await?;
        let archive = format.and_then(|format| format.archive).or(last.map(|last| last.archive));
        let upgraded = archive.is_none() || format.is_some_and(|format| format.upgraded);
        let first = Position::new(archive.unwrap_or_else(OperationId::generate), upgraded);
        Ok(Position { ready: true, commit, operation: last.map(|last| last.operation), ..first })
    }

    /// Closes the archive until it is marked as built. Refuses if anything shows that the store is
    /// not the latest, as a rebuild from it would undo holds and revocations without a word.
    pub async fn mark_as_unbuilt(&self) -> Result<()> {
        let Position { archive, commit, .. } = self.position_of_store().await?;
        if let Some(seen) = self.position_if_any().await?.filter(|seen| seen.ready) {
            let is_format_1 =
                Format::read(&**self.blobs()).await?.is_some_and(|it| it.archive.is_none());
            if is_format_1 && seen.upgraded
                || seen.archive == archive && !self.store_reaches(&seen).await?
            {
                return Err(messages::store_behind().into());
            }
        }
        self.check_index_not_ahead(archive, commit).await?;
        self.check_replicas(StoreState { archive, commit, is_new: false }).await?;
        self.records().delete(vec![RecordKey::single(RECORD)]).await?;
        Ok(self.records().sync().await?)
    }

    /// Says that the records and the index reflect the store.
    pub async fn mark_as_built(&self) -> Result<(), Fault> {
        let position = self.position_of_store().await?;
        if Format::read(&**self.blobs()).await?.is_none_or(|format| format.archive.is_none()) {
            self.write_format(&position).await?;
        }
        self.mark_build(&position).await?;
        self.records().put(vec![position.to_record(0)?]).await?;
        self.records().sync().await
    }
}
