//! Updates of units.

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need;
use chartrier_archive::update::{Preview, UpdateKind};
use serde_json::json;

use crate::call::Call;
use crate::reply::{self, Envelope, ItemStatus};
use crate::route::Route;
use crate::shapes::MultipleQuery;

chartrier_finding::catalogue! {
    version_unreadable(text) {
        en: "If-Match is {text}, which is not the version of a unit.", "Send its #version, as in \"3\".",
        fr: "If-Match vaut {text}, qui n'est pas une version d'unité.", "Envoyez sa #version, comme \"3\".",
    }
}

pub(super) fn routes() -> Vec<Route> {
    let job = |path: &str, permission, summary: &str, kind| {
        let line = format!("POST /access-external/v1/{path}");
        Route::new(&line, permission, Need::AccessContract, summary, move |call| start(call, kind))
            .answering::<Envelope<ItemStatus>>()
    };
    let preview = |path: &str, permission, kind| {
        let summary = "Tells what this update would change in its first units";
        let handler = move |call: Call| async move {
            reply::ok(call.caller.preview_update(kind, &call.json().await?).await)
        };
        Route::new(
            &format!("POST /chartrier/v1/previews/{path}"),
            permission,
            Need::AccessContract,
            summary,
            handler,
        )
        .answering::<Preview>()
    };
    vec![
        preview("units", "units:update", UpdateKind::Mass),
        preview("rules", "units:rules:update", UpdateKind::Rules),
        Route::new(
            "PUT /access-external/v1/units/{id}",
            "units:id:update",
            Need::AccessContract,
            "Update one unit",
            update_unit,
        ),
        job("units", "units:update", "Update every selected unit", UpdateKind::Mass),
        job("units/rules", "units:rules:update", "Update the rules of units", UpdateKind::Rules),
        job("units/bulk", "units:bulk:update", "Update units one by one", UpdateKind::Bulk),
        job("revert/units", "units:update:revert", "Undo an update", UpdateKind::Revert),
        Route::new(
            "POST /access-external/v1/units/computedInheritedRules",
            "computeInheritedRules:action",
            Need::AccessContract,
            "Index the inherited rules of units again",
            compute_rules,
        )
        .taking::<MultipleQuery>()
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "DELETE /access-external/v1/units/computedInheritedRules",
            "computeInheritedRules:delete",
            Need::AccessContract,
            "Accepted for Vitam's clients; inherited rules stay indexed",
            delete_computed_rules,
        )
        .taking::<MultipleQuery>()
        .answering::<Envelope<ItemStatus>>(),
    ]
}

async fn update_unit(call: Call) -> Result<Response> {
    let version = call.header("If-Match").filter(|text| *text != "*").map(|text| {
        text.trim_matches('"').parse().map_err(|_| version_unreadable(text).at_field("If-Match"))
    });
    let updated =
        call.caller.update_unit(call.id(), &call.json().await?, version.transpose()?).await?;
    let result =
        json!({"#id": updated.id, "#version": updated.version, "#diff": updated.difference});
    Ok(reply::envelope(StatusCode::OK, vec![result]))
}

async fn start(call: Call, kind: UpdateKind) -> Result<Response> {
    call.caller.start_update(kind, &call.json().await?).await?;
    Ok(reply::started(&call))
}

async fn compute_rules(call: Call) -> Result<Response> {
    call.caller.compute_inherited_rules(&call.json().await?).await?;
    Ok(reply::started(&call))
}

async fn delete_computed_rules(call: Call) -> Result<Response> {
    call.caller.delete_computed_rules(&call.json().await?).await?;
    Ok(reply::started(&call))
}
