//! Looks in the records for what the store does not have, and in the index for what they do not.

use std::collections::{HashMap, HashSet};

use chartrier_core::commit::{BATCH, Table};
use chartrier_core::operation::Operation;
use chartrier_ports::{Collection, Fault, OperationId, Record, Scope, UnitId};
use chartrier_query::{Filter, Search};

use super::Inspection;
use crate::entry::author;
use crate::messages;

const HOLDINGS: [Table; 3] = [Table::Units, Table::Groups, Table::Accessions];

impl Inspection<'_> {
    pub(super) async fn check_records(&mut self) -> Result<(), Fault> {
        let mut from = None;
        loop {
            let page = self.core.records().scan(from).await?;
            for table in HOLDINGS {
                self.check_authors(table, &page.records).await?;
            }
            from = page.next;
            if from.is_none() {
                return Ok(());
            }
        }
    }

    /// Each record must name an operation that stored it; the check of that batch does the rest.
    async fn check_authors(&mut self, table: Table, records: &[Record]) -> Result<(), Fault> {
        let prefix = table.key(self.tenant, "").partition;
        let entries = records.iter().filter_map(|record| {
            Some((record.key.partition.strip_prefix(&prefix)?, author(&record.body)))
        });
        let entries: Vec<_> = entries.collect();
        let authors: HashSet<_> = entries.iter().filter_map(|(_, author)| *author).collect();
        let operations = self.operations_by_id(Vec::from_iter(authors)).await?;
        for (id, author) in entries {
            let is_stored = |operation: &Operation| {
                operation.progress.is_some()
                    || operation.logbook.files.iter().any(|file| file.may_hold(table, id))
            };
            if !author.and_then(|author| operations.get(&author)).is_some_and(is_stored) {
                self.notes.add(messages::record_stray(id));
            }
        }
        Ok(())
    }

    async fn operations_by_id(
        &self,
        ids: Vec<OperationId>,
    ) -> Result<HashMap<OperationId, Operation>, Fault> {
        let operations = self.core.operations(self.tenant, &ids).await?;
        Ok(operations.into_iter().map(|operation| (operation.id(), operation)).collect())
    }

    pub(super) async fn check_index(&mut self, table: Option<Table>) -> Result<(), Fault> {
        let collection = table.and_then(Table::collection).unwrap_or(Collection::Operations);
        let (scope, mut after) = (Scope { tenant: self.tenant, collection }, None);
        loop {
            let search = Search { after, ..Search::new(Filter::everything()) };
            let hits = self.core.index().search(scope, &search).await?.hits;
            after = hits.get(search.limit - 1).map(|last| last.cursor.clone());
            let ids: Vec<String> = hits.into_iter().map(|hit| hit.id).collect();
            for ids in ids.chunks(BATCH) {
                for id in self.unrecorded(table, ids).await? {
                    self.notes.add(messages::index_stray(id));
                }
            }
            if after.is_none() {
                return Ok(());
            }
        }
    }

    /// Those of `ids` that have no record, unless an ingest under way is writing or removing them.
    async fn unrecorded<'a>(
        &self,
        table: Option<Table>,
        ids: &'a [String],
    ) -> Result<Vec<&'a String>, Fault> {
        let Some(table) = table else {
            let known =
                self.operations_by_id(ids.iter().flat_map(|id| id.parse()).collect()).await?;
            return Ok(ids
                .iter()
                .filter(|id| !id.parse().is_ok_and(|id| known.contains_key(&id)))
                .collect());
        };
        let keys: Vec<_> = ids.iter().map(|id| table.key(self.tenant, id)).collect();
        let records = self.core.records().get(&keys).await?;
        let absent = ids.iter().zip(records).filter(|(_, record)| record.is_none());
        let mut absent: Vec<_> = absent.map(|(id, _)| id).collect();
        if !absent.is_empty() {
            let pending = self.core.pending(self.tenant).await?;
            absent
                .retain(|id| !id.parse::<UnitId>().is_ok_and(|id| pending.contains(&id.origin())));
        }
        Ok(absent)
    }
}
