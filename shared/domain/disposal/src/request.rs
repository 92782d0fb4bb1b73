//! What the jobs share: reading a request, keeping it for the stages, and selecting its units.

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_core::logbook::Logbook;
use chartrier_core::operation::JobRun;
use chartrier_core::store::layout;
use chartrier_finding::Finding;
use chartrier_policy::Caller;
use chartrier_ports::{Collection, Fault, UnitId};
use chartrier_query::{Mode, MultipleQuery};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::{DisposalJob, messages};

const REQUEST: &str = "request.json";

/// The members of a JSON object of a request, read one by one so that a fault names its place.
pub(crate) struct Members<'a> {
    members: &'a Map<String, Value>,
    path: &'a str,
}

impl<'a> Members<'a> {
    /// Refuses a member that is not `known`, unless it is null as clients write the unset ones.
    pub(crate) fn of(value: &'a Value, path: &'a str, known: &[&str]) -> Result<Self, Finding> {
        let not_an_object = || messages::disposal_not_an_object(known.join(", ")).at_field(path);
        let this = Self { members: value.as_object().ok_or_else(not_an_object)?, path };
        let mut given = this.members.iter().filter(|(_, value)| !value.is_null());
        match given.find(|(name, _)| !known.contains(&name.as_str())) {
            Some((name, _)) => {
                Err(this.at(name, messages::disposal_unknown_member(name, known.join(", "))))
            }
            None => Ok(this),
        }
    }

    pub(crate) fn at(&self, name: &str, finding: Finding) -> Finding {
        finding.at_field(if self.path.is_empty() {
            name.into()
        } else {
            format!("{}.{name}", self.path)
        })
    }

    pub(crate) fn get(&self, name: &str) -> Option<&'a Value> {
        self.members.get(name).filter(|value| !value.is_null())
    }

    pub(crate) fn require(&self, name: &str) -> Result<&'a Value, Finding> {
        self.get(name).ok_or_else(|| self.at(name, messages::disposal_missing_member(name)))
    }

    pub(crate) fn read<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, Finding> {
        let value = self.get(name).map(T::deserialize).transpose();
        value.map_err(|error| self.at(name, messages::disposal_bad_member(name, error)))
    }
}

pub(crate) async fn parse_selection(caller: &Caller, query: &Value) -> Result<MultipleQuery> {
    let types = caller.types_for(Collection::Units, query).await?;
    if query.get("$action").is_some_and(|actions| actions != &Value::Array(Vec::new())) {
        return Err(messages::disposal_selection_has_actions().at_field("$action").into());
    }
    Ok(MultipleQuery::parse(query, Mode::Selection, &*types)?)
}

/// For what alters units: a query that was left blank by mistake would select them all.
pub(crate) async fn check_deliberate(caller: &Caller, query: &Value) -> Result<()> {
    parse_selection(caller, query).await?;
    let is_given = |name| match &query[name] {
        Value::Array(items) => items.iter().any(|item| item != &Value::Object(Map::new())),
        other => other.as_object().is_some_and(|members| !members.is_empty()),
    };
    if is_given("$query") || is_given("$roots") {
        Ok(())
    } else {
        Err(messages::disposal_selection_is_blank().at_field("$query").into())
    }
}

/// The ids of the units that a query selects within the contract, in order.
pub(crate) async fn select_at_most(
    caller: &Caller,
    query: &Value,
    most: u64,
) -> Result<Vec<UnitId>> {
    let query = parse_selection(caller, query).await?;
    let ids = caller.read().select_at_most(&query, most).await?;
    let mut ids = ids.ok_or_else(|| messages::disposal_too_many_units(most))?;
    ids.sort_unstable();
    Ok(ids)
}

/// Those of the units that exist and that the contract allows.
pub(crate) async fn visible_among(caller: &Caller, ids: &[UnitId]) -> Result<Vec<UnitId>> {
    let mut visible = Vec::new();
    for ids in ids.chunks(BATCH) {
        visible.extend(caller.read().units(ids).await?.iter().map(|unit| unit.id));
    }
    Ok(visible)
}

pub(crate) async fn start_disposal(
    caller: &Caller,
    logbook: Logbook,
    job: DisposalJob,
    request: &(impl Serialize + Sync),
) -> Result<()> {
    let (core, origin) = (&caller.core, &logbook.origin);
    core.open().await?;
    core.put_json(layout::staging(origin.tenant, origin.id).join(REQUEST), request).await?;
    Ok(core.start_job(logbook, &job).await?)
}

pub(crate) async fn disposal_request<T: DeserializeOwned>(run: &JobRun) -> Result<T, Fault> {
    run.core.get_json(&run.staged(REQUEST)).await
}
