//! Vitam's routes that fetch, check or repair what the store holds, and that act on a transfer's reply.

use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need::{AccessContract, Tenant};
use chartrier_archive::operation::Download;
use chartrier_archive::referential::Kind;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::call::Call;
use crate::reply::{self, Envelope, ItemStatus};
use crate::route::Route;

/// A reply lists each unit and object of its package.
const LARGEST_REPLY: usize = 256 << 20;
const LONGEST_ID: usize = 1000;

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /admin-external/v1/rulesreferential/{id}", "rulesreferential:id:read", Tenant, "Downloads the CSV of an import of rules", |call| table(call, Kind::Rules)),
        Route::new("GET /admin-external/v1/agenciesreferential/{id}", "agenciesreferential:id:read", Tenant, "Downloads the CSV of an import of agencies", |call| table(call, Kind::Agencies)),
        Route::new("POST /admin-external/v1/audits/referential", "referentialaudit:check", Tenant, "Compares a referential with its last copy in the store", audit).taking::<ReferentialAudit>(),
        Route::new("POST /admin-external/v1/rectificationaudit", "rectificationaudit:check", AccessContract, "Repairs what an evidence audit found damaged", rectify).answering::<Envelope<ItemStatus>>(),
        Route::new("POST /admin-external/v1/traceabilitychecks", "traceabilitychecks:create", AccessContract, "Checks the seals that a query finds", super::proof::check_seals).answering::<Envelope<ItemStatus>>(),
        Route::new("POST /access-external/v1/transfers/reply", "transfers:reply", AccessContract, "Destroys the units of a transfer that another archive has taken", transfer_reply).answering::<Envelope<ItemStatus>>(),
    ]
}

async fn table(call: Call, kind: Kind) -> Result<Response> {
    let table = call.caller.imported_table(kind, call.operation_id()?).await?;
    reply::file(&call, Download::of(table), &format!("{}-{}.csv", call.id(), kind.name())).await
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct ReferentialAudit {
    /// Such as `RULES` or `ACCESS_CONTRACT`.
    collection_name: String,
}

async fn audit(call: Call) -> Result<Response> {
    let ReferentialAudit { collection_name } = call.json_as().await?;
    call.caller.audit_referential(&collection_name).await?;
    Ok(reply::no_results())
}

/// Vitam's client sends the id as JSON, yet without quotes.
async fn rectify(call: Call) -> Result<Response> {
    let body = call.bytes(LONGEST_ID).await?;
    call.caller.rectify(String::from_utf8_lossy(&body).trim().trim_matches('"')).await?;
    Ok(reply::started(&call))
}

async fn transfer_reply(call: Call) -> Result<Response> {
    call.caller.obey_transfer_reply(call.bytes(LARGEST_REPLY).await?).await?;
    Ok(reply::started(&call))
}
