//! OpenID Connect's code flow, with PKCE.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use chartrier_core::{Error, Refusal, Result};
use chartrier_http::{Request, Uri, fetch, header};
use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::jwk::{AlgorithmParameters, Jwk};
use jsonwebtoken::{DecodingKey, Validation};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::{Provider, ProviderReturn};
use crate::{messages, secret};

const LARGEST_ANSWER: usize = 1 << 20;

#[derive(Deserialize)]
struct Discovery {
    issuer: String,
    authorization_endpoint: String,
    token_endpoint: String,
    jwks_uri: String,
    userinfo_endpoint: Option<String>,
}

#[derive(Deserialize)]
struct Tokens {
    id_token: String,
    access_token: String,
}

#[derive(Deserialize)]
struct Keys {
    /// Untyped, so that a key of an unknown kind does not hide the others.
    keys: Vec<Value>,
}

/// `part` is the claim or the parameter that is wrong.
fn rejected(part: &str) -> Error {
    Refusal::Denied.with(messages::provider_answer_rejected(part))
}

fn encoded_digest(text: &str) -> String {
    URL_SAFE_NO_PAD.encode(Sha256::digest(text))
}

/// The state, the nonce and the verifier all derive from the one secret that the browser keeps.
fn derived(flow: &str, purpose: &str) -> String {
    encoded_digest(&format!("{purpose}:{flow}"))
}

fn form(pairs: &[(&str, &str)]) -> String {
    form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
}

/// Keys and tokens cross no network in clear.
fn is_safe(uri: &Uri) -> bool {
    let is_loopback = matches!(uri.host(), Some("127.0.0.1" | "[::1]" | "localhost"));
    uri.scheme_str() == Some("https") || uri.scheme_str() == Some("http") && is_loopback
}

/// With a body, it posts a form.
async fn ask<T: DeserializeOwned>(
    url: &str,
    authorization: Option<String>,
    body: Option<String>,
) -> Result<T> {
    let failed =
        |cause: &dyn std::fmt::Display| Refusal::Denied.with(messages::provider_failed(url, cause));
    let uri = url
        .parse::<Uri>()
        .ok()
        .filter(is_safe)
        .ok_or_else(|| Refusal::Denied.with(messages::provider_not_https(url)))?;
    let mut request = match body {
        Some(_) => {
            Request::post(uri).header(header::CONTENT_TYPE, "application/x-www-form-urlencoded")
        }
        None => Request::get(uri),
    };
    if let Some(authorization) = authorization {
        request = request.header(header::AUTHORIZATION, authorization);
    }
    let answer = fetch(
        request.header(header::ACCEPT, "application/json"),
        body.unwrap_or_default().into(),
        LARGEST_ANSWER,
    )
    .await;
    serde_json::from_slice(&answer.map_err(|cause| failed(&cause))?).map_err(|error| failed(&error))
}

impl Provider {
    async fn discover(&self) -> Result<Discovery> {
        let url = format!("{}/.well-known/openid-configuration", self.issuer.trim_end_matches('/'));
        let found: Discovery = ask(&url, None, None).await?;
        if found.issuer == self.issuer { Ok(found) } else { Err(rejected("issuer")) }
    }

    pub(super) async fn authorization_url(&self, flow: &str, redirect_uri: &str) -> Result<String> {
        let endpoint = self.discover().await?.authorization_endpoint;
        if !endpoint.parse().is_ok_and(|uri| is_safe(&uri)) {
            return Err(Refusal::Denied.with(messages::provider_not_https(endpoint)));
        }
        let query = form(&[
            ("response_type", "code"),
            ("client_id", &self.client_id),
            ("redirect_uri", redirect_uri),
            ("scope", &self.scopes),
            ("state", &derived(flow, "state")),
            ("nonce", &derived(flow, "nonce")),
            ("code_challenge", &encoded_digest(&derived(flow, "verifier"))),
            ("code_challenge_method", "S256"),
        ]);
        Ok(format!("{endpoint}{}{query}", if endpoint.contains('?') { '&' } else { '?' }))
    }

    /// What the provider vouches for about the person who came back.
    pub(super) async fn claims(&self, back: &ProviderReturn) -> Result<Value> {
        if back.flow.len() != secret::LENGTH || back.state != derived(&back.flow, "state") {
            return Err(rejected("state"));
        }
        let endpoints = self.discover().await?;
        let tokens = self.redeem(&endpoints.token_endpoint, back).await?;
        let mut claims =
            self.verify(&tokens.id_token, ask(&endpoints.jwks_uri, None, None).await?)?;
        if claims["nonce"] != derived(&back.flow, "nonce") {
            return Err(rejected("nonce"));
        }
        let is_lacking = claims[&self.groups_claim].is_null() || claims["name"].is_null();
        if let Some(url) = endpoints.userinfo_endpoint.filter(|_| is_lacking) {
            let more: serde_json::Map<_, _> =
                ask(&url, Some(format!("Bearer {}", tokens.access_token)), None).await?;
            if more.get("sub") != Some(&claims["sub"]) {
                return Err(rejected("sub"));
            }
            more.into_iter().for_each(|(key, value)| claims[key] = value);
        }
        Ok(claims)
    }

    async fn redeem(&self, endpoint: &str, back: &ProviderReturn) -> Result<Tokens> {
        let body = form(&[
            ("grant_type", "authorization_code"),
            ("code", &back.code),
            ("redirect_uri", &back.redirect_uri),
            ("client_id", &self.client_id),
            ("code_verifier", &derived(&back.flow, "verifier")),
        ]);
        let escaped =
            |text: &str| form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>();
        let basic = self.secret.as_ref().map(|secret| {
            format!(
                "Basic {}",
                STANDARD.encode(format!("{}:{}", escaped(&self.client_id), escaped(&secret.0)))
            )
        });
        ask(endpoint, basic, Some(body)).await
    }

    fn verify(&self, token: &str, Keys { keys }: Keys) -> Result<Value> {
        let header = jsonwebtoken::decode_header(token).map_err(|_| rejected("signature"))?;
        let mut validation = Validation::new(header.alg);
        validation.set_issuer(&[&self.issuer]);
        validation.set_audience(&[&self.client_id]);
        validation.set_required_spec_claims(&["iss", "aud", "exp", "sub"]);
        validation.validate_nbf = true;
        // A shared key that is published would let anyone sign.
        let is_public = |key: &Jwk| !matches!(key.algorithm, AlgorithmParameters::OctetKey(_));
        let keys = keys.into_iter().filter_map(|key| Jwk::deserialize(key).ok()).filter(is_public);
        for key in keys.filter_map(|key| DecodingKey::from_jwk(&key).ok()) {
            match jsonwebtoken::decode::<Value>(token, &key, &validation)
                .map_err(|error| error.into_kind())
            {
                Ok(token) if token.claims.get("azp").is_none_or(|it| *it == *self.client_id) => {
                    return Ok(token.claims);
                }
                Ok(_) | Err(ErrorKind::InvalidAudience) => return Err(rejected("aud")),
                Err(ErrorKind::InvalidIssuer) => return Err(rejected("iss")),
                Err(ErrorKind::ExpiredSignature) => return Err(rejected("exp")),
                Err(ErrorKind::ImmatureSignature) => return Err(rejected("nbf")),
                Err(ErrorKind::MissingRequiredClaim(claim)) => return Err(rejected(&claim)),
                Err(_) => {}
            }
        }
        Err(rejected("signature"))
    }
}
