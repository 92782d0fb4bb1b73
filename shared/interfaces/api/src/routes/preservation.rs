//! Preservation, and the deletion of versions. Its two referentials have the routes of any other.

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need::AccessContract;
use chartrier_archive::preservation::{Overview, Progress, Request, ScenarioSummary};

use crate::call::Call;
use crate::reply::{self, Envelope, ItemStatus};
use crate::route::Route;

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("POST /access-external/v1/preservation", "preservation:update", AccessContract, "Applies a scenario to the files of some units", preserve)
            .taking::<Request>().answering::<Envelope<ItemStatus>>(),
        Route::new("POST /access-external/v1/deleteGotVersions", "objects:deleteGotVersions", AccessContract, "Deletes versions of one usage from the groups of some units", delete_versions)
            .answering::<Envelope<ItemStatus>>(),
        Route::new("GET /chartrier/v1/preservation", "preservation:read", AccessContract, "Counts the holdings by format, and lists the scenarios", overview)
            .answering::<Overview>(),
        Route::new("GET /chartrier/v1/scenarios", "preservation:read", AccessContract, "Lists the preservation scenarios that can be run", scenarios)
            .answering::<Vec<ScenarioSummary>>(),
        Route::new("GET /chartrier/v1/preservation/{id}", "preservation:read", AccessContract, "Tells how many files a running preservation has worked on", progress)
            .answering::<Progress>(),
    ]
}

async fn preserve(call: Call) -> Result<Response> {
    call.caller.preserve(call.json_as().await?).await?;
    Ok(reply::started(&call))
}

async fn delete_versions(call: Call) -> Result<Response> {
    call.caller.delete_versions(&call.json().await?).await?;
    Ok(reply::started(&call))
}

async fn overview(call: Call) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &call.caller.preservation_overview().await?))
}

async fn scenarios(call: Call) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &call.caller.preservation_scenarios().await?))
}

async fn progress(call: Call) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &call.caller.preservation_progress(call.operation_id()?).await?))
}
