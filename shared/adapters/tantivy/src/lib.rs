//! Implements the search [`Index`] on tantivy, for an archive on one machine.
//!
//! A tantivy commit takes tens of milliseconds, so the latest small writes stay in memory, backed
//! by a journal, and are searched one by one. Filters run on tantivy's postings as sets of bits.

mod answer;
mod bits;
mod column;
mod journal;
mod matcher;
mod page;
mod schema;
mod segment;
mod store;
#[cfg(test)]
mod tests;
mod view;

use std::path::Path;
use std::sync::Arc;

use async_trait::async_trait;
use chartrier_ports::{Fault, Index, Scope, Service};
use chartrier_query::{Document, Hits, Search};
use tantivy::{Result as Outcome, TantivyError};

use store::Store;

/// Owns its folder until it is dropped.
pub struct TantivyIndex {
    store: Arc<Store>,
}

impl TantivyIndex {
    /// Makes the folder if need be.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Fault> {
        let folder = folder.as_ref();
        let store = Store::open(folder).map_err(|error| {
            Fault::permanent(Service::Index, format!("cannot open {}: {error}", folder.display()))
        })?;
        Ok(Self { store: Arc::new(store) })
    }

    async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Store) -> Outcome<T> + Send + 'static,
    ) -> Result<T, Fault> {
        let store = Arc::clone(&self.store);
        match tokio::task::spawn_blocking(move || work(&store)).await {
            Ok(Ok(result)) => Ok(result),
            Ok(Err(error @ TantivyError::IoError(_))) => {
                Err(Fault::transient(Service::Index, error))
            }
            Ok(Err(error)) => Err(Fault::permanent(Service::Index, error)),
            Err(error) => Err(Fault::permanent(Service::Index, error)),
        }
    }
}

#[async_trait]
impl Index for TantivyIndex {
    async fn put(&self, scope: Scope, documents: Vec<Document>) -> Result<(), Fault> {
        let change = |document: Document| (schema::key(scope, &document.id), Some(document));
        let changes = documents.into_iter().map(change).collect();
        self.run(|store| store.write(changes)).await
    }

    async fn delete(&self, scope: Scope, ids: Vec<String>) -> Result<(), Fault> {
        let changes = ids.iter().map(|id| (schema::key(scope, id), None)).collect();
        self.run(|store| store.write(changes)).await
    }

    async fn flush(&self) -> Result<(), Fault> {
        self.run(Store::flush).await
    }

    async fn search(&self, scope: Scope, search: &Search) -> Result<Hits, Fault> {
        let search = search.clone();
        self.run(move |store| store.view()?.search(&schema::key(scope, ""), &search)).await
    }

    async fn purge(&self) -> Result<(), Fault> {
        self.run(Store::purge).await
    }

    async fn clear(&self) -> Result<(), Fault> {
        self.run(Store::clear).await
    }
}
