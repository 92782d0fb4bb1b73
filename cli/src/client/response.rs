use std::io::Write;
use std::path::Path;

use axum::body::{Body, Bytes};
use chartrier_finding::Finding;
use futures_util::StreamExt;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::failure::{Failure, Result};
use crate::output;

pub(crate) struct Response(pub(super) axum::http::Response<Body>);

impl Response {
    pub(super) async fn checked(self) -> Result<Self> {
        let status = self.0.status();
        if status.is_success() {
            return Ok(self);
        }
        let body: Value = self.json().await.unwrap_or_default();
        let findings: Vec<Finding> =
            serde_json::from_value(body["findings"].clone()).unwrap_or_default();
        if status.is_client_error() && !findings.is_empty() {
            return Err(Failure::Refused(findings));
        }
        let cause = body["description"]
            .as_str()
            .or(body["message"].as_str())
            .unwrap_or("no cause is given");
        Err(Failure::Fault(format!("the archive answered {status}: {cause}")))
    }

    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.0.headers().get(name)?.to_str().ok()
    }

    /// The id of the operation that the request started.
    pub(crate) fn operation(&self) -> Result<String> {
        self.header("X-Request-Id")
            .map(str::to_owned)
            .ok_or_else(|| Failure::fault("the answer has no X-Request-Id"))
    }

    pub(crate) async fn bytes(self) -> Result<Bytes> {
        axum::body::to_bytes(self.0.into_body(), usize::MAX).await.map_err(Failure::fault)
    }

    pub(crate) async fn json<T: DeserializeOwned>(self) -> Result<T> {
        serde_json::from_slice(&self.bytes().await?).map_err(|error| {
            Failure::Fault(format!("the answer is not what was expected: {error}"))
        })
    }

    /// Streams the body, with a progress bar on a terminal.
    pub(crate) async fn copy_to(self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let size = self.header("Content-Length").and_then(|size| size.parse().ok());
        let bar = output::byte_bar(size.unwrap_or(0), "Downloading");
        let mut chunks = self.0.into_body().into_data_stream();
        while let Some(chunk) = chunks.next().await {
            let chunk = chunk.map_err(Failure::fault)?;
            take(&chunk)?;
            bar.inc(chunk.len() as u64);
        }
        Ok(())
    }

    /// Writes the body to a file, which appears only once it is whole.
    pub(crate) async fn save(self, path: &Path) -> Result<()> {
        let mut draft = crate::draft::Draft::beside(path)?;
        self.copy_to(|chunk| draft.write_all(chunk).map_err(Failure::at(path))).await?;
        draft.publish()
    }
}
