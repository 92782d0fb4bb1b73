//! What the deposit page needs of a transaction beyond Vitam's routes.

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need;
use chartrier_archive::collect::Dispatch;
use serde::Serialize;
use serde_json::json;

use super::content::UPLOAD;
use super::done;
use crate::call::Call;
use crate::reply;
use crate::route::Route;

const LARGEST_PART: usize = 16 << 20;
const READ: &str = "transaction:unit:read";

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    let need = Need::Tenant;
    vec![
        Route::new("GET /chartrier/v1/deposits", "project:id:transactions", need, "Lists the transactions of all the caller's projects", async |call| answer(call.caller.collect().transactions(None).await?)),
        Route::new("GET /chartrier/v1/deposits/{id}/survey", READ, need, "Gives a transaction's volume, duplicates, empty files and unknown formats", async |call| answer(call.caller.collect().survey(call.id()).await?)),
        Route::new("GET /chartrier/v1/deposits/{id}/branch", READ, need, "Lists the children of a staged unit", branch).with_options(&["?parent", "?offset"]),
        Route::new("GET /chartrier/v1/deposits/{id}/files", READ, need, "Lists the path and size of each uploaded file", async |call| answer(call.caller.collect().uploaded(call.id()).await?)),
        Route::new("GET /chartrier/v1/deposits/{id}/operations/{operation}", "transaction:id:read", need, "Follows one of its uploads, its check or its ingest", async |call| answer(call.caller.collect().logbook_of(call.id(), call.parameter(1)).await?)),
        Route::new("GET /chartrier/v1/deposits/{id}/parts/{name}", UPLOAD, need, "Counts the parts of an upload that have come", async |call| answer(json!({"count": call.caller.collect().count_parts(call.id(), call.parameter(1)).await?}))),
        Route::new("PUT /chartrier/v1/deposits/{id}/parts/{name}/{number}", UPLOAD, need, "Takes one part of an upload", put_part),
        Route::new("POST /chartrier/v1/deposits/{id}/check", "transaction:close", need, "Closes a transaction, then makes a blank test of its SIP", |call| dispatch(call, Dispatch::BlankTest)),
        Route::new("POST /chartrier/v1/deposits/{id}/send", "transaction:send", need, "Closes a transaction, then sends its SIP", |call| dispatch(call, Dispatch::Ingest)),
    ]
}

fn answer(body: impl Serialize) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &body))
}

async fn branch(call: Call) -> Result<Response> {
    let offset = call.query("offset").and_then(|offset| offset.parse().ok()).unwrap_or(0);
    answer(call.caller.collect().branch(call.id(), call.query("parent").as_deref(), offset).await?)
}

async fn put_part(call: Call) -> Result<Response> {
    let (name, number, bytes) =
        (call.parameter(1), call.parameter(2), call.bytes(LARGEST_PART).await?);
    done(call.caller.collect().put_part(call.id(), name, number, bytes).await?)
}

async fn dispatch(call: Call, dispatch: Dispatch) -> Result<Response> {
    call.caller.collect().dispatch(call.id(), dispatch).await?;
    Ok(reply::empty(StatusCode::ACCEPTED))
}
