//! Logbooks, life cycles, the accession register and the access log.

use std::collections::BTreeMap;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use chartrier_archive::Result;
use chartrier_archive::access::ExternalOperation;
use chartrier_archive::access::Need::{AccessContract, Tenant};
use serde_json::json;

use super::units::get;
use crate::call::Call;
use crate::reply;
use crate::route::Route;
use crate::shapes::{Documents, ReadById, SingleQuery};

const LARGEST_EXTERNAL_LOGBOOK: usize = 2 << 20;

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        get("logbookoperations", "logbookoperations:read", "Searches the logbooks of operations", search).taking::<SingleQuery>().answering::<Documents>(),
        get("logbookoperations/{id}", "logbookoperations:id:read", "Reads an operation's logbook", logbook).taking::<ReadById>().answering::<Documents>(),
        get("logbookunitlifecycles/{id}", "logbookunitlifecycles:id:read", "Reads a unit's life cycle", unit_lifecycle).taking::<ReadById>().answering::<Documents>(),
        get("logbookobjectslifecycles/{id}", "logbookobjectslifecycles:id:read", "Reads an object group's life cycle", group_lifecycle).taking::<ReadById>().answering::<Documents>(),
        Route::new("GET /chartrier/v1/logbooks/{id}", "logbookoperations:id:read", AccessContract, "Reads an operation's logbook as it is stored, in both languages", stored_logbook),
        Route::new("POST /admin-external/v1/logbookoperations", "logbookoperations:create", Tenant, "Logs an application's own operation", log_external).taking::<ExternalOperation>().answering::<Documents>(),
        Route::new("GET /admin-external/v1/accessionregisters", "accessionregisters:read", AccessContract, "Searches the totals of each originating agency", summaries).taking::<SingleQuery>().answering::<Documents>(),
        Route::new("GET /admin-external/v1/accessionregisterdetails", "accessionregisterdetails:read", AccessContract, "Searches the register of ingests", details).taking::<SingleQuery>().answering::<Documents>(),
        Route::new("GET /admin-external/v1/accessionregisters/{agency}/accessionregisterdetails", "accessionregisters:id:accessionregisterdetails:read", AccessContract, "Searches the register of one agency's ingests", details).taking::<SingleQuery>().answering::<Documents>(),
        Route::new("GET /chartrier/v1/growth", "accessionregisterdetails:read", AccessContract, "Counts the units that remain, by the day of their entry", async |call: Call| reply::ok(call.caller.growth().await)).answering::<BTreeMap<String, u64>>(),
        Route::new("GET /chartrier/v1/accesslog/{day}", "storageaccesslog:read:binary", AccessContract, "Reads a page of one day's access log", access_log).with_options(&["?after"]),
    ]
}

async fn search(call: Call) -> Result<Response> {
    let query = call.json().await?;
    Ok(reply::found(call.caller.search_logbooks(&query).await?, query))
}

async fn logbook(call: Call) -> Result<Response> {
    let query = call.json().await?;
    Ok(reply::one(call.caller.read_logbook(call.operation_id()?, &query).await?, query))
}

async fn stored_logbook(call: Call) -> Result<Response> {
    Ok(axum::Json(call.caller.logbook(call.operation_id()?).await?).into_response())
}

async fn unit_lifecycle(call: Call) -> Result<Response> {
    let query = call.json().await?;
    Ok(reply::one(call.caller.unit_lifecycle(call.id(), &query).await?, query))
}

async fn group_lifecycle(call: Call) -> Result<Response> {
    let query = call.json().await?;
    Ok(reply::one(call.caller.group_lifecycle(call.id(), &query).await?, query))
}

async fn log_external(call: Call) -> Result<Response> {
    let operation = call.json_within(LARGEST_EXTERNAL_LOGBOOK).await?;
    let operation = serde_json::from_value(operation).map_err(crate::messages::body_unexpected)?;
    call.caller.log_external(operation).await?;
    Ok(reply::envelope(StatusCode::CREATED, vec![json!({"#id": call.caller.origin().id})]))
}

async fn summaries(call: Call) -> Result<Response> {
    let query = call.json().await?;
    Ok(reply::found(call.caller.search_accession_summaries(&query).await?, query))
}

async fn details(call: Call) -> Result<Response> {
    let (query, agency) = (call.json().await?, Some(call.id()).filter(|id| !id.is_empty()));
    Ok(reply::found(call.caller.search_accessions(agency, &query).await?, query))
}

async fn access_log(call: Call) -> Result<Response> {
    let (accesses, next) =
        call.caller.access_log(call.id(), call.query("after").as_deref()).await?;
    Ok(reply::json(StatusCode::OK, &json!({"accesses": accesses, "next": next})))
}
