//! Calls of the REST routes, in this process and with the visitor's session. The pages have no other
//! way to the archive, so they can show and do nothing that the API would refuse.

use axum::body::{Body, to_bytes};
use axum::http::request::Builder;
use axum::http::{Method, Request, header};
use axum::response::Response;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tower::ServiceExt;

use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::visit::{self, Visit};

pub(crate) const ACCESS: &str = "/access-external/v1";
pub(crate) const ADMIN: &str = "/admin-external/v1";
pub(crate) const INGEST: &str = "/ingest-external/v1";
pub(crate) const OWN: &str = "/chartrier/v1";
pub(crate) const JSON: &str = "application/json";
pub(crate) const OCTETS: &str = "application/octet-stream";

const MAX_ANSWER_BYTES: usize = 256 << 20;
const RELAYED: [&str; 7] = [
    "content-type",
    "content-length",
    "content-encoding",
    "range",
    "x-filename",
    "x-context-id",
    "x-action",
];

/// What a search found.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) total: u64,
    pub(crate) results: Vec<Value>,
    facets: Vec<Value>,
    /// The words that were searched for, if those that were typed find nothing.
    pub(crate) corrected: Option<String>,
}

impl Found {
    fn of(mut envelope: Value) -> Self {
        let total = envelope["$hits"].number("total");
        let corrected = envelope["$context"]["$corrected"].as_str().map(String::from);
        let mut list = |key| match envelope.get_mut(key).map(Value::take) {
            Some(Value::Array(items)) => items,
            _ => Vec::new(),
        };
        Self { total, results: list("$results"), facets: list("$facetResults"), corrected }
    }

    /// The values of a facet that some result has, with their counts.
    pub(crate) fn buckets(&self, facet: &str) -> Vec<(&str, u64)> {
        let named = self.facets.iter().filter(|result| result.text("name") == facet);
        let buckets = named.flat_map(|result| result.list("buckets"));
        let counted = buckets.map(|bucket| (bucket.text("value"), bucket.number("count")));
        counted.filter(|(_, count)| *count > 0).collect()
    }

    pub(crate) fn count(&self, facet: &str, value: &str) -> u64 {
        self.buckets(facet).iter().find(|bucket| bucket.0 == value).map_or(0, |bucket| bucket.1)
    }

    pub(crate) fn first(self) -> Result<Value> {
        self.results.into_iter().next().ok_or_else(Failure::not_found)
    }
}

impl Visit {
    pub(crate) fn request(&self, method: Method, path: &str) -> Builder {
        let credentials = &self.credentials;
        let bearer =
            (!credentials.token.is_empty()).then(|| format!("Bearer {}", credentials.token));
        let headers = [
            ("authorization", bearer.as_deref().unwrap_or_default()),
            ("x-tenant-id", &credentials.tenant),
            ("x-access-contract-id", &credentials.contract),
            ("accept-language", self.language.tag()),
        ];
        let given = headers.into_iter().filter(|(_, value)| !value.is_empty());
        let request = self.certificate.iter().cloned().fold(Request::builder(), Builder::extension);
        given.fold(request.method(method).uri(path), |request, (name, value)| {
            request.header(name, value)
        })
    }

    /// The answer, unless it is a refusal or a fault.
    pub(crate) async fn call(&self, request: Builder, body: impl Into<Body>) -> Result<Response> {
        let request = request.body(body.into()).map_err(Failure::malformed)?;
        let Ok(response) = self.api.clone().oneshot(request).await;
        let status = response.status();
        if status.is_client_error() || status.is_server_error() {
            return Err(Failure::of_answer(status, &read(response).await.unwrap_or_default()));
        }
        Ok(response)
    }

    pub(crate) async fn send(&self, method: Method, path: &str, body: &Value) -> Result<Response> {
        let request = self.request(method, path).header(header::ACCEPT, JSON);
        self.call(request.header(header::CONTENT_TYPE, JSON), body.to_string()).await
    }

    pub(crate) async fn get<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        let request = self.request(Method::GET, path).header(header::ACCEPT, JSON);
        read(self.call(request, ()).await?).await
    }

    pub(crate) async fn ask<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &str,
        body: &Value,
    ) -> Result<T> {
        read(self.send(method, path, body).await?).await
    }

    /// What a route without a body lists.
    pub(crate) async fn list(&self, path: &str) -> Result<Found> {
        self.get(path).await.map(Found::of)
    }

    pub(crate) async fn find(&self, path: &str, query: Value) -> Result<Found> {
        read(self.send(Method::GET, path, &query).await?).await.map(Found::of)
    }

    pub(crate) async fn find_units(&self, query: Value) -> Result<Found> {
        self.find(&format!("{ACCESS}/units"), query).await
    }

    /// One record, whole.
    pub(crate) async fn one(&self, path: &str) -> Result<Value> {
        self.find(path, serde_json::json!({"$projection": {}})).await?.first()
    }

    /// Starts an operation, and sends the browser to its page.
    pub(crate) async fn start(&self, path: &str, body: &Value) -> Result<Response> {
        let started = self.send(Method::POST, path, body).await?;
        Ok(self.redirect(&format!("/operations/{}", operation(&started))))
    }

    /// Hands a request's body on as it arrives, with the headers that describe it.
    pub(crate) async fn relay(
        &self,
        method: Method,
        path: &str,
        request: Request<Body>,
    ) -> Result<Response> {
        let (head, body) = request.into_parts();
        let described = head.headers.iter().filter(|(name, _)| RELAYED.contains(&name.as_str()));
        let request = described
            .fold(self.request(method, path), |request, (name, value)| request.header(name, value));
        self.call(request, body).await
    }

    pub(crate) async fn octets(&self, path: &str) -> Result<Response> {
        self.call(self.request(Method::GET, path).header(header::ACCEPT, OCTETS), ()).await
    }
}

/// The id of the operation that a request started.
pub(crate) fn operation(response: &Response) -> String {
    visit::text(response.headers(), "x-request-id").into()
}

pub(crate) async fn read<T: DeserializeOwned>(response: Response) -> Result<T> {
    serde_json::from_slice(&bytes(response).await?).map_err(Failure::fault)
}

pub(crate) async fn bytes(response: Response) -> Result<axum::body::Bytes> {
    to_bytes(response.into_body(), MAX_ANSWER_BYTES).await.map_err(Failure::fault)
}
