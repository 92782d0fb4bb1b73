//! The fourth and fifth stages: from staging to the store, then to the records and the index.

use chartrier_core::commit::{Line, altered};
use chartrier_core::store::layout;
use chartrier_ports::{Checksum, Fault, Key, Move};

use crate::Transfer;
use crate::batch::{Batch, Staged};

impl Transfer {
    pub(crate) fn folder(&self) -> Key {
        layout::operation(self.tenant(), self.id())
    }

    pub(crate) fn move_of(&self, staged: &Staged) -> (Key, Key, Checksum) {
        (self.staged(&staged.file.name), self.folder().join(&staged.file.name), staged.checksum)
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
        .await
}

pub(crate) async fn index(transfer: &Transfer, batch: Batch) -> Result<(), Fault> {
    for Staged { file, checksum } in transfer.note(batch).await?.files {
        let Some(info) = &file.batch else { continue };
        let key = transfer.folder().join(&file.name);
        let bytes = transfer.core.blobs().read(&key, None).await?;
        let bytes =
            bytes.filter(|bytes| Checksum::of(bytes) == checksum).ok_or_else(|| altered(&key))?;
        transfer.core.project(transfer.tenant(), info.table, Line::split(&bytes).collect()).await?;
    }
    Ok(())
}
