//! An admitted request, as its handler sees it.

use axum::body::Body;
use axum::http::HeaderMap;
use axum::http::request::Parts;
use bytes::Bytes;
use chartrier_archive::access::Caller;
use chartrier_archive::{Refusal, Result};
use chartrier_ports::OperationId;
use futures_util::{Stream, StreamExt};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{body, markup, messages};

const LARGEST_JSON: usize = 32 << 20;

pub(crate) struct Call {
    pub(crate) caller: Caller,
    head: Parts,
    parameters: Vec<String>,
    /// The lock only lets a call be borrowed across an `await`.
    body: std::sync::Mutex<Body>,
}

pub(crate) fn header<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    std::str::from_utf8(headers.get(name)?.as_bytes()).ok().map(str::trim)
}

pub(crate) fn accepts_octets(headers: &HeaderMap) -> bool {
    header(headers, "Accept").is_some_and(|accepted| accepted.contains("application/octet-stream"))
}

pub(crate) fn sends_json(headers: &HeaderMap) -> bool {
    header(headers, "Content-Type").is_some_and(|kind| kind.starts_with("application/json"))
}

impl Call {
    pub(crate) fn new(caller: Caller, head: Parts, parameters: Vec<String>, body: Body) -> Self {
        Self { caller, head, parameters, body: body.into() }
    }

    pub(crate) fn credential(&self) -> chartrier_archive::access::Credential {
        crate::dispatch::credential(&self.head)
    }

    /// The first parameter of the path.
    pub(crate) fn id(&self) -> &str {
        self.parameter(0)
    }

    pub(crate) fn parameter(&self, position: usize) -> &str {
        self.parameters.get(position).map_or("", String::as_str)
    }

    /// The first parameter, as the id of an operation.
    pub(crate) fn operation_id(&self) -> Result<OperationId> {
        self.id().parse().map_err(|_| Refusal::NotFound.with(messages::malformed_id(self.id())))
    }

    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        header(&self.head.headers, name)
    }

    /// A parameter of the query string.
    pub(crate) fn query(&self, name: &str) -> Option<String> {
        let pairs = self
            .head
            .uri
            .query()?
            .split('&')
            .map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        let value = pairs.into_iter().find(|(key, _)| *key == name)?.1.replace('+', " ");
        Some(percent_encoding::percent_decode_str(&value).decode_utf8_lossy().into_owned())
    }

    /// `X-Filename`, which may be percent-encoded.
    pub(crate) fn file_name(&self) -> Option<String> {
        let name = percent_encoding::percent_decode_str(self.header("X-Filename")?);
        Some(name.decode_utf8_lossy().into_owned()).filter(|name| !name.is_empty())
    }

    pub(crate) fn sends_json(&self) -> bool {
        sends_json(&self.head.headers)
    }

    /// The body, decompressed. It can be taken once.
    pub(crate) fn stream(&self) -> impl Stream<Item = Result<Bytes>> + Send + Unpin + use<> {
        let body = self.body.lock().map(|mut body| std::mem::take(&mut *body)).unwrap_or_default();
        body::decoded(body, self.header("Content-Encoding"))
    }

    pub(crate) async fn bytes(&self, limit: usize) -> Result<Bytes> {
        let (mut chunks, mut bytes) = (self.stream(), Vec::new());
        while let Some(chunk) = chunks.next().await {
            bytes.extend_from_slice(&chunk?);
            if bytes.len() > limit {
                return Err(Refusal::TooLarge.with(messages::body_too_large(limit)));
            }
        }
        Ok(bytes.into())
    }

    /// An empty body is null.
    pub(crate) async fn json(&self) -> Result<Value> {
        self.json_within(LARGEST_JSON).await
    }

    pub(crate) async fn json_within(&self, limit: usize) -> Result<Value> {
        let bytes = self.bytes(limit).await?;
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        if text.trim_ascii().is_empty() {
            return Ok(Value::Null);
        }
        let json = serde_json::from_slice(text).map_err(messages::body_not_json)?;
        if self.caller.is_strict() {
            markup::refuse_in_json(&json)?;
        }
        Ok(json)
    }

    pub(crate) async fn json_as<T: DeserializeOwned>(&self) -> Result<T> {
        serde_json::from_value(self.json().await?)
            .map_err(|error| messages::body_unexpected(error).into())
    }
}
