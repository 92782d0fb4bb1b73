//! Vitam's routes that fetch or check what the store holds.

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

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /admin-external/v1/rulesreferential/{id}", "rulesreferential:id:read", Tenant, "Downloads the CSV of an import of rules", |call| table(call, Kind::Rules)),
        Route::new("GET /admin-external/v1/agenciesreferential/{id}", "agenciesreferential:id:read", Tenant, "Downloads the CSV of an import of agencies", |call| table(call, Kind::Agencies)),
        Route::new("POST /admin-external/v1/audits/referential", "referentialaudit:check", Tenant, "Compares a referential with its last copy in the store", audit).taking::<ReferentialAudit>(),
        Route::new("POST /admin-external/v1/traceabilitychecks", "traceabilitychecks:create", AccessContract, "Checks the seals that a query finds", super::proof::check_seals).answering::<Envelope<ItemStatus>>(),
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
