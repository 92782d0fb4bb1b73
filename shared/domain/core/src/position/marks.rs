//! The index's marks: in each collection, one for the build and one for each commit that wrote there.
//!
//! They are counted, so later commits cannot hide one that a restore has taken away.

use chartrier_ports::{Collection, Fault, OperationId, Scope, Tenant};
use chartrier_query::{Document, FieldType, Filter, Search};
use futures_util::future::try_join_all;
use serde_json::json;

use super::{Position, messages};
use crate::store::Commit;
use crate::{Core, Result};

/// No tenant has this number, so no search finds a mark.
const NO_TENANT: Tenant = Tenant(u32::MAX);

fn sortable(number: u64) -> String {
    format!("{number:020}")
}

impl Core {
    /// The build's own mark has the number 0. The caller flushes the index.
    pub(super) async fn put_marks(
        &self,
        position: &Position,
        number: u64,
        collections: &[Collection],
    ) -> Result<(), Fault> {
        let number = sortable(number);
        let fields =
            json!({"archive": position.archive, "build": position.build, "number": number});
        let mark = Document::new(number, 0, &fields, &|_: &str| FieldType::Keyword);
        let put = |&collection| {
            self.index().put(Scope { tenant: NO_TENANT, collection }, vec![mark.clone()])
        };
        try_join_all(collections.iter().map(put)).await.map(drop)
    }

    pub(super) async fn count_marks(
        &self,
        collection: Collection,
        filter: Filter,
    ) -> Result<u64, Fault> {
        let search = Search { limit: 0, ..Search::new(filter) };
        Ok(self.index().search(Scope { tenant: NO_TENANT, collection }, &search).await?.total)
    }

    /// Refuses an index that lacks what the records say was written to it.
    pub(super) async fn check_index(&self, position: &Position) -> Result<()> {
        let open = position.open.iter().map(|(number, _)| sortable(*number));
        let counted = Filter::all([
            Filter::keyword("build", position.build.as_str()),
            // The later marks are few, whereas the earlier ones grow with the archive.
            !Filter::keyword_range("number", sortable(position.commit + 1).as_str()..),
            !Filter::keywords("number", open),
        ]);
        let counts =
            Collection::ALL.map(|collection| self.count_marks(collection, counted.clone()));
        for (collection, found) in Collection::ALL.into_iter().zip(try_join_all(counts).await?) {
            if found < 1 + position.indexed.get(collection.name()).unwrap_or(&0) {
                return Err(messages::index_behind().into());
            }
        }
        self.check_index_not_ahead(position.archive, position.commit).await
    }

    /// Refuses a store that ends at the commit `last` if the index has seen a later one.
    pub(super) async fn check_index_not_ahead(
        &self,
        archive: OperationId,
        last: u64,
    ) -> Result<()> {
        let later = Filter::all([
            Filter::keyword("archive", archive.as_str()),
            Filter::keyword_range("number", sortable(last + 1).as_str()..),
        ]);
        if self.count_marks(Collection::Operations, later).await? > 0
            && self.blobs().size(&Commit::key(last + 1)).await?.is_none()
        {
            return Err(messages::store_behind().into());
        }
        Ok(())
    }
}
