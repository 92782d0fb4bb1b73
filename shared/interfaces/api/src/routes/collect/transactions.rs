//! Projects, transactions and their states.

use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::collect::Terms;
use serde_json::Value;

use super::{all, done, one, route};
use crate::call::Call;
use crate::reply;
use crate::route::{Bodies, Route};
use crate::shapes::Documents;

const LARGEST_HEADER: usize = 256 << 10;

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        route("POST projects", "project:create", "Creates a project", async |call| one(call.caller.collect().create_project(&header(&call).await?).await?)).taking::<Terms>().answering::<Documents>(),
        route("GET projects", "project:read", "Lists the projects, or those that have a text", projects).or_permission("project:query:read", Bodies::Json).answering::<Documents>(),
        route("PUT projects", "project:update", "Replaces a project", async |call| one(call.caller.collect().replace_project(&header(&call).await?).await?)).taking::<Terms>().answering::<Documents>(),
        route("GET projects/{id}", "project:id:read", "Reads a project", async |call| one(call.caller.collect().project(call.id()).await?)).answering::<Documents>(),
        route("DELETE projects/{id}", "project:id:delete", "Deletes a project and its transactions", async |call| done(call.caller.collect().delete_project(call.id()).await?)),
        route("POST projects/{id}/transactions", "transaction:create", "Opens a transaction", async |call| one(call.caller.collect().create_transaction(call.id(), &header(&call).await?).await?)).taking::<Terms>().answering::<Documents>(),
        route("GET projects/{id}/transactions", "project:id:transactions", "Lists the transactions of a project", async |call| all(call.caller.collect().transactions(Some(call.id())).await?)).answering::<Documents>(),
        route("PUT transactions", "transaction:update", "Replaces the header of a transaction", async |call| one(call.caller.collect().replace_transaction(&header(&call).await?).await?)).taking::<Terms>().answering::<Documents>(),
        route("GET transactions/{id}", "transaction:id:read", "Reads a transaction", async |call| one(call.caller.collect().transaction(call.id()).await?)).answering::<Documents>(),
        route("DELETE transactions/{id}", "transaction:id:delete", "Deletes a transaction and its content", async |call| done(call.caller.collect().delete_transaction(call.id()).await?)),
        route("POST transactions/{id}/close", "transaction:close", "Closes a transaction and builds its SIP", async |call| done(call.caller.collect().close(call.id(), None).await?)),
        route("POST transactions/{id}/send", "transaction:send", "Sends its SIP to the ingest", async |call| done(call.caller.collect().send(call.id()).await?)),
        route("PUT transactions/{id}/reopen", "transaction:reopen", "Reopens a transaction", async |call| done(call.caller.collect().reopen(call.id()).await?)),
        route("PUT transactions/{id}/abort", "transaction:abort", "Gives a transaction up", async |call| done(call.caller.collect().abort(call.id()).await?)),
        route("GET transactions/{id}/downloadSIP", "transaction:binary:read", "Downloads its SIP", download),
    ]
}

async fn header(call: &Call) -> Result<Value> {
    call.json_within(LARGEST_HEADER).await
}

async fn projects(call: Call) -> Result<Response> {
    let body = header(&call).await?;
    all(call.caller.collect().projects(body["$query"].as_str()).await?)
}

async fn download(call: Call) -> Result<Response> {
    let package = call.caller.collect().package(call.id()).await?;
    reply::file(&call, package, &format!("{}.zip", call.id())).await
}
