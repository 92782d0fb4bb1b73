//! The bodies of the updates that run as jobs.

use chartrier_core::Result;
use chartrier_core::logbook::{Label, Logbook, Process};
use chartrier_core::store::layout;
use chartrier_finding::Finding;
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::{Collection, OperationId};
use chartrier_query::{FieldTypes, Mode, MultipleQuery};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::job::UpdateJob;
use crate::revert::Revert;
use crate::rules::RuleActions;
use crate::{edit, labels, messages};

/// The request, among the operation's working data.
pub(crate) const REQUEST: &str = "request.json";

const MOST_QUERIES: usize = 100_000;
const MOST_FIELDS: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum UpdateKind {
    /// The same actions on every selected unit.
    Mass,
    /// The same changes to the rules of every selected unit.
    Rules,
    /// A list of queries, each with its own actions for exactly one unit.
    Bulk,
    /// Undoes an earlier update.
    Revert,
}

pub(crate) enum Request {
    Mass(MultipleQuery),
    Rules(MultipleQuery, RuleActions),
    Bulk { threshold: u64, queries: Vec<MultipleQuery> },
    Revert(MultipleQuery, Revert),
}

impl UpdateKind {
    fn names(self) -> (Process, Label) {
        match self {
            Self::Mass => (Process::MassUpdate, labels::MASS),
            Self::Rules => (Process::MassUpdate, labels::RULES),
            Self::Bulk => (Process::BulkUpdate, labels::BULK),
            Self::Revert => (Process::MassUpdate, labels::REVERT),
        }
    }
}

/// Refuses a request that is malformed or not allowed. Other faults end its operation as `KO`.
pub async fn start_update(caller: &Caller, kind: UpdateKind, body: &Value) -> Result<()> {
    let request = read_update(caller, kind, body).await?;
    let (process, label) = kind.names();
    let mut logbook = Logbook::open(caller.origin.clone(), process, label);
    if let Request::Revert(_, revert) = request {
        logbook.opening.add_detail(RevertDetail { operation_id: revert.operation });
    }
    let staged = layout::staging(caller.tenant(), caller.origin.id).join(REQUEST);
    caller.core.put_json(staged, body).await?;
    Ok(caller.core.start_job(logbook, &UpdateJob { kind }).await?)
}

pub(crate) async fn read_update(
    caller: &Caller,
    kind: UpdateKind,
    body: &Value,
) -> Result<Request> {
    let is_on_rules = kind == UpdateKind::Rules;
    caller.write(if is_on_rules { Alteration::Management } else { Alteration::Description })?;
    let types = caller.types_for(Collection::Units, body).await?;
    let request = match kind {
        UpdateKind::Mass => {
            let query = MultipleQuery::parse(body, Mode::Selection, &*types)?;
            edit::check_fields(&query.actions)?;
            Request::Mass(query)
        }
        UpdateKind::Rules => {
            members(body, "", &["dslRequest", "ruleActions"])?;
            Request::Rules(selection(body, &*types)?, RuleActions::parse(&body["ruleActions"])?)
        }
        UpdateKind::Bulk => bulk(body, &*types)?,
        UpdateKind::Revert => {
            let revert = revert(body, caller.write(Alteration::Management).is_ok())?;
            Request::Revert(selection(body, &*types)?, revert)
        }
    };
    let queries = match &request {
        Request::Mass(query) => std::slice::from_ref(query),
        Request::Bulk { queries, .. } => queries,
        _ => &[],
    };
    for query in queries {
        caller.write(edit::alteration_of(&query.actions))?;
    }
    Ok(request)
}

/// The `dslRequest`, which only selects.
fn selection(body: &Value, types: &dyn FieldTypes) -> Result<MultipleQuery, Finding> {
    const NAME: &str = "dslRequest";
    let json = body.get(NAME).ok_or_else(|| messages::update_member_missing(NAME))?;
    let query = query_at(json, NAME, types)?;
    if !query.actions.is_empty() {
        return Err(messages::update_unknown_member(
            "$action",
            "$roots, $query, $filter, $threshold",
        )
        .at_field(NAME));
    }
    Ok(query)
}

fn query_at(json: &Value, path: &str, types: &dyn FieldTypes) -> Result<MultipleQuery, Finding> {
    MultipleQuery::parse(json, Mode::Selection, types).map_err(|fault| within(path, fault))
}

fn within(path: &str, fault: Finding) -> Finding {
    match fault.place.field.clone().filter(|field| !field.is_empty()) {
        Some(field) => fault.at_field(format!("{path}.{field}")),
        None => fault.at_field(path),
    }
}

fn bulk(body: &Value, types: &dyn FieldTypes) -> Result<Request, Finding> {
    let threshold = members(body, "", &["threshold", "queries"])?.shift_remove("threshold");
    let threshold = threshold.map_or(Some(MOST_QUERIES as u64), |given| given.as_u64());
    let queries = list(&body["queries"], "queries", MOST_QUERIES)?;
    if queries.is_empty() {
        return Err(messages::update_without_action().at_field("queries"));
    }
    let read = |(position, json)| query_at(json, &format!("queries.{position}"), types);
    Ok(Request::Bulk {
        threshold: threshold
            .ok_or_else(|| messages::update_count_expected().at_field("threshold"))?,
        queries: queries.iter().enumerate().map(read).collect::<Result<_, _>>()?,
    })
}

fn revert(body: &Value, may_manage: bool) -> Result<Revert, Finding> {
    let given = members(body, "", &["force", "dslRequest", "operationId", "$fields"])?;
    let id =
        given.get("operationId").ok_or_else(|| messages::update_member_missing("operationId"))?;
    let operation = id.as_str().and_then(|id| id.parse::<OperationId>().ok());
    let force = given.get("force").map_or(Some(false), Value::as_bool);
    let fields = list(&body["$fields"], "$fields", MOST_FIELDS)?.iter();
    let fields = fields.map(|field| field.as_str().map(str::to_owned)).collect::<Option<_>>();
    Ok(Revert {
        operation: operation
            .ok_or_else(|| messages::revert_no_update(id).at_field("operationId"))?,
        fields: fields.ok_or_else(|| messages::update_text_expected().at_field("$fields"))?,
        force: force.ok_or_else(|| messages::update_boolean_expected().at_field("force"))?,
        may_manage,
    })
}

/// The members of an object, all among `known`. Clients write null for what they leave out.
pub(crate) fn members(
    json: &Value,
    path: &str,
    known: &[&str],
) -> Result<Map<String, Value>, Finding> {
    let placed = |fault: Finding| if path.is_empty() { fault } else { fault.at_field(path) };
    let mut members = match json {
        Value::Object(members) => members.clone(),
        Value::Null => Map::new(),
        _ => return Err(placed(messages::update_object_expected())),
    };
    members.retain(|_, value| !value.is_null());
    match members.keys().find(|name| !known.contains(&name.as_str())) {
        Some(name) => Err(placed(messages::update_unknown_member(name, known.join(", ")))),
        None => Ok(members),
    }
}

pub(crate) fn list<'a>(json: &'a Value, path: &str, most: usize) -> Result<&'a [Value], Finding> {
    match json {
        Value::Array(items) if items.len() <= most => Ok(items),
        Value::Null => Ok(&[]),
        _ => Err(messages::update_list_expected(most).at_field(path)),
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct RevertDetail {
    operation_id: OperationId,
}
