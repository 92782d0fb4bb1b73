//! The fourth and fifth stages: from staging to the store, then to the records and the index.

use bytes::Bytes;
use chartrier_core::commit::{Head, Line, Table, altered};
use chartrier_core::store::{decode, layout};
use chartrier_ports::{Checksum, Fault, Key, Move, Record, Scope};

use crate::Transfer;
use crate::batch::{Batch, Staged};

const MANY_BATCHES: u32 = 8;

impl Transfer {
    pub(crate) fn folder(&self) -> Key {
        layout::operation(self.tenant(), self.id())
    }

    pub(crate) fn move_of(&self, staged: &Staged) -> (Key, Key, Checksum) {
        (self.staged(&staged.file.name), self.folder().join(&staged.file.name), staged.checksum)
    }

    async fn placed_lines(&self, staged: &Staged) -> Result<Vec<Bytes>, Fault> {
        let key = self.folder().join(&staged.file.name);
        let bytes = self.core.blobs().read(&key, None).await?;
        let bytes = bytes.filter(|bytes| Checksum::of(bytes) == staged.checksum);
        Ok(Line::split(&bytes.ok_or_else(|| altered(&key))?).collect())
    }

    /// Moves blobs, and checks that each lies at its new key as it was first read.
    pub(crate) async fn store(&self, blobs: Vec<(Key, Key, Checksum)>) -> Result<(), Fault> {
        let moves = blobs.iter().map(|(from, to, checksum)| Move {
            from: from.clone(),
            to: to.clone(),
            size: checksum.size,
        });
        let stored = self.core.blobs().relocate(moves.collect()).await?;
        let mut stored = stored.into_iter();
        blobs
            .iter()
            .find(|(.., checksum)| stored.next() != Some(*checksum))
            .map_or(Ok(()), |(_, to, _)| Err(altered(to)))
    }
}

pub(crate) async fn place(transfer: &Transfer, batch: Batch) -> Result<(), Fault> {
    let note = transfer.note(batch).await?;
    let mut waiting = note.objects.iter().copied().collect();
    transfer.place_bundles(batch, &note.bundles, &mut waiting).await?;
    let objects =
        note.objects.iter().filter(|(id, _)| waiting.contains_key(id)).map(|(id, checksum)| {
            (transfer.object_key(batch, *id), layout::object(transfer.tenant(), *id), *checksum)
        });
    let manifest = transfer.ingest.manifest.iter().filter(|_| batch == Batch::Units(0));
    transfer
        .store(
            objects
                .chain(note.files.iter().chain(manifest).map(|staged| transfer.move_of(staged)))
                .collect(),
        )
        .await?;
    // A unit is indexed with its ancestors' rules and its files' names, which may be in other
    // batches, so all those records come first.
    for staged in &note.files {
        let Some(table @ (Table::Units | Table::Groups)) = staged.file.table() else { continue };
        let record = |body: Bytes| {
            let Head { id, version } = decode(&body, &staged.file.name)?;
            Ok(Record { key: table.key(transfer.tenant(), &id), version, body })
        };
        let lines = transfer.placed_lines(staged).await?.into_iter();
        transfer.core.records().put(lines.map(record).collect::<Result<_, Fault>>()?).await?;
    }
    Ok(())
}

pub(crate) async fn index(transfer: &Transfer, batch: Batch) -> Result<(), Fault> {
    let (core, tenant) = (&transfer.core, transfer.tenant());
    // The disk catches up while the other batches are indexed, and the commit then waits less.
    if batch == Batch::Groups(0) && transfer.ingest.batches.groups >= MANY_BATCHES {
        core.blobs().sync().await?;
    }
    for staged in transfer.note(batch).await?.files {
        let Some(table) = staged.file.table() else { continue };
        let lines = transfer.placed_lines(&staged).await?;
        let has_records = transfer.ingest.has_unit_records && table != Table::Accessions;
        if let Some(collection) = table.collection().filter(|_| has_records) {
            core.index_lines(Scope { tenant, collection }, table, lines).await?;
        } else {
            core.project(tenant, table, lines).await?;
        }
    }
    Ok(())
}
