//! Sends a package to the archive: in place, in one request, or in parts to the store.

use std::io::SeekFrom;
use std::path::Path;

use axum::body::{Body, Bytes};
use axum::http::{Method, Request, header};
use chartrier_archive::ingest::{Submission, Workflow};
use chartrier_archive::logbook::Origin;
use chartrier_archive::referential::ADMINISTRATOR_CONTEXT;
use chartrier_ports::{DirectUpload, OperationId, Tenant};
use futures_util::{StreamExt, TryStreamExt, stream};
use indicatif::ProgressBar;
use serde_json::json;
use tokio::io::{AsyncReadExt, AsyncSeekExt};
use tokio::sync::Mutex;

use crate::client::{Client, Network, escaped};
use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

const CHUNK: u64 = 1 << 20;
const PARTS_AT_ONCE: usize = 4;
const TRIES_PER_PART: u32 = 3;

/// What `POST /chartrier/v1/uploads` answers.
#[derive(serde::Deserialize)]
struct Offer {
    upload: String,
    direct: Option<DirectUpload>,
}

/// The local archive reads the package where it lies.
pub(super) async fn lend(
    session: &Session,
    path: &Path,
    workflow: Workflow,
    name: String,
) -> Result<String> {
    let local = session.local().await?;
    let mut origin = Origin::system(Tenant(session.tenant), OperationId::generate());
    origin.context = Some(ADMINISTRATOR_CONTEXT.into());
    let key = Submission::upload_key(origin.tenant, origin.id);
    if local.archive.config().tenants.contains(&origin.tenant) {
        local.folder.blobs().lend(path, &key)?;
    }
    let mut submission = Submission::new(key);
    (submission.workflow, submission.name) = (workflow, Some(name));
    let operation = origin.id.to_string();
    local.archive.receive(origin, submission).await?;
    Ok(operation)
}

pub(super) async fn upload(
    client: &Client,
    network: &Network,
    path: &Path,
    workflow: Workflow,
    name: &str,
) -> Result<String> {
    let size = path.metadata().map_err(Failure::at(path))?.len();
    let ask = async |body: serde_json::Value| -> Result<Offer> {
        client.send_json(Method::POST, "/chartrier/v1/uploads", &body).await?.json().await
    };
    let offer = ask(json!({"size": size})).await?;
    let bar = output::byte_bar(size, "Uploading");
    let request = client
        .request(Method::POST, "/ingest-external/v1/ingests")
        .header("X-Context-Id", workflow.to_string())
        .header("X-Action", "RESUME")
        .header("X-Filename", escaped(name));
    let Some(direct) = offer.direct else {
        let request = request
            .header(header::CONTENT_TYPE, "application/octet-stream")
            .header(header::CONTENT_LENGTH, size);
        return client.send(request, part(path, 0, size, &bar).await?).await?.operation();
    };
    let body = json!({"upload": offer.upload, "ticket": direct.ticket});
    let urls = Mutex::new(direct.urls.clone());
    let parts = stream::iter(0..direct.urls.len()).map(async |number| {
        let start = number as u64 * direct.part_size;
        let span = (start, direct.part_size.min(size.saturating_sub(start)));
        let send = async || {
            let url = urls.lock().await.get(number).cloned().unwrap_or_default();
            send_part(network, &url, path, span, &bar).await
        };
        if send().await.is_ok() {
            return Ok(());
        }
        // The URLs of a long upload expire.
        if let Some(renewed) = ask(json!({"size": size, "renew": body})).await?.direct {
            *urls.lock().await = renewed.urls;
        }
        send().await
    });
    parts.buffer_unordered(PARTS_AT_ONCE).try_collect::<()>().await?;
    client
        .send(request.header(header::CONTENT_TYPE, "application/json"), body.to_string())
        .await?
        .operation()
}

async fn send_part(
    network: &Network,
    url: &str,
    path: &Path,
    (start, length): (u64, u64),
    bar: &ProgressBar,
) -> Result<()> {
    let mut tries = 0;
    loop {
        let body = part(path, start, length, bar).await?;
        let request = Request::put(url)
            .header(header::CONTENT_LENGTH, length)
            .body(body)
            .map_err(Failure::fault)?;
        tries += 1;
        match network.send(request).await.map(|response| response.status()) {
            Ok(status) if status.is_success() => return Ok(()),
            _ if tries < TRIES_PER_PART => {}
            Ok(status) => {
                return Err(Failure::Fault(format!(
                    "the store answered {status} to a part of the package"
                )));
            }
            Err(failure) => return Err(failure),
        }
    }
}

async fn part(path: &Path, start: u64, length: u64, bar: &ProgressBar) -> Result<Body> {
    let mut file = tokio::fs::File::open(path).await.map_err(Failure::at(path))?;
    file.seek(SeekFrom::Start(start)).await?;
    let chunks =
        stream::try_unfold((file.take(length), bar.clone()), |(mut file, bar)| async move {
            let mut chunk = Vec::with_capacity(CHUNK as usize);
            let count = (&mut file).take(CHUNK).read_to_end(&mut chunk).await?;
            bar.inc(count as u64);
            std::io::Result::Ok((count > 0).then(|| (Bytes::from(chunk), (file, bar))))
        });
    Ok(Body::from_stream(chunks))
}
