//! Export, elimination and reclassification.

use std::collections::BTreeMap;

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need;
use chartrier_archive::disposal::Hold;
use chartrier_archive::disposal::PackageKind::{self, Delivery, Transfer};
use serde_json::{Value, json};

use crate::call::Call;
use crate::reply::{self, Envelope, ItemStatus};
use crate::route::Route;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new(
            "POST /access-external/v1/elimination/analysis",
            "elimination:analysis",
            Need::AccessContract,
            "Works out what may be destroyed at a date",
            async |call: Call| {
                call.caller.analyse_elimination(&call.json().await?).await?;
                Ok(reply::started(&call))
            },
        )
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "POST /access-external/v1/elimination/action",
            "elimination:action",
            Need::AccessContract,
            "Destroys the units that may be, with their objects",
            async |call: Call| {
                call.caller.eliminate(&call.json().await?).await?;
                Ok(reply::started(&call))
            },
        )
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "POST /access-external/v1/reclassification",
            "reclassification:update",
            Need::AccessContract,
            "Attaches units to parents and detaches them",
            async |call: Call| {
                call.caller.reclassify(&call.json().await?).await?;
                Ok(reply::started(&call))
            },
        )
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "POST /access-external/v1/dipexport",
            "dipexport:create",
            Need::AccessContract,
            "Exports the units of a query as a DIP",
            async |call: Call| {
                export(&call, Delivery, json!({"dslRequest": call.json().await?})).await
            },
        )
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "POST /access-external/v2/dipexport",
            "dipexportv2:create",
            Need::AccessContract,
            "Exports a selection as a DIP, with options",
            async |call: Call| export(&call, Delivery, call.json().await?).await,
        )
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "POST /access-external/v1/transfers",
            "transfers:create",
            Need::AccessContract,
            "Exports a selection as a SIP for another archive",
            async |call: Call| export(&call, Transfer, call.json().await?).await,
        )
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "GET /chartrier/v1/holds",
            "units:read",
            Need::AccessContract,
            "Gives the holds that bind some units today",
            async |call: Call| {
                reply::ok(call.caller.holds_on(&call.json_as::<Vec<String>>().await?).await)
            },
        )
        .taking::<Vec<String>>()
        .answering::<BTreeMap<String, Vec<Hold>>>(),
        download("GET /access-external/v1/dipexport/{id}/dip", "dipexport:id:dip:read", Delivery),
        download("GET /access-external/v2/dipexport/{id}/dip", "dipexportv2:id:dip:read", Delivery),
        download("GET /access-external/v1/transfers/{id}/sip", "transfers:id:sip:read", Transfer),
        discard("DELETE /chartrier/v1/dips/{id}", "dipexportv2:create", Delivery),
        discard("DELETE /chartrier/v1/transfers/{id}", "transfers:create", Transfer),
    ]
}

async fn export(call: &Call, kind: PackageKind, body: Value) -> Result<Response> {
    call.caller.export(kind, &body).await?;
    Ok(reply::started(call))
}

fn download(line: &str, permission: &'static str, kind: PackageKind) -> Route {
    let summary = "Downloads the package of an export";
    Route::new(line, permission, Need::AccessContract, summary, move |call| async move {
        let id = call.operation_id()?;
        reply::file(&call, call.caller.exported_package(kind, id).await?, &format!("{id}.zip"))
            .await
    })
}

fn discard(line: &str, permission: &'static str, kind: PackageKind) -> Route {
    let summary = "Deletes the package of an export before its time";
    Route::new(line, permission, Need::AccessContract, summary, move |call| async move {
        call.caller.discard_package(kind, call.operation_id()?).await?;
        Ok(reply::empty(StatusCode::NO_CONTENT))
    })
}
