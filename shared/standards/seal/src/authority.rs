//! Asks a timestamp authority, over HTTP or HTTPS.

use chartrier_finding::Finding;
use chartrier_http::{Request, Uri, fetch, header};
use der::Encode;
use der::asn1::Int;
use ring::rand::SystemRandom;

use crate::protocol::{Imprint, Request as Query, positive};
use crate::token::LARGEST_RESPONSE;
use crate::{Token, messages};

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
        let request =
            Request::post(&self.0).header(header::CONTENT_TYPE, "application/timestamp-query");
        let response = fetch(request, query, LARGEST_RESPONSE).await.map_err(|cause| {
            AuthorityError::Unreachable(format!("the timestamp authority {}: {cause}", self.host()))
        })?;
        let token = Token::read(&response)?;
        if token.imprint != imprint || token.nonce != Some(nonce) {
            return Err(messages::token_for_another_request().into());
        }
        Ok(token)
    }
}
