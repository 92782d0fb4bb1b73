//! The procedure of elimination, from a request to its certificate.

use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need;
use chartrier_archive::disposal::procedure::{
    Act, Amendment, Decision, Destruction, EliminationRequest, ListPage, ListQuery, NewRequest,
    Paper, Requests, Settings, Submission, Withdrawal,
};

use crate::call::Call;
use crate::reply::{self, ok};
use crate::reply::{Envelope, ItemStatus};
use crate::route::{Bodies, Route};

const READ: &str = "eliminationrequests:read";
const CREATE: &str = "eliminationrequests:create";

fn route<F>(
    line: &str,
    permission: &'static str,
    summary: &str,
    handler: impl Fn(Call) -> F + Send + Sync + 'static,
) -> Route
where
    F: Future<Output = Result<Response>> + Send + 'static,
{
    let (method, path) = line.split_once(' ').unwrap_or((line, ""));
    Route::new(
        &format!("{method} /chartrier/v1/eliminations{path}"),
        permission,
        Need::AccessContract,
        summary,
        handler,
    )
}

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    let decision = |line, permission, summary, act| {
        route(line, permission, summary, move |call| decide(call, act))
            .or_permission("eliminationrequests:record", Bodies::Any)
            .taking::<Decision>().answering::<EliminationRequest>()
    };
    vec![
        route("GET", READ, "Lists the open elimination requests, or with ?closed=true the others", list)
            .with_options(&["?closed"]).answering::<Requests>(),
        Route::new("PUT /chartrier/v1/eliminationsettings", "eliminationsettings:update", Need::Tenant, "Requires the procedure for any elimination, or no longer does", set)
            .taking::<Settings>().answering::<Settings>(),
        route("POST", CREATE, "Drafts a request for what is due at one producer", draft)
            .taking::<NewRequest>().answering::<Envelope<ItemStatus>>(),
        route("GET /{id}", READ, "Reads a request and its steps", read).answering::<EliminationRequest>(),
        route("GET /{id}/units", READ, "Lists the units of a request, and where each stands", units)
            .taking::<ListQuery>().answering::<ListPage>(),
        route("POST /{id}/amendment", CREATE, "Takes units out of a draft, or puts them back", amend)
            .taking::<Amendment>().answering::<EliminationRequest>(),
        route("POST /{id}/submission", CREATE, "Fixes the slip, and asks for the producer's agreement", submit)
            .taking::<Submission>().answering::<EliminationRequest>(),
        decision("POST /{id}/agreement", "eliminationrequests:agree", "Gives or records the producer's decision", Act::Agreement),
        decision("POST /{id}/visa", "eliminationrequests:visa", "Gives or records the controller's decision", Act::Visa),
        route("POST /{id}/withdrawal", CREATE, "Withdraws a request", withdraw)
            .taking::<Withdrawal>().answering::<EliminationRequest>(),
        route("POST /{id}/destruction", "eliminationrequests:destroy", "Destroys what has its visa and may still go", destroy)
            .taking::<Destruction>().answering::<Envelope<ItemStatus>>(),
        route("GET /{id}/slip", READ, "Gives the slip", |call| paper(call, Act::Submission)).answering::<Paper>(),
        route("GET /{id}/certificate", READ, "Gives the certificate", |call| paper(call, Act::Destruction)).answering::<Paper>(),
        route("GET /{id}/agreement", READ, "Downloads the paper that the producer signed", |call| signed(call, Act::Agreement)),
        route("GET /{id}/visa", READ, "Downloads the paper that the controller signed", |call| signed(call, Act::Visa)),
        route("GET /{id}/messages/{name}", READ, "Downloads a step as a message of SEDA 2.2", message),
    ]
}

async fn list(call: Call) -> Result<Response> {
    ok(call.caller.elimination_requests(call.query("closed").as_deref() != Some("true")).await)
}

async fn set(call: Call) -> Result<Response> {
    ok(call.caller.set_elimination_settings(call.json_as().await?).await)
}

async fn draft(call: Call) -> Result<Response> {
    call.caller.draft_elimination(call.json_as().await?).await?;
    Ok(reply::started(&call))
}

async fn read(call: Call) -> Result<Response> {
    ok(call.caller.elimination_request(call.operation_id()?).await)
}

async fn units(call: Call) -> Result<Response> {
    let query: Option<ListQuery> = call.json_as().await?;
    ok(call.caller.elimination_units(call.operation_id()?, query.unwrap_or_default()).await)
}

async fn amend(call: Call) -> Result<Response> {
    ok(call.caller.amend_elimination(call.operation_id()?, call.json_as().await?).await)
}

async fn submit(call: Call) -> Result<Response> {
    ok(call.caller.submit_elimination(call.operation_id()?, call.json_as().await?).await)
}

async fn withdraw(call: Call) -> Result<Response> {
    ok(call.caller.withdraw_elimination(call.operation_id()?, call.json_as().await?).await)
}

async fn decide(call: Call, act: Act) -> Result<Response> {
    ok(call.caller.decide_elimination(call.operation_id()?, act, call.json_as().await?).await)
}

async fn destroy(call: Call) -> Result<Response> {
    call.caller.carry_out_elimination(call.operation_id()?, call.json_as().await?).await?;
    Ok(reply::started(&call))
}

async fn paper(call: Call, act: Act) -> Result<Response> {
    ok(call.caller.elimination_paper(call.operation_id()?, act).await)
}

async fn signed(call: Call, act: Act) -> Result<Response> {
    let (file, name) = call.caller.signed_elimination_paper(call.operation_id()?, act).await?;
    reply::file(&call, file, &name).await
}

async fn message(call: Call) -> Result<Response> {
    let (id, name) = (call.operation_id()?, call.parameter(1));
    reply::file(
        &call,
        call.caller.elimination_message(id, name).await?,
        &format!("{id}-{name}.xml"),
    )
    .await
}
