//! What the page asks of the model. A refusal is a 422 with a list of findings, each with its node.

use std::convert::Infallible;
use std::io::Read;

use axum::body::Body;
use axum::extract::{FromRequestParts, Path, State};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use chartrier_finding::Finding;
use chartrier_profile::MAX_PROFILE_BYTES;
use chartrier_profile::draft::{Draft, Kind, Model, Placed};
use chartrier_profile::field::Field;
use chartrier_seda::SedaVersion;
use futures_util::StreamExt;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::io::{AsyncWrite, AsyncWriteExt};

use crate::{Options, messages, sip};

const MAX_SIP_BYTES: usize = 2 << 30;
const MAX_MANIFEST_BYTES: usize = 64 << 20;
/// A draft and a manifest, as JSON.
const MAX_REQUEST_BYTES: usize = 128 << 20;

pub(crate) fn routes(options: Options) -> Router {
    Router::new()
        .route("/api/host", get(async |State(options): State<Options>| Json(options.host)))
        .route("/api/schemes", get(async |State(options): State<Options>| Json(options.schemes)))
        .route("/api/model/{kind}/{version}", get(model))
        .route("/api/open", post(open))
        .route("/api/write", post(write))
        .route("/api/sample", post(sample))
        .route("/api/manifest", post(manifest))
        .route("/api/infer/{kind}", post(infer))
        .route("/api/check", post(check))
        .with_state(options)
}

struct Refusal(Placed);

impl<T: Into<Placed>> From<T> for Refusal {
    fn from(fault: T) -> Self {
        Self(fault.into())
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (StatusCode::UNPROCESSABLE_ENTITY, Json([self.0])).into_response()
    }
}

type Answer = Result<Response, Refusal>;

struct CustomFields(Vec<Field>);

impl FromRequestParts<Options> for CustomFields {
    type Rejection = Infallible;

    async fn from_request_parts(
        request: &mut Parts,
        options: &Options,
    ) -> Result<Self, Infallible> {
        Ok(Self(options.fields_for(request).await))
    }
}

async fn answer<T: Serialize>(
    work: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
) -> Answer {
    let task = tokio::task::spawn_blocking(|| Ok(Json(work()?).into_response()));
    task.await.map_err(messages::editor_unreadable)?
}

async fn copy(
    body: Body,
    limit: usize,
    sink: &mut (impl AsyncWrite + Unpin),
) -> Result<(), Finding> {
    let (mut chunks, mut size) = (body.into_data_stream(), 0_usize);
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(messages::editor_unreadable)?;
        size = size.saturating_add(chunk.len());
        if size > limit {
            return Err(messages::editor_too_large(limit >> 20));
        }
        sink.write_all(&chunk).await.map_err(messages::editor_unreadable)?;
    }
    sink.flush().await.map_err(messages::editor_unreadable)
}

async fn receive(body: Body, limit: usize) -> Result<Vec<u8>, Finding> {
    let mut bytes = Vec::new();
    copy(body, limit, &mut bytes).await?;
    Ok(bytes)
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Finding> {
    serde_json::from_slice(bytes).map_err(messages::editor_bad_draft)
}

async fn model(
    Path((kind, version)): Path<(Kind, SedaVersion)>,
    CustomFields(custom): CustomFields,
) -> Answer {
    answer(move || Ok(Model::new(kind, version, &custom))).await
}

async fn open(body: Body) -> Answer {
    let file = receive(body, MAX_PROFILE_BYTES).await?;
    answer(move || Ok(Draft::open(&file)?)).await
}

async fn write(body: Body) -> Answer {
    let draft = receive(body, MAX_REQUEST_BYTES).await?;
    answer(move || Ok(parse::<Draft>(&draft)?.write()?)).await
}

async fn sample(CustomFields(custom): CustomFields, body: Body) -> Answer {
    let draft = receive(body, MAX_REQUEST_BYTES).await?;
    answer(move || Ok(parse::<Draft>(&draft)?.sample(&custom)?)).await
}

/// Gives the page a SIP's manifest, which it can then check again at each change without the SIP.
async fn manifest(body: Body) -> Answer {
    let mut file =
        tokio::fs::File::from_std(tempfile::tempfile().map_err(messages::editor_unreadable)?);
    copy(body, MAX_SIP_BYTES, &mut file).await?;
    let file = file.into_std().await;
    answer(move || {
        let mut bytes = Vec::new();
        sip::open_manifest(file)?
            .take(MAX_MANIFEST_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(sip::explain)?;
        if bytes.len() > MAX_MANIFEST_BYTES {
            return Err(messages::editor_too_large(MAX_MANIFEST_BYTES >> 20).into());
        }
        Ok(String::from_utf8(bytes).map_err(messages::editor_unreadable)?)
    })
    .await
}

async fn infer(Path(kind): Path<Kind>, CustomFields(custom): CustomFields, body: Body) -> Answer {
    let manifest = receive(body, MAX_MANIFEST_BYTES).await?;
    answer(move || Ok(Draft::infer(kind, &manifest[..], &custom)?)).await
}

async fn check(CustomFields(custom): CustomFields, body: Body) -> Answer {
    #[derive(Deserialize)]
    struct Check {
        draft: Draft,
        manifest: String,
    }
    let request = receive(body, MAX_REQUEST_BYTES).await?;
    answer(move || {
        let Check { draft, manifest } = parse(&request)?;
        Ok(draft.check(manifest.as_bytes(), &custom)?)
    })
    .await
}
