//! This crate sends one small request over HTTP or HTTPS, as to a timestamp authority or an identity
//! provider. It trusts the system's certificates and follows no redirection.

use std::error::Error;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use http_body_util::{BodyExt, Full, Limited};
use hyper::http::request::Builder;
use hyper_rustls::HttpsConnectorBuilder;
use hyper_util::client::legacy::Client;
use hyper_util::rt::TokioExecutor;
use rustls::{ClientConfig, RootCertStore};

pub use hyper::{Request, Uri, header};

const TIMEOUT: Duration = Duration::from_secs(30);

/// The body of a successful answer of at most `largest` bytes, or else the cause in words.
pub async fn fetch(request: Builder, body: Vec<u8>, largest: usize) -> Result<Bytes, String> {
    let answer = tokio::time::timeout(TIMEOUT, send(request, body, largest)).await;
    answer.unwrap_or_else(|late| Err(late.into())).map_err(|error| {
        let causes = std::iter::successors(Some(&*error as &dyn Error), |e| (*e).source());
        causes.last().map(ToString::to_string).unwrap_or_default()
    })
}

async fn send(
    request: Builder,
    body: Vec<u8>,
    largest: usize,
) -> Result<Bytes, Box<dyn Error + Send + Sync>> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    #[expect(
        deprecated,
        reason = "ring lacks post-quantum key exchange, but is far quicker to build"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()?
        .with_root_certificates(roots)
        .with_no_client_auth();
    let connector = HttpsConnectorBuilder::new().with_tls_config(tls).https_or_http();
    let client = Client::builder(TokioExecutor::new()).build(connector.enable_http1().build());
    let response = client.request(request.body(Full::new(Bytes::from(body)))?).await?;
    if !response.status().is_success() {
        return Err(format!("it answered {}", response.status()).into());
    }
    Ok(Limited::new(response.into_body(), largest).collect().await?.to_bytes())
}
