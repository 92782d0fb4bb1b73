use async_trait::async_trait;
use chartrier_query::{Document, Hits, Search};

use crate::{Fault, Tenant};

/// What can be searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Collection {
    Units,
    Groups,
    Operations,
    Accessions,
}

impl Collection {
    pub const ALL: [Self; 4] = [Self::Units, Self::Groups, Self::Operations, Self::Accessions];

    pub fn name(self) -> &'static str {
        match self {
            Self::Units => "units",
            Self::Groups => "groups",
            Self::Operations => "operations",
            Self::Accessions => "accessions",
        }
    }
}

/// One collection of one tenant. No call reaches beyond its scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scope {
    pub tenant: Tenant,
    pub collection: Collection,
}

/// Search. It answers with ids; the documents themselves are in the records.
#[async_trait]
pub trait Index: Send + Sync {
    /// Adds documents, or replaces those of the same id, whose version is the same or lower.
    async fn put(&self, scope: Scope, documents: Vec<Document>) -> Result<(), Fault>;

    async fn delete(&self, scope: Scope, ids: Vec<String>) -> Result<(), Fault>;

    /// Makes what was put or deleted so far, by any process, visible to the next search and safe
    /// from a crash.
    async fn flush(&self) -> Result<(), Fault>;

    async fn search(&self, scope: Scope, search: &Search) -> Result<Hits, Fault>;

    /// Removes every trace of what was deleted or replaced, terms included, as far as the engine
    /// allows. It may take long.
    async fn purge(&self) -> Result<(), Fault> {
        Ok(())
    }

    /// Empties every scope.
    async fn clear(&self) -> Result<(), Fault>;
}
