//! The context of a request: the visitor, the language and the base address.

use std::sync::Arc;

use axum::Router;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, header};
use axum::response::{IntoResponse, Redirect, Response};
use chartrier_api::ClientCertificate;
use chartrier_archive::people::Site;
use chartrier_finding::Language;
use serde_json::Value;

use crate::failure::Failure;
use crate::params::Params;

pub(crate) const SESSION_COOKIE: &str = "chartrier-session";
pub(crate) const LANGUAGE_COOKIE: &str = "chartrier-language";
pub(crate) const IDS_COOKIE: &str = "chartrier-ids";
/// The parameter by which a form says which tenant its page showed.
pub(crate) const SHOWN_TENANT: &str = "shown-tenant";

/// The same words in English and in French.
pub(crate) type Words = [&'static str; 2];

/// What each call of the REST routes carries. In the cookie, `token` is a session and nothing else.
#[derive(Clone, Default)]
pub(crate) struct Credentials {
    pub(crate) token: String,
    pub(crate) tenant: String,
    pub(crate) contract: String,
}

impl Credentials {
    fn of_cookie(cookie: &str) -> Self {
        let params = Params::parse(cookie.as_bytes());
        let [token, tenant, contract] =
            ["session", "tenant", "contract"].map(|name| params.get(name).to_owned());
        Self { token, tenant, contract }
    }

    pub(crate) fn to_cookie(&self) -> String {
        let params = Params::default().with("session", &self.token).with("tenant", &self.tenant);
        params.with("contract", &self.contract).to_string()
    }
}

#[derive(Clone)]
pub(crate) struct Visit {
    pub(crate) api: Router,
    pub(crate) language: Language,
    pub(crate) credentials: Credentials,
    pub(crate) certificate: Option<ClientCertificate>,
    /// What the API says of the session; null without one.
    pub(crate) session: Arc<Value>,
    pub(crate) site: Arc<Site>,
    /// Whether the visitor has asked to see the ids of units and operations.
    pub(crate) shows_ids: bool,
    has_chosen_language: bool,
    host: String,
    /// The path, without the prefix.
    pub(crate) path: String,
    pub(crate) query: Params,
    prefix: String,
    secure: bool,
}

impl Visit {
    pub(crate) fn new(api: Router, request: &Parts) -> Self {
        let headers = &request.headers;
        let language = cookie(headers, LANGUAGE_COOKIE).unwrap_or(text(headers, "accept-language"));
        let prefix = text(headers, "x-forwarded-prefix").trim_end_matches('/');
        Self {
            api,
            language: Language::from_tag(language),
            credentials: cookie(headers, SESSION_COOKIE)
                .map(Credentials::of_cookie)
                .unwrap_or_default(),
            certificate: request.extensions.get().cloned(),
            session: Arc::default(),
            site: Arc::default(),
            shows_ids: cookie(headers, IDS_COOKIE) == Some("yes"),
            has_chosen_language: cookie(headers, LANGUAGE_COOKIE).is_some(),
            host: text(headers, "host").into(),
            path: request.uri.path().into(),
            query: Params::parse(request.uri.query().unwrap_or_default().as_bytes()),
            prefix: if is_local(prefix) && !prefix.contains(';') { prefix } else { "" }.into(),
            secure: text(headers, "x-forwarded-proto") == "https"
                || text(headers, "origin").starts_with("https:"),
        }
    }

    /// The archive's language prevails over the browser's, and the visitor's choice over both.
    pub(crate) fn set_site(&mut self, site: Site) {
        if let Some(settings) = site.settings.as_ref().filter(|_| !self.has_chosen_language) {
            self.language = settings.language;
        }
        self.site = site.into();
    }

    pub(crate) fn site_name(&self) -> &str {
        self.site.settings.as_ref().map_or("Chartrier", |settings| &settings.name)
    }

    /// For an address that leaves the browser, as in an invitation.
    pub(crate) fn absolute(&self, path: &str) -> String {
        format!("{}://{}{}", if self.secure { "https" } else { "http" }, self.host, self.url(path))
    }

    pub(crate) fn with_credentials(&self, credentials: Credentials) -> Self {
        Self { credentials, ..self.clone() }
    }

    pub(crate) fn is_signed_in(&self) -> bool {
        !self.session.is_null()
    }

    pub(crate) fn say<T>(&self, english: T, french: T) -> T {
        self.language.pick(english, french)
    }

    pub(crate) fn words(&self, [english, french]: Words) -> &'static str {
        self.say(english, french)
    }

    /// The address that the browser must use for a path of the application.
    pub(crate) fn url(&self, path: &str) -> String {
        format!("{}{path}", self.prefix)
    }

    pub(crate) fn link(&self, path: &str, params: &Params) -> String {
        self.url(&params.after(path))
    }

    /// The address of one record of a collection.
    pub(crate) fn item(&self, collection: &str, id: &str) -> String {
        self.url(&format!("{collection}/{}", crate::params::segment(id)))
    }

    /// Where a form posts. It names the tenant, as another tab may since have chosen another one.
    pub(crate) fn action(&self, path: &str) -> String {
        self.link(path, &Params::default().with(SHOWN_TENANT, &self.credentials.tenant))
    }

    /// This page's own path and query.
    pub(crate) fn here(&self) -> String {
        self.query.after(&self.path)
    }

    /// Sends the browser to a path of the application, and never elsewhere.
    pub(crate) fn redirect(&self, path: &str) -> Response {
        Redirect::to(&self.url(if is_local(path) { path } else { "/" })).into_response()
    }

    /// Sets a cookie that scripts cannot read, for so many seconds or until the browser closes.
    pub(crate) fn set_cookie(
        &self,
        mut response: Response,
        (name, value): (&str, &str),
        seconds: Option<u32>,
    ) -> Response {
        let path = if self.prefix.is_empty() { "/" } else { &self.prefix };
        let age = seconds.map(|seconds| format!("; Max-Age={seconds}")).unwrap_or_default();
        let secure = if self.secure { "; Secure" } else { "" };
        let cookie = format!("{name}={value}; Path={path}; HttpOnly; SameSite=Lax{age}{secure}");
        if let Ok(cookie) = HeaderValue::try_from(cookie) {
            response.headers_mut().append(header::SET_COOKIE, cookie);
        }
        response
    }
}

impl<S: Sync> FromRequestParts<S> for Visit {
    type Rejection = Failure;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, Failure> {
        request.extensions.get().cloned().ok_or(Failure::SignedOut)
    }
}

/// A header's value, or nothing.
pub(crate) fn text<'a>(headers: &'a HeaderMap, name: &str) -> &'a str {
    headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default()
}

pub(crate) fn cookie<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let lines = headers.get_all(header::COOKIE).iter().filter_map(|line| line.to_str().ok());
    let mut pairs = lines.flat_map(|line| line.split(';'));
    pairs.find_map(|pair| pair.trim().strip_prefix(name)?.strip_prefix('='))
}

/// Whether a browser would take it for a path of this site.
fn is_local(path: &str) -> bool {
    path.starts_with('/')
        && !path.starts_with("//")
        && path.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\')
}
