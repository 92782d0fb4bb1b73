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
pub(crate) enum Shelf {
    Units,
    Objects,
}

/// Where one item lies: its page, then the bounds of its line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Spot(pub(crate) u32, u32, u32);

/// Used inside `blocking`.
pub(crate) struct Spool<'a> {
    transfer: &'a Transfer,
    shelf: Shelf,
    page: u32,
    lines: usize,
    bytes: Vec<u8>,
}

impl<'a> Spool<'a> {
    pub(crate) fn new(transfer: &'a Transfer, shelf: Shelf) -> Self {
        Self { transfer, shelf, page: 0, lines: 0, bytes: Vec::new() }
    }

    pub(crate) fn add(&mut self, item: &impl Serialize) -> Result<Spot, Fault> {
        if self.lines == BATCH || self.bytes.len() >= PAGE_BYTES {
            self.turn_page()?;
        }
        let start = self.bytes.len() as u32;
        serde_json::to_writer(&mut self.bytes, item).map_err(broken)?;
        self.lines += 1;
        Ok(Spot(self.page, start, self.bytes.len() as u32))
    }

    pub(crate) fn turn_page(&mut self) -> Result<(), Fault> {
        if self.lines > 0 {
            let (key, bytes) =
                (self.transfer.page_key(self.shelf, self.page), std::mem::take(&mut self.bytes));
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
        Spot(page, start, end): Spot,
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
    fn page_key(&self, shelf: Shelf, page: u32) -> Key {
        self.staged(format_args!("{}-{page}.json", ["described", "declared"][shelf as usize]))
    }

    /// Reads of each page only the part that holds these items.
    pub(crate) async fn fetch(&self, shelf: Shelf, mut spots: Vec<Spot>) -> Result<Lines, Fault> {
        spots.sort_unstable();
        let mut parts = Vec::new();
        for spots in spots.chunk_by(|one, other| one.0 == other.0) {
            let (page, range) = (spots[0].0, spots[0].1..spots[spots.len() - 1].2);
            let bytes = self
                .core
                .blobs()
                .read(&self.page_key(shelf, page), Some(range.start.into()..range.end.into()))
                .await?;
            parts.push((page, range, bytes.unwrap_or_default()));
        }
        Ok(Lines(parts))
    }
}
