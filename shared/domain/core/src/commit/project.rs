//! Brings records and index up to date from a stored batch.

use bytes::Bytes;
use chartrier_ports::{Fault, Record, RecordKey, Scope, Tenant};
use chartrier_query::{Document, FieldTypes};
use serde_json::Map;

use super::{Head, Line, Table};
use crate::Core;
use crate::capability::{Derived, Indexer};
use crate::store::blocking;

/// What some lines of one table mean for the records and the index.
pub struct Projection {
    tenant: Tenant,
    table: Table,
    records: Vec<Record>,
    documents: Vec<Document>,
    deleted: Vec<String>,
}

impl Projection {
    fn add(
        &mut self,
        line: Bytes,
        indexer: &dyn Indexer,
        types: Option<&dyn FieldTypes>,
        derived: &Derived,
    ) -> Result<(), Fault> {
        match Line::parse(&line)? {
            Some(Line::Deleted { deleted, .. }) => self.deleted.push(deleted),
            Some(Line::Erased { .. }) => {}
            None => {
                let (Head { id, version }, mut json) =
                    indexer.searchable(self.tenant, self.table, &line)?;
                if let (Some(fields), Some(more)) = (json.as_object_mut(), derived.get(&id)) {
                    fields.extend(Map::clone(more));
                }
                self.records.push(Record {
                    key: self.table.key(self.tenant, &id),
                    version,
                    body: line,
                });
                match types {
                    Some(types) => self.documents.push(Document::new(id, version, &json, types)),
                    None => self.records.push(Record {
                        key: Table::head_key(&id),
                        version,
                        body: "{}".into(),
                    }),
                }
            }
        }
        Ok(())
    }
}

impl Core {
    /// Fails on a line that cannot be read.
    pub async fn projection(
        &self,
        tenant: Tenant,
        table: Table,
        lines: Vec<Bytes>,
    ) -> Result<Projection, Fault> {
        self.projection_with(tenant, table, lines, Derived::new()).await
    }

    async fn full_projection(
        &self,
        tenant: Tenant,
        table: Table,
        lines: Vec<Bytes>,
    ) -> Result<Projection, Fault> {
        let derived = self.registry().indexer.derived(self, tenant, table, &lines).await?;
        self.projection_with(tenant, table, lines, derived).await
    }

    async fn projection_with(
        &self,
        tenant: Tenant,
        table: Table,
        lines: Vec<Bytes>,
        derived: Derived,
    ) -> Result<Projection, Fault> {
        let types = match table.collection() {
            Some(collection) => Some(self.registry().indexer.field_types(self, collection).await?),
            None => None,
        };
        let core = self.clone();
        blocking(move || {
            let mut projection = Projection {
                tenant,
                table,
                records: Vec::new(),
                documents: Vec::new(),
                deleted: Vec::new(),
            };
            let indexer = &*core.registry().indexer;
            lines
                .into_iter()
                .try_for_each(|line| projection.add(line, indexer, types.as_deref(), &derived))?;
            Ok(projection)
        })
        .await
    }

    /// Writes lines of distinct ids to records and index. The caller flushes the index.
    pub async fn project(
        &self,
        tenant: Tenant,
        table: Table,
        lines: Vec<Bytes>,
    ) -> Result<(), Fault> {
        let Projection { records, documents, deleted, .. } =
            self.full_projection(tenant, table, lines).await?;
        // A head goes last, as it tells readers that the body is there.
        let (heads, bodies) = records.into_iter().partition(|record| record.body == "{}");
        for records in [bodies, heads].into_iter().filter(|records: &Vec<_>| !records.is_empty()) {
            self.records().put(records).await?;
        }
        if let Some(collection) = table.collection().filter(|_| !documents.is_empty()) {
            self.registry().indexer.put(self, Scope { tenant, collection }, documents).await?;
        }
        self.unproject(tenant, table, deleted).await
    }

    /// Writes lines to the index alone, for entries whose records are in place.
    pub async fn index_lines(
        &self,
        scope: Scope,
        table: Table,
        lines: Vec<Bytes>,
    ) -> Result<(), Fault> {
        let projection = self.full_projection(scope.tenant, table, lines).await?;
        self.registry().indexer.put(self, scope, projection.documents).await
    }

    /// Removes entries from records and index.
    pub async fn unproject(
        &self,
        tenant: Tenant,
        table: Table,
        ids: Vec<String>,
    ) -> Result<(), Fault> {
        if ids.is_empty() {
            return Ok(());
        }
        let keys: Vec<RecordKey> = ids.iter().map(|id| table.key(tenant, id)).collect();
        self.records().delete(keys).await?;
        match table.collection() {
            Some(collection) => self.index().delete(Scope { tenant, collection }, ids).await,
            None => Ok(()),
        }
    }
}
