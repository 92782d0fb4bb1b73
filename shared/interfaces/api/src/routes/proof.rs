//! Seals, verifications and audits.

use axum::body::Body;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use chartrier_archive::Result;
use chartrier_archive::access::Need::{AccessContract, Tenant};
use chartrier_archive::schema::{ProofStatus, SealSummary};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::call::Call;
use crate::reply::{self, Envelope, ItemStatus};
use crate::route::Route;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new(
            "POST /admin-external/v1/audits",
            "audits:create",
            AccessContract,
            "Audits the existence or the integrity of objects",
            audit,
        )
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "POST /admin-external/v1/evidenceaudit",
            "evidenceaudit:check",
            AccessContract,
            "Compares units and their groups with the store and the seals",
            evidence,
        )
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "POST /admin-external/v1/probativevalueexport",
            "probativevalue:create",
            AccessContract,
            "Makes a statement of probative value",
            statement,
        )
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "POST /admin-external/v1/traceability/linkedchecks",
            "traceabilitylinkedchecks:create",
            AccessContract,
            "Checks the seals that a query finds",
            check_seals,
        )
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "GET /admin-external/v1/traceability/{id}/datafiles",
            "traceability:id:read",
            AccessContract,
            "Downloads the seal of the log of operations",
            download,
        ),
        Route::new(
            "GET /chartrier/v1/proof",
            "proof:read",
            Tenant,
            "Tells how far sealing and checking have come",
            status,
        )
        .answering::<ProofStatus>(),
        Route::new(
            "GET /chartrier/v1/proof/certificate",
            "proof:read",
            Tenant,
            "Downloads the certificate of the archive's key",
            certificate,
        ),
        Route::new(
            "GET /chartrier/v1/seals",
            "proof:read",
            Tenant,
            "Lists seals, newest first",
            seals,
        )
        .answering::<SealList>(),
        Route::new(
            "POST /chartrier/v1/seals",
            "seals:create",
            Tenant,
            "Seals the operations that have ended",
            seal,
        )
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "GET /chartrier/v1/seals/{id}/{file}",
            "traceability:id:read",
            AccessContract,
            "Downloads one zip of a seal",
            download,
        ),
        Route::new(
            "POST /chartrier/v1/verifications",
            "verifications:create",
            Tenant,
            "Verifies all that the tenant holds, and may repair it",
            verify,
        )
        .taking::<Verification>()
        .answering::<Envelope<ItemStatus>>(),
        Route::new(
            "GET /chartrier/v1/operations/{id}/writes",
            "proof:read",
            Tenant,
            "Lists what an operation wrote to the store, with digests",
            writes,
        ),
        Route::new(
            "GET /metrics",
            "metrics:read",
            Tenant,
            "Gives the state of the tenant to Prometheus",
            metrics,
        ),
    ]
}

async fn audit(call: Call) -> Result<Response> {
    call.caller.audit_objects(&call.json().await?).await?;
    Ok(reply::started(&call))
}

async fn evidence(call: Call) -> Result<Response> {
    call.caller.audit_evidence(&call.json().await?).await?;
    Ok(reply::started(&call))
}

async fn statement(call: Call) -> Result<Response> {
    call.caller.state_probative_value(&call.json().await?).await?;
    Ok(reply::started(&call))
}

pub(super) async fn check_seals(call: Call) -> Result<Response> {
    call.caller.check_seals(&call.json().await?).await?;
    Ok(reply::started(&call))
}

async fn download(call: Call) -> Result<Response> {
    let name = Some(call.parameter(1)).filter(|name| !name.is_empty());
    let (zip, name) = call.caller.seal_file(call.operation_id()?, name).await?;
    reply::file(&call, zip, &name).await
}

async fn status(call: Call) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &call.caller.proof_status().await?))
}

async fn metrics(call: Call) -> Result<Response> {
    let headers = [(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")];
    Ok((headers, call.caller.metrics().await?).into_response())
}

async fn certificate(call: Call) -> Result<Response> {
    let headers = [
        (header::CONTENT_TYPE, "application/x-pem-file"),
        (header::CONTENT_DISPOSITION, "attachment; filename=\"chartrier.pem\""),
    ];
    Ok((headers, call.caller.seal_certificate().await?).into_response())
}

/// A page of seals, newest first.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct SealList {
    #[schemars(with = "Vec<SealSummary>")]
    seals: Vec<Value>,
}

async fn seals(call: Call) -> Result<Response> {
    let (before, limit) = (call.query("before"), call.query("limit"));
    let seals = call.caller.seals(before.as_deref(), limit.as_deref()).await?;
    Ok(reply::json(StatusCode::OK, &SealList { seals }))
}

async fn seal(call: Call) -> Result<Response> {
    call.caller.seal().await?;
    Ok(reply::started(&call))
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Verification {
    repair: bool,
}

async fn verify(call: Call) -> Result<Response> {
    let request: Option<Verification> = call.json_as().await?;
    call.caller.verify(request.unwrap_or_default().repair).await?;
    Ok(reply::started(&call))
}

async fn writes(call: Call) -> Result<Response> {
    let lines = call.caller.write_log(call.operation_id()?).await?;
    Ok(([(header::CONTENT_TYPE, "application/jsonl")], Body::from_stream(lines)).into_response())
}
