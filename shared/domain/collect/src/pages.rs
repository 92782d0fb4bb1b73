//! The units or the groups of a transaction, in blobs that are read on demand and never rewritten.

use std::collections::{BTreeMap, BTreeSet};

use chartrier_core::Core;
use chartrier_core::store::{decode, encode};
use chartrier_ports::{Fault, Key, OperationId, Service};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const PER_PAGE: u64 = 500;
const AT_ONCE: usize = 8;

/// What a revision of a transaction keeps of its pages.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct PageIndex {
    /// No position is given twice, so that an id never names something else.
    next: u64,
    pub(crate) count: u64,
    names: BTreeMap<u64, OperationId>,
}

/// Items by position. One must be loaded before it is read or changed, and the tail before any is added.
pub(crate) struct Pages<T> {
    core: Core,
    folder: Key,
    pub(crate) index: PageIndex,
    items: BTreeMap<u64, T>,
    loaded: BTreeSet<u64>,
    changed: BTreeSet<u64>,
    /// The blobs that `index` no longer names.
    pub(crate) replaced: Vec<Key>,
}

impl<T: Serialize + DeserializeOwned + Send + Sync> Pages<T> {
    pub(crate) fn new(core: &Core, folder: Key, index: PageIndex) -> Self {
        Self {
            core: core.clone(),
            folder,
            index,
            items: BTreeMap::new(),
            loaded: BTreeSet::new(),
            changed: BTreeSet::new(),
            replaced: Vec::new(),
        }
    }

    pub(crate) fn numbers(&self) -> Vec<u64> {
        self.index.names.keys().copied().collect()
    }

    /// One page as it is stored, without keeping it.
    pub(crate) async fn read(&self, page: u64) -> Result<BTreeMap<u64, T>, Fault> {
        let Some(name) = self.index.names.get(&page) else { return Ok(BTreeMap::new()) };
        let key = self.folder.join(name);
        let gone = || Fault::transient(Service::Store, "the transaction changed while it was read");
        decode(&self.core.blobs().read(&key, None).await?.ok_or_else(gone)?, &key)
    }

    async fn load_pages(&mut self, mut pages: BTreeSet<u64>) -> Result<(), Fault> {
        pages.retain(|page| !self.loaded.contains(page));
        let read = stream::iter(pages.clone()).map(|page| self.read(page)).buffered(AT_ONCE);
        let read: Vec<_> = read.try_collect().await?;
        self.items.extend(read.into_iter().flatten());
        self.loaded.extend(pages);
        Ok(())
    }

    pub(crate) async fn load(&mut self, positions: Vec<u64>) -> Result<(), Fault> {
        self.load_pages(positions.iter().map(|position| position / PER_PAGE).collect()).await
    }

    pub(crate) async fn load_tail(&mut self) -> Result<(), Fault> {
        self.load(vec![self.index.next]).await
    }

    pub(crate) async fn load_all(&mut self) -> Result<(), Fault> {
        self.load_pages(self.index.names.keys().copied().collect()).await
    }

    pub(crate) fn get(&self, position: u64) -> Option<&T> {
        self.items.get(&position)
    }

    pub(crate) fn get_mut(&mut self, position: u64) -> Option<&mut T> {
        let item = self.items.get_mut(&position)?;
        self.changed.insert(position / PER_PAGE);
        Some(item)
    }

    /// Those that are loaded.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.items.values()
    }

    /// The position that `push` will give.
    pub(crate) fn next_position(&self) -> u64 {
        self.index.next
    }

    pub(crate) fn push(&mut self, item: T) {
        let page = self.index.next / PER_PAGE;
        self.items.insert(self.index.next, item);
        self.loaded.insert(page);
        self.changed.insert(page);
        self.index.next += 1;
        self.index.count += 1;
    }

    pub(crate) fn remove(&mut self, position: u64) {
        if self.items.remove(&position).is_some() {
            self.changed.insert(position / PER_PAGE);
            self.index.count -= 1;
        }
    }

    /// Writes the changed pages as new blobs, and frees the memory of all.
    pub(crate) async fn flush(&mut self) -> Result<(), Fault> {
        let changed = std::mem::take(&mut self.changed).into_iter();
        let named: Vec<_> = changed.map(|page| (page, OperationId::generate())).collect();
        let writes = stream::iter(named.clone()).map(|(page, name)| self.write(page, name));
        writes.buffer_unordered(AT_ONCE).try_collect::<()>().await?;
        for (page, name) in named {
            let earlier = self.index.names.insert(page, name);
            self.replaced.extend(earlier.map(|name| self.folder.join(name)));
        }
        self.items.clear();
        self.loaded.clear();
        Ok(())
    }

    async fn write(&self, page: u64, name: OperationId) -> Result<(), Fault> {
        let items = self.items.range(page * PER_PAGE..(page + 1) * PER_PAGE);
        let bytes = encode(&items.collect::<BTreeMap<_, _>>())?;
        self.core.blobs().put_new(&self.folder.join(name), bytes).await.map(drop)
    }
}
