//! Reading the logbooks of operations, and the life cycles of units and groups.

use chartrier_ports::{Collection, OperationId};
use chartrier_query::{Filter, Search, SingleQuery};
use serde_json::Value;

use super::{Caller, Page, page};
use crate::logbook::{Logbook, register_type};
use crate::operation::Operation;
use crate::{Refusal, Result, messages};

/// A logbook is far heavier than a unit.
const LOGBOOKS_AT_ONCE: usize = 100;

impl Caller {
    /// Runs a single query within the perimeter, and returns the ids that are to fill the page.
    pub(super) async fn find(
        &self,
        collection: Collection,
        search: Search,
    ) -> Result<(Page, Vec<String>)> {
        let filter = Filter::all([search.filter, self.perimeter(collection).await?]);
        let search = Search { filter, ..search };
        let hits = self.archive.search(self.tenant(), collection, search.clone()).await?;
        Ok(Page::of(&search, hits))
    }

    pub async fn search_logbooks(&self, body: &Value) -> Result<Page> {
        let query = SingleQuery::parse(body, &register_type)?;
        let (mut page, ids) = self.find(Collection::Operations, query.search).await?;
        let ids: Vec<OperationId> = ids.iter().filter_map(|id| id.parse().ok()).collect();
        for ids in ids.chunks(LOGBOOKS_AT_ONCE) {
            for operation in self.archive.operations(self.tenant(), ids).await? {
                page.push(operation.logbook.to_json(self.language), &query.projection)?;
            }
        }
        Ok(page)
    }

    /// An operation that the contract hides is not found.
    pub(crate) async fn visible_operation(&self, id: OperationId) -> Result<Operation> {
        let operation = self.archive.known_operation(self.tenant(), id).await?;
        // The index learns of an operation late, and its own author must be able to follow it.
        let own =
            self.contract.is_some() && operation.logbook.origin.context == self.origin.context;
        if own || self.sees_everything() {
            return Ok(operation);
        }
        let search = Search::new(Filter::keyword("#id", id.as_str()));
        if self.find(Collection::Operations, search).await?.0.total > 0 {
            return Ok(operation);
        }
        Err(Refusal::NotFound.with(messages::unknown_operation(id)))
    }

    pub async fn logbook(&self, id: OperationId) -> Result<Logbook> {
        Ok(self.visible_operation(id).await?.logbook)
    }

    pub async fn read_logbook(&self, id: OperationId, body: &Value) -> Result<Value> {
        let projection = page::projection(body)?;
        Ok(projection.apply(self.logbook(id).await?.to_json(self.language)))
    }

    pub async fn unit_lifecycle(&self, id: &str, body: &Value) -> Result<Value> {
        let (projection, unit) = (page::projection(body)?, self.visible_unit(id).await?);
        Ok(projection.apply(unit.lifecycle.to_json(id, self.tenant(), self.language)))
    }

    /// Without the events on objects whose usage the contract withholds.
    pub async fn group_lifecycle(&self, id: &str, body: &Value) -> Result<Value> {
        let (projection, mut group) = (page::projection(body)?, self.visible_group(id).await?);
        group.objects.retain(|object| !self.may_read(object.usage));
        let mut json = group.lifecycle.to_json(id, self.tenant(), self.language);
        if let Some(events) = json["events"].as_array_mut() {
            events.retain(|event| {
                group.objects.iter().all(|hidden| event["obId"] != hidden.id.as_str())
            });
        }
        Ok(projection.apply(json))
    }
}
