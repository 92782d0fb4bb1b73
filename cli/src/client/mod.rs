//! Calls the REST routes, in this process or over the network, so that each command is written
//! once.

mod network;
mod response;

use std::time::Duration;

use axum::Router;
use axum::body::Body;
use axum::http::request::Builder;
use axum::http::{Method, Request, StatusCode, header};
use chartrier_archive::Archive;
use chartrier_finding::Language;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;
use tower::ServiceExt;

use crate::failure::{Failure, Result};
use crate::session::Session;
pub(crate) use network::Network;
pub(crate) use response::Response;

const FIRST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(250);

pub(crate) struct Client {
    target: Target,
    tenant: u32,
    access_contract: Option<String>,
    language: Language,
}

enum Target {
    Local(Router),
    Remote { network: Box<Network>, url: String, token: String },
}

/// Makes text safe as one segment of a path, or as a header's value.
pub(crate) fn escaped(text: &str) -> String {
    const UNSAFE: &percent_encoding::AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    utf8_percent_encode(text, UNSAFE).to_string()
}

/// Sleeps for longer at each call, as a backoff.
pub(crate) async fn pause(last: &mut Duration) {
    *last = (*last * 5 / 4).clamp(FIRST_PAUSE, LONGEST_PAUSE);
    tokio::time::sleep(*last).await;
}

impl Client {
    pub(crate) fn local(session: &Session, archive: &Archive) -> Self {
        Self::new(session, Target::Local(chartrier_api::router(archive.clone())))
    }

    pub(crate) fn remote(session: &Session, url: &str) -> Result<Self> {
        if !url.starts_with("http://") && !url.starts_with("https://") {
            return Err(Failure::Usage(format!(
                "--url must start with http:// or https://, unlike {url}"
            )));
        }
        let token = std::env::var("CHARTRIER_TOKEN")
            .map_err(|_| Failure::Usage("--url needs a token in CHARTRIER_TOKEN".into()))?;
        let (url, token) = (url.trim_end_matches('/').into(), token.trim().into());
        Ok(Self::new(session, Target::Remote { network: Network::new()?.into(), url, token }))
    }

    fn new(session: &Session, target: Target) -> Self {
        Self {
            target,
            tenant: session.tenant,
            access_contract: session.access_contract.clone(),
            language: session.language(),
        }
    }

    /// The same client on another tenant.
    #[must_use]
    pub(crate) fn on_tenant(self, tenant: u32) -> Self {
        Self { tenant, ..self }
    }

    pub(crate) fn network(&self) -> Option<&Network> {
        match &self.target {
            Target::Remote { network, .. } => Some(network),
            Target::Local(_) => None,
        }
    }

    pub(crate) fn address(&self, path: &str) -> String {
        match &self.target {
            Target::Remote { url, .. } => format!("{url}{path}"),
            Target::Local(_) => path.into(),
        }
    }

    /// A request with the tenant, the contract and the credential, to be given to [`Client::send`].
    pub(crate) fn request(&self, method: Method, path: &str) -> Builder {
        let mut request = Request::builder()
            .method(method)
            .uri(self.address(path))
            .header("X-Tenant-Id", self.tenant)
            .header(header::ACCEPT_LANGUAGE, self.language.tag());
        if let Some(contract) = &self.access_contract {
            request = request.header("X-Access-Contract-Id", contract);
        }
        match &self.target {
            Target::Local(_) => request.extension(chartrier_api::Trusted),
            Target::Remote { token, .. } => {
                request.header(header::AUTHORIZATION, format!("Bearer {token}"))
            }
        }
    }

    /// Follows a redirection to the store, and turns an error status into a failure.
    pub(crate) async fn send(&self, request: Builder, body: impl Into<Body>) -> Result<Response> {
        let request = request
            .body(body.into())
            .map_err(|error| Failure::Usage(format!("cannot make the request: {error}")))?;
        let response = match &self.target {
            Target::Local(router) => {
                router.clone().oneshot(request).await.map_err(Failure::fault)?
            }
            Target::Remote { network, .. } => network.follow(network.send(request).await?).await?,
        };
        Response(response).checked().await
    }

    pub(crate) async fn send_json(
        &self,
        method: Method,
        path: &str,
        body: &Value,
    ) -> Result<Response> {
        // Gateways drop the body of a GET.
        let request = match method {
            Method::GET => self.request(Method::POST, path).header("X-Http-Method-Override", "GET"),
            method => self.request(method, path),
        };
        let json = "application/json";
        self.send(
            request.header(header::CONTENT_TYPE, json).header(header::ACCEPT, json),
            body.to_string(),
        )
        .await
    }

    /// Sends JSON and reads JSON.
    pub(crate) async fn call(&self, method: Method, path: &str, body: &Value) -> Result<Value> {
        self.send_json(method, path, body).await?.json().await
    }

    /// Asks for a file, to be read from the response.
    pub(crate) async fn download(&self, path: &str) -> Result<Response> {
        let request =
            self.request(Method::GET, path).header(header::ACCEPT, "application/octet-stream");
        self.send(request, Body::empty()).await
    }

    /// Waits until an operation ends or pauses, and returns its status, such as `OK`.
    pub(crate) async fn wait(&self, operation: &str) -> Result<String> {
        let (path, mut waited) =
            (format!("/admin-external/v1/operations/{}", escaped(operation)), Duration::ZERO);
        loop {
            let response = self.send(self.request(Method::HEAD, &path), Body::empty()).await?;
            if response.0.status() == StatusCode::NO_CONTENT {
                return Err(Failure::Fault(format!(
                    "the archive does not know the operation {operation}"
                )));
            }
            if response.header("X-Global-Execution-State") != Some("RUNNING") {
                return Ok(response
                    .header("X-Global-Execution-Status")
                    .unwrap_or("UNKNOWN")
                    .into());
            }
            pause(&mut waited).await;
        }
    }
}
