//! Brings records and index up to date from a stored batch.

use bytes::Bytes;
use chartrier_ports::{Fault, Record, RecordKey, Scope, Tenant};
use chartrier_query::{Document, FieldTypes};
use serde::Deserialize;
use serde_json::Value;

use super::{Entry, Line, Table};
use crate::Archive;
use crate::store::{blocking, decode};
use crate::unit::{Accession, Group, Unit};

/// What some lines of one table mean for the records and the index.
pub(crate) struct Projection {
    tenant: Tenant,
    table: Table,
    records: Vec<Record>,
    documents: Vec<Document>,
    deleted: Vec<String>,
}

/// How every entry starts.
#[derive(Deserialize)]
struct Head {
    id: String,
    version: u64,
}

fn searchable<T: Entry>(line: &[u8], tenant: Tenant) -> Result<(Head, Value), Fault> {
    let entry: T = decode(line, T::TABLE.name())?;
    Ok((Head { id: entry.id().into(), version: entry.version() }, entry.into_searchable(tenant)))
}

impl Projection {
    fn add(&mut self, line: Bytes, types: Option<&dyn FieldTypes>) -> Result<(), Fault> {
        match Line::parse(&line)? {
            Some(Line::Deleted { deleted, .. }) => self.deleted.push(deleted),
            Some(Line::Erased { .. }) => {}
            None => {
                let (Head { id, version }, json) = match self.table {
                    Table::Units => searchable::<Unit>(&line, self.tenant)?,
                    Table::Groups => searchable::<Group>(&line, self.tenant)?,
                    Table::Accessions => searchable::<Accession>(&line, self.tenant)?,
                    Table::Referentials => (decode(&line, "a referential")?, Value::Null),
                };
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

impl Archive {
    /// Fails on a line that cannot be read.
    pub(crate) async fn projection(
        &self,
        tenant: Tenant,
        table: Table,
        lines: Vec<Bytes>,
    ) -> Result<Projection, Fault> {
        let types = match table.collection() {
            Some(collection) => Some(self.field_types(collection).await?),
            None => None,
        };
        blocking(move || {
            let (records, documents, deleted) = Default::default();
            let mut projection = Projection { tenant, table, records, documents, deleted };
            lines.into_iter().try_for_each(|line| projection.add(line, types.as_deref()))?;
            Ok(projection)
        })
        .await
    }

    /// Writes lines of distinct ids to records and index. The caller flushes the index.
    pub(crate) async fn project(
        &self,
        tenant: Tenant,
        table: Table,
        lines: Vec<Bytes>,
    ) -> Result<(), Fault> {
        let Projection { records, documents, deleted, .. } =
            self.projection(tenant, table, lines).await?;
        // A head goes last, as it tells readers that the body is there.
        let (heads, bodies) = records.into_iter().partition(|record| record.body == "{}");
        for records in [bodies, heads].into_iter().filter(|records: &Vec<_>| !records.is_empty()) {
            self.records().put(records).await?;
        }
        if let Some(collection) = table.collection().filter(|_| !documents.is_empty()) {
            self.index().put(Scope { tenant, collection }, documents).await?;
        }
        self.unproject(tenant, table, deleted).await
    }

    /// Removes entries from records and index.
    pub(crate) async fn unproject(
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
