//! Asks a timestamp authority, over HTTP or HTTPS.

use std::error::Error;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use chartrier_finding::Finding;
use der::Encode;
use der::asn1::Int;
use http_body_util::{BodyExt, Full, Limited};
use hyper::{Request, Uri, header};
use hyper_rustls::HttpsConnectorBuilder;
use hyper_util::client::legacy::Client;
use hyper_util::rt::TokioExecutor;
use ring::rand::SystemRandom;
use rustls::{ClientConfig, RootCertStore};

use crate::protocol::{Imprint, Request as Query, positive};
use crate::token::LARGEST_RESPONSE;
use crate::{Token, messages};

const TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Clone, Debug)]
pub struct Authority(Uri);

#[derive(Debug)]
pub enum AuthorityError {
    /// A transient failure: the authority may answer later.
    Unreachable(String),
    /// The answer is not a timestamp of the imprint.
    Unusable(Finding),
}

impl From<Finding> for AuthorityError {
    fn from(finding: Finding) -> Self {
        Self::Unusable(finding)
    }
}

/// A random nonce, and a request that holds it.
fn new_query(imprint: &[u8]) -> Option<(Int, Vec<u8>)> {
    let random_bytes = ring::rand::generate::<[u8; 12]>(&SystemRandom::new()).ok()?.expose();
    let (imprint, nonce) =
        (Imprint::of_sha512(imprint).ok()?, Int::new(&positive(&random_bytes)).ok()?);
    let query = Query { version: 1, imprint, nonce, wants_certificate: true };
    let bytes = query.to_der().ok()?;
    Some((query.nonce, bytes))
}

impl Authority {
    pub fn new(url: &str) -> Result<Self, Finding> {
        let is_web = |uri: &Uri| matches!(uri.scheme_str(), Some("http" | "https"));
        url.parse().ok().filter(is_web).map(Self).ok_or_else(|| messages::authority_address(url))
    }

    /// Its host, which unlike its address holds no secret.
    pub fn host(&self) -> &str {
        self.0.host().unwrap_or_default()
    }

    pub async fn stamp(&self, imprint: &[u8]) -> Result<Token, AuthorityError> {
        let (nonce, query) = new_query(imprint).ok_or_else(messages::seal_key_unusable)?;
        let answer = tokio::time::timeout(TIMEOUT, self.post(query)).await;
        let response = answer.unwrap_or_else(|late| Err(late.into())).map_err(|error| {
            let causes = std::iter::successors(Some(&*error as &dyn Error), |e| (*e).source());
            let cause = causes.last().map(ToString::to_string).unwrap_or_default();
            AuthorityError::Unreachable(format!("the timestamp authority {}: {cause}", self.host()))
        })?;
        let token = Token::read(&response)?;
        if token.imprint != imprint || token.nonce != Some(nonce) {
            return Err(messages::token_for_another_request().into());
        }
        Ok(token)
    }

    async fn post(&self, query: Vec<u8>) -> Result<Bytes, Box<dyn Error + Send + Sync>> {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
        #[expect(
            deprecated,
            reason = "ring lacks post-quantum key exchange, and a digest is no secret"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = ClientConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()?
            .with_root_certificates(roots)
            .with_no_client_auth();
        let connector = HttpsConnectorBuilder::new().with_tls_config(tls).https_or_http();
        let client = Client::builder(TokioExecutor::new()).build(connector.enable_http1().build());
        let request = Request::post(&self.0)
            .header(header::CONTENT_TYPE, "application/timestamp-query")
            .body(Full::new(Bytes::from(query)))?;
        let response = client.request(request).await?;
        if !response.status().is_success() {
            return Err(format!("it answered {}", response.status()).into());
        }
        Ok(Limited::new(response.into_body(), LARGEST_RESPONSE).collect().await?.to_bytes())
    }
}
