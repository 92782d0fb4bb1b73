//! Sets the items of a manifest aside while it is read, so that memory holds only their ids.

use std::ops::Range;

use chartrier_core::commit::BATCH;
use chartrier_core::error::broken;
use chartrier_core::store::decode;
use chartrier_ports::{BlobsExt, Fault, Key};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::runtime::Handle;

use crate::Transfer;

const PAGE_BYTES: usize = 4 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ItemKind {
    Units,
    Objects,
}

/// Where one item lies: its page, then the bounds of its line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "[u32; 3]", into = "[u32; 3]")]
pub(crate) struct Location {
    pub(crate) page: u32,
    start: u32,
    end: u32,
}

impl From<[u32; 3]> for Location {
    fn from([page, start, end]: [u32; 3]) -> Self {
        Self { page, start, end }
    }
}

impl From<Location> for [u32; 3] {
    fn from(Location { page, start, end }: Location) -> Self {
        [page, start, end]
    }
}

/// Used inside `blocking`.
pub(crate) struct Spool<'a> {
    transfer: &'a Transfer,
    item_kind: ItemKind,
    page: u32,
    lines: usize,
    bytes: Vec<u8>,
}

impl<'a> Spool<'a> {
    pub(crate) fn new(transfer: &'a Transfer, item_kind: ItemKind) -> Self {
        Self { transfer, item_kind, page: 0, lines: 0, bytes: Vec::new() }
    }

    pub(crate) fn add(&mut self, item: &impl Serialize) -> Result<Location, Fault> {
        if self.lines == BATCH || self.bytes.len() >= PAGE_BYTES {
            self.turn_page()?;
        }
        let start = self.bytes.len() as u32;
        serde_json::to_writer(&mut self.bytes, item).map_err(broken)?;
        self.lines += 1;
        Ok(Location { page: self.page, start, end: self.bytes.len() as u32 })
    }

    pub(crate) fn turn_page(&mut self) -> Result<(), Fault> {
        if self.lines > 0 {
            let (key, bytes) = (
                self.transfer.page_key(self.item_kind, self.page),
                std::mem::take(&mut self.bytes),
            );
            Handle::current().block_on(self.transfer.core.blobs().put_one(key, bytes.into()))?;
            (self.page, self.lines) = (self.page + 1, 0);
        }
        Ok(())
    }
}

/// Items that were read back, not yet parsed.
pub(crate) struct Lines(Vec<(u32, Range<u32>, bytes::Bytes)>);

impl Lines {
    pub(crate) fn get<T: DeserializeOwned>(
        &self,
        Location { page, start, end }: Location,
    ) -> Result<T, Fault> {
        let part =
            self.0.binary_search_by_key(&page, |(page, ..)| *page).ok().map(|found| &self.0[found]);
        let line = part.and_then(|(_, range, bytes)| {
            bytes.get((start - range.start) as usize..(end - range.start) as usize)
        });
        decode(line.unwrap_or_default(), "a staged part of the manifest")
    }
}

impl Transfer {
    fn page_key(&self, item_kind: ItemKind, page: u32) -> Key {
        self.staged(format_args!("{}-{page}.json", ["described", "declared"][item_kind as usize]))
    }

    /// Reads of each page only the part that holds these items.
    pub(crate) async fn fetch(
        &self,
        item_kind: ItemKind,
        mut locations: Vec<Location>,
    ) -> Result<Lines, Fault> {
        locations.sort_unstable();
        let mut parts = Vec::new();
        for locations in locations.chunk_by(|one, other| one.page == other.page) {
            let (page, range) =
                (locations[0].page, locations[0].start..locations[locations.len() - 1].end);
            let bytes = self
                .core
                .blobs()
                .read(&self.page_key(item_kind, page), Some(range.start.into()..range.end.into()))
                .await?;
            parts.push((page, range, bytes.unwrap_or_default()));
        }
        Ok(Lines(parts))
    }
}
