//! Reading the logbooks of operations, and the life cycles of units and groups.

use std::collections::HashMap;

use chartrier_core::Result;
use chartrier_core::logbook::{Logbook, register_type};
use chartrier_holdings::unit::LifeCycle;
use chartrier_policy::Caller;
use chartrier_ports::{Collection, OperationId};
use chartrier_query::{Filter, Search, SingleQuery};
use serde_json::Value;

use crate::{Page, page};

/// A logbook is far heavier than a unit.
const LOGBOOKS_AT_ONCE: usize = 100;

/// Runs a single query within the perimeter, and returns the ids that are to fill the page.
pub(crate) async fn find_within_scope(
    caller: &Caller,
    collection: Collection,
    search: Search,
) -> Result<(Page, Vec<String>)> {
    let filter = Filter::all([search.filter, caller.read().filter(collection).await?]);
    let search = Search { filter, ..search };
    let hits = caller.core.search(caller.tenant(), collection, search.clone()).await?;
    Ok(Page::of(&search, hits))
}

fn shown(caller: &Caller, logbook: &Logbook) -> Value {
    logbook.to_answer(caller.language, caller.core.settings().vitam_answers)
}

pub async fn search_logbooks(caller: &Caller, body: &Value) -> Result<Page> {
    let query = SingleQuery::parse(body, &register_type)?;
    let (mut page, ids) = find_within_scope(caller, Collection::Operations, query.search).await?;
    let ids: Vec<OperationId> = ids.iter().filter_map(|id| id.parse().ok()).collect();
    for ids in ids.chunks(LOGBOOKS_AT_ONCE) {
        for operation in caller.core.operations(caller.tenant(), ids).await? {
            page.push(shown(caller, &operation.logbook), &query.projection)?;
            if page.ends_after(operation.id().as_str(), page::budget(caller, body)) {
                return Ok(page);
            }
        }
    }
    Ok(page)
}

pub async fn visible_logbook(caller: &Caller, id: OperationId) -> Result<Logbook> {
    caller.operations().logbook(id).await
}

pub async fn read_logbook(caller: &Caller, id: OperationId, body: &Value) -> Result<Value> {
    let projection = page::projection(body)?;
    Ok(projection.apply(shown(caller, &visible_logbook(caller, id).await?)))
}

pub async fn unit_lifecycle(caller: &Caller, id: &str, body: &Value) -> Result<Value> {
    let (projection, unit) = (page::projection(body)?, caller.read().unit(id).await?);
    Ok(projection.apply(with_people(caller, id, &unit.lifecycle).await?))
}

/// Without the events on objects whose usage the contract withholds.
pub async fn group_lifecycle(caller: &Caller, id: &str, body: &Value) -> Result<Value> {
    let (projection, group) = (page::projection(body)?, caller.read().group(id).await?);
    Ok(projection.apply(with_people(caller, id, &group.lifecycle).await?))
}

/// Who acted is stored once, in the operation's logbook, and not with each unit.
async fn with_people(caller: &Caller, owner: &str, lifecycle: &LifeCycle) -> Result<Value> {
    let mut json = lifecycle.to_json(owner, caller.tenant(), caller.language);
    let operations = caller.core.operations(caller.tenant(), &lifecycle.operations()).await?;
    let origins = operations.iter().map(|operation| &operation.logbook.origin);
    let people: HashMap<_, _> =
        origins.filter_map(|it| Some((it.id.as_str(), it.person.as_ref()?))).collect();
    for event in json["events"].as_array_mut().into_iter().flatten() {
        if let Some(person) = event["evIdProc"].as_str().and_then(|id| people.get(id)) {
            event["#person"] = serde_json::json!(person);
        }
    }
    Ok(json)
}
