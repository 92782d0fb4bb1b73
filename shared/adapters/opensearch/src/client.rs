//! Sends requests, retries them, and classifies failures as transient or permanent.

use std::fmt::Display;
use std::time::Duration;

use bytes::Bytes;
use chartrier_ports::{Fault, Service};
use opensearch::auth::Credentials;
use opensearch::http::headers::{CONTENT_TYPE, HeaderMap, HeaderValue};
use opensearch::http::transport::{SingleNodeConnectionPool, Transport, TransportBuilder};
use opensearch::http::{Method, Url};
use serde_json::Value;

pub(crate) const ATTEMPTS: u32 = 4;
const FIRST_PAUSE_MILLISECONDS: u64 = 100;
const TIMEOUT: Duration = Duration::from_secs(60);
const QUOTED_CHARACTERS: usize = 600;

pub(crate) struct Client {
    transport: Transport,
    url: Url,
}

pub(crate) fn permanent(cause: impl Display) -> Fault {
    Fault::permanent(Service::Index, cause)
}

pub(crate) fn transient(cause: impl Display) -> Fault {
    Fault::transient(Service::Index, cause)
}

pub(crate) fn malformed(part: &str) -> Fault {
    permanent(format!("OpenSearch's answer has no valid {part}"))
}

/// Refusals that pass. Amazon's service throttles with a 403, and blocks writes with one while
/// memory or disk is short. A missing index is created by the next write.
const TRANSIENT_REASONS: [&str; 3] =
    ["Request throttled", "cluster_block_exception", "index_not_found_exception"];

/// Throttling and server errors are transient.
pub(crate) fn refusal(status: u64, reason: &str) -> Fault {
    let reason: String = reason.chars().take(QUOTED_CHARACTERS).collect();
    let cause = format!("OpenSearch answered {status}: {reason}");
    let passes = TRANSIENT_REASONS.iter().any(|known| reason.contains(known));
    if passes || matches!(status, 408 | 429 | 500..) { transient(cause) } else { permanent(cause) }
}

/// An answer of 200 may still leave out some shards.
pub(crate) fn check_complete(answer: &Value) -> Result<(), Fault> {
    if answer["timed_out"] == true || answer["_shards"]["failed"].as_u64() > Some(0) {
        return Err(refusal(503, &format!("some shards did not answer: {}", answer["_shards"])));
    }
    Ok(())
}

/// Waits twice as long after each attempt, counted from 1.
pub(crate) async fn pause(attempt: u32) {
    let least = FIRST_PAUSE_MILLISECONDS << (attempt - 1);
    tokio::time::sleep(Duration::from_millis(fastrand::u64(least..2 * least))).await;
}

impl Client {
    pub(crate) fn new(url: &str, credentials: Option<Credentials>) -> Result<Self, Fault> {
        let url = Url::parse(url).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url =
            url.ok_or_else(|| permanent("OpenSearch's address is not an http or https URL"))?;
        // This fails only if the process has a provider already, which does as well.
        #[cfg(feature = "sigv4")]
        #[allow(deprecated, reason = "ring lacks post-quantum key exchange, as for the AWS SDK")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let mut builder = TransportBuilder::new(SingleNodeConnectionPool::new(url.clone()));
        if let Some(credentials) = credentials {
            builder = builder.auth(credentials);
        }
        Ok(Self { transport: builder.timeout(TIMEOUT).build().map_err(permanent)?, url })
    }

    #[cfg(feature = "sigv4")]
    pub(crate) fn url(&self) -> &str {
        self.url.as_str()
    }

    pub(crate) async fn json(
        &self,
        method: Method,
        path: &str,
        body: Option<&Value>,
    ) -> Result<Value, Fault> {
        self.send(method, path, "application/json", body.map(|body| body.to_string().into())).await
    }

    /// Every request of this crate is idempotent.
    pub(crate) async fn send(
        &self,
        method: Method,
        path: &str,
        media: &'static str,
        body: Option<Bytes>,
    ) -> Result<Value, Fault> {
        let headers = HeaderMap::from_iter([(CONTENT_TYPE, HeaderValue::from_static(media))]);
        for attempt in 1..ATTEMPTS {
            match self.attempt(method, path, headers.clone(), body.clone()).await {
                Err(fault) if fault.is_transient() => pause(attempt).await,
                outcome => return outcome,
            }
        }
        self.attempt(method, path, headers, body).await
    }

    async fn attempt(
        &self,
        method: Method,
        path: &str,
        headers: HeaderMap,
        body: Option<Bytes>,
    ) -> Result<Value, Fault> {
        let unreachable = |error: opensearch::Error| {
            let causes =
                std::iter::successors(Some(&error as &dyn std::error::Error), |e| e.source());
            let cause = causes.last().map(ToString::to_string).unwrap_or_default();
            transient(format!(
                "no answer from {}: {cause}",
                self.url.origin().ascii_serialization()
            ))
        };
        let response = self.transport.send(method, path, headers, None::<&()>, body, None).await;
        let response = response.map_err(unreachable)?;
        let status = response.status_code();
        let bytes = response.bytes().await.map_err(unreachable)?;
        if !status.is_success() {
            return Err(refusal(status.as_u16().into(), &String::from_utf8_lossy(&bytes)));
        }
        serde_json::from_slice(&bytes).map_err(|_| malformed("JSON"))
    }
}
