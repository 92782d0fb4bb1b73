//! Following and steering operations, and their reports.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use chartrier_archive::access::Need::Tenant;
use chartrier_archive::access::OperationFilter;
use chartrier_archive::logbook::{Outcome, Process};
use chartrier_archive::operation::{Command, Operation, State};
use chartrier_archive::{Moment, Refusal, Result, ingest};
use chartrier_ports::OperationId;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Value, json};

use crate::call::Call;
use crate::messages;
use crate::reply::{self, Envelope, ItemStatus};
use crate::route::Route;

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /admin-external/v1/operations", "operations:read", Tenant, "Lists the open operations and the latest ones", list).taking::<OperationFilter>().answering::<Envelope<ProcessDetail>>(),
        Route::new("HEAD /admin-external/v1/operations/{id}", "operations:id:read:status", Tenant, "Tells how far an operation is: 200 once it has ended, 202 before", poll),
        Route::new("GET /admin-external/v1/operations/{id}", "operations:id:read", Tenant, "Reads an operation's state", read).answering::<Envelope<ItemStatus>>(),
        Route::new("PUT /admin-external/v1/operations/{id}", "operations:id:update", Tenant, "Pauses or resumes an operation", steer).answering::<Envelope<ItemStatus>>().with_options(&["X-Action"]),
        Route::new("DELETE /admin-external/v1/operations/{id}", "operations:id:delete", Tenant, "Cancels an operation", |call| obey(call, Command::Cancel)).answering::<Envelope<ItemStatus>>(),
        Route::new("GET /admin-external/v1/workflows", "workflows:read", Tenant, "Lists the workflows of an ingest", workflows),
        Route::new("GET /admin-external/v1/batchreport/{id}", "batchreport:id:read", Tenant, "Downloads an operation's report", report).with_options(&["?shape"]),
        Route::new("GET /admin-external/v1/rulesreport/{id}", "rulesreport:id:read", Tenant, "Downloads the report of an import", report).with_options(&["?shape"]),
        Route::new("GET /admin-external/v1/distributionreport/{id}", "distributionreport:id:read", Tenant, "Downloads an operation's report", report).with_options(&["?shape"]),
    ]
}

fn headers(operation: &Operation) -> [(&'static str, String); 3] {
    [
        ("x-global-execution-state", operation.state().to_string()),
        ("x-global-execution-status", operation.logbook.outcome().to_string()),
        ("x-context-id", operation.logbook.process.to_string()),
    ]
}

/// Vitam's `ItemStatus`.
fn status(call: &Call, operation: &Operation) -> Response {
    let logbook = &operation.logbook;
    let mut status = ItemStatus::new(operation.id(), operation.state(), logbook.outcome());
    let message = if call.caller.gives_vitam_answers() { "" } else { &logbook.opening.code };
    status.message = Some(message.into());
    (headers(operation), reply::envelope(StatusCode::OK, vec![status])).into_response()
}

/// An operation in a list.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct ProcessDetail {
    #[schemars(with = "String")]
    operation_id: OperationId,
    #[schemars(with = "String")]
    process_type: Process,
    #[schemars(with = "String")]
    global_state: State,
    step_status: Outcome,
    previous_step: String,
    /// Empty once the operation has ended.
    #[schemars(with = "String")]
    next_step: Value,
    step_by_step: bool,
    process_date: Moment,
}

fn detail(operation: &Operation) -> ProcessDetail {
    ProcessDetail {
        operation_id: operation.id(),
        process_type: operation.logbook.process,
        global_state: operation.state(),
        step_status: operation.logbook.outcome(),
        previous_step: operation.last_step().unwrap_or_default().into(),
        next_step: operation.stage().map_or(json!(""), |stage| json!(stage)),
        step_by_step: operation.is_step_by_step(),
        process_date: operation.logbook.opening.at,
    }
}

async fn named(call: &Call) -> Result<Option<Operation>> {
    let Ok(id) = call.operation_id() else { return Ok(None) };
    call.caller.operation(id).await
}

async fn poll(call: Call) -> Result<Response> {
    let Some(operation) = named(&call).await? else {
        return Ok(reply::empty(StatusCode::NO_CONTENT));
    };
    let ended = operation.state() == State::Completed;
    let status = if ended { StatusCode::OK } else { StatusCode::ACCEPTED };
    Ok((status, headers(&operation)).into_response())
}

async fn read(call: Call) -> Result<Response> {
    let unknown = || Refusal::NotFound.with(messages::no_such_operation(call.id()));
    Ok(status(&call, &named(&call).await?.ok_or_else(unknown)?))
}

async fn list(call: Call) -> Result<Response> {
    let filter: Option<OperationFilter> = call.json_as().await?;
    let operations = call.caller.list_operations(&filter.unwrap_or_default()).await?;
    Ok(reply::envelope(StatusCode::OK, operations.iter().map(detail).collect()))
}

async fn steer(call: Call) -> Result<Response> {
    let command = match call.header("X-Action").unwrap_or_default() {
        "PAUSE" => Command::Pause,
        "RESUME" => Command::Resume,
        // A stage that fails is retried or rolled back, so a paused operation has none to replay.
        "NEXT" | "REPLAY" => Command::Next,
        other => return Err(messages::action_unknown(other).into()),
    };
    obey(call, command).await
}

async fn obey(call: Call, command: Command) -> Result<Response> {
    Ok(status(&call, &call.caller.steer(call.operation_id()?, command).await?))
}

async fn workflows(_: Call) -> Result<Response> {
    Ok(reply::envelope(StatusCode::OK, ingest::workflows()))
}

async fn report(call: Call) -> Result<Response> {
    let id = call.operation_id()?;
    let (download, name) = match call.query("shape").as_deref() {
        Some("chartrier") => call.caller.report(id).await?,
        _ => call.caller.report_for_clients(id).await?,
    };
    reply::file(&call, download, &name).await
}
