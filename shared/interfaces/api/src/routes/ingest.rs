//! Sending packages, and fetching what their ingest left.

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need;
use chartrier_archive::ingest::{Submission, Workflow};
use chartrier_ports::{Key, OperationId};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;

use crate::call::Call;
use crate::route::{Bodies, Route};
use crate::{multipart, reply};

mod messages {
    chartrier_finding::catalogue! {
        workflow_unknown(name) {
            en: "X-Context-Id names the unknown workflow {name}.", "Use DEFAULT_WORKFLOW, FILING_SCHEME, HOLDING_SCHEME or BLANK_TEST.",
            fr: "X-Context-Id nomme le processus inconnu {name}.", "Utilisez DEFAULT_WORKFLOW, FILING_SCHEME, HOLDING_SCHEME ou BLANK_TEST.",
        }
    }
}

pub(super) fn routes() -> Vec<Route> {
    let need = Need::IngestContract;
    let (create, read) = ("ingests:create", "ingests:id:archivetransfertreply:read");
    vec![
        Route::new(
            "POST /ingest-external/v1/ingests",
            create,
            need,
            "Start the ingest of a package",
            start,
        )
        .or_permission("ingests:local:create", Bodies::Json),
        Route::new(
            "GET /ingest-external/v1/ingests/{id}/archivetransferreply",
            read,
            need,
            "Download the reply of an ingest",
            transfer_reply,
        ),
        Route::new(
            "GET /ingest-external/v1/ingests/{id}/manifests",
            "ingests:id:manifests:read",
            need,
            "Download the manifest of an ingest",
            manifest,
        ),
        Route::new(
            "GET /chartrier/v1/ingests/{id}",
            read,
            need,
            "Follow an ingest: its stage, steps and findings",
            status,
        ),
        Route::new(
            "POST /chartrier/v1/uploads",
            create,
            need,
            "Ask where to send a large package",
            offer_upload,
        )
        .or_permission("transaction:zip:create", Bodies::Any)
        .or_permission("transaction:binary:upsert", Bodies::Any)
        .taking::<UploadRequest>(),
        Route::new(
            "GET /chartrier/v1/uploads/origin",
            "",
            Need::Credential,
            "Tell the origins of the store's URLs",
            store_origin,
        ),
    ]
}

/// A package that does not come with its request.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected {\"upload\", \"ticket\"} or {\"path\"}")]
pub(super) enum Elsewhere {
    Uploaded { upload: OperationId, ticket: String },
    Dropped { path: String },
}

impl Elsewhere {
    pub(super) async fn key(self, call: &Call) -> Result<Key> {
        match self {
            Self::Uploaded { upload, ticket } => call.caller.finish_upload(upload, &ticket).await,
            Self::Dropped { path } => call.caller.inbox_package(&path).await,
        }
    }
}

/// The package that a request brings or names.
pub(super) async fn package_of(call: &Call) -> Result<Key> {
    match call.sends_json() {
        false => match call.header("Content-Type").and_then(multipart::boundary) {
            Some(boundary) => call.caller.upload(multipart::zipped(call.stream(), boundary)).await,
            None => call.caller.upload(call.stream()).await,
        },
        true => call.json_as::<Elsewhere>().await?.key(call).await,
    }
}

async fn start(call: Call) -> Result<Response> {
    let name = call.header("X-Context-Id").unwrap_or("DEFAULT_WORKFLOW");
    let workflow = Workflow::parse(name).ok_or_else(|| messages::workflow_unknown(name))?;
    let caller = &call.caller;
    let package = package_of(&call).await?;
    let mut submission = Submission::new(package);
    (submission.workflow, submission.name) = (workflow, call.file_name());
    submission.step_by_step = call.header("X-Action") == Some("NEXT");
    let algorithm = call.header("X-Manifest-Digest-Algo").unwrap_or("SHA-512");
    submission.manifest_digest =
        call.header("X-Manifest-Digest-Value").map(|value| (algorithm.into(), value.into()));
    caller.submit(submission).await?;
    Ok(reply::empty(StatusCode::ACCEPTED))
}

async fn transfer_reply(call: Call) -> Result<Response> {
    let download = call.caller.transfer_reply(call.operation_id()?).await?;
    reply::file(&call, download, &format!("{}-reply.xml", call.id())).await
}

async fn manifest(call: Call) -> Result<Response> {
    let download = call.caller.transfer_manifest(call.operation_id()?).await?;
    reply::file(&call, download, &format!("{}-manifest.xml", call.id())).await
}

async fn status(call: Call) -> Result<Response> {
    let operation = call.caller.ingest_status(call.operation_id()?).await?;
    let status = json!({"state": operation.state(), "stage": operation.stage(), "logbook": operation.logbook});
    Ok(reply::json(StatusCode::OK, &status))
}

#[derive(Deserialize, JsonSchema)]
struct UploadRequest {
    /// The size of the package, in bytes.
    size: u64,
    /// An open upload, to get new URLs for it.
    renew: Option<OpenUpload>,
}

#[derive(Deserialize, JsonSchema)]
struct OpenUpload {
    #[schemars(with = "String")]
    upload: OperationId,
    ticket: String,
}

async fn offer_upload(call: Call) -> Result<Response> {
    let UploadRequest { size, renew } = call.json_as().await?;
    let offer = match renew {
        Some(OpenUpload { upload, ticket }) => call.caller.renew_upload(upload, &ticket).await?,
        None => call.caller.offer_upload(size).await?,
    };
    Ok(reply::json(StatusCode::OK, &json!(offer)))
}

async fn store_origin(call: Call) -> Result<Response> {
    let (uploads, objects) =
        (call.caller.store_origin().await?, call.caller.objects_origin().await?);
    Ok(reply::json(StatusCode::OK, &json!({"origin": uploads, "objects": objects})))
}
