//! The middleware of every page: it reads the session, refuses cross-site requests and sets the
//! content security policy.

use axum::Router;
use axum::extract::{Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use serde_json::Value;

use crate::failure::{Failure, Result};

use crate::messages;
use crate::rest::OWN;
use crate::visit::{SHOWN_TENANT, Visit, text};

pub(crate) async fn page_middleware(
    State(api): State<Router>,
    request: Request,
    next: Next,
) -> Response {
    let (mut head, body) = request.into_parts();
    let mut visit = Visit::new(api, &head);
    let identified =
        if visit.path.starts_with("/assets/") { Ok(()) } else { visit.identify().await };
    let from_script = head.headers.contains_key("x-requested-with");
    let is_read = head.method.is_safe();
    let mut response = match identified.and_then(|()| admit(&head, &visit)) {
        Ok(()) => {
            head.extensions.insert(visit.clone());
            next.run(Request::from_parts(head, body)).await
        }
        Err(failure) => failure.into_response(),
    };
    if let Some(failure) = response.extensions_mut().remove::<Failure>() {
        response = match failure {
            _ if visit.path.starts_with(crate::demo::PREFIX) => failure.into_json(&visit),
            _ if from_script => failure.into_fragment(&visit),
            Failure::SignedOut if !is_read => visit.redirect("/sign-in"),
            _ => {
                let follows_a_form = !is_read || failure.status() == StatusCode::BAD_REQUEST;
                failure.into_page(&visit, follows_a_form)
            }
        };
    }
    let headers = response.headers_mut();
    headers.entry(header::CONTENT_SECURITY_POLICY).or_insert_with(|| policy(""));
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("same-origin"));
    response
}

pub(crate) async fn require_sign_in(visit: Visit, request: Request, next: Next) -> Result {
    match visit.is_signed_in() {
        true => Ok(next.run(request).await),
        false => Err(Failure::SignedOut),
    }
}

fn admit(request: &Parts, visit: &Visit) -> Result<()> {
    if request.method.is_safe() {
        return Ok(());
    }
    if !is_from_this_site(request) {
        return Err(Failure::Refused(StatusCode::FORBIDDEN, vec![messages::web_foreign_request()]));
    }
    match visit.query.given(SHOWN_TENANT) {
        Some(shown) if visit.is_signed_in() && shown != visit.credentials.tenant => {
            let finding = messages::web_tenant_changed(shown, &visit.credentials.tenant);
            Err(Failure::Refused(StatusCode::CONFLICT, vec![finding]))
        }
        _ => Ok(()),
    }
}

/// Browsers say where a request comes from, and a page cannot forge that. A request that says
/// nothing comes from a program, which has no visitor's cookie to borrow.
fn is_from_this_site(request: &Parts) -> bool {
    let header = |name| text(&request.headers, name);
    match (header("sec-fetch-site"), header("origin")) {
        ("", "") => true,
        ("", origin) => origin.split_once("://").is_some_and(|(_, host)| host == header("host")),
        (site, _) => site == "same-origin" || site == "none",
    }
}

fn policy(store: &str) -> HeaderValue {
    let policy = format!(
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' {store}; \
         connect-src 'self' {store}; frame-src 'self' {store}; form-action 'self'; \
         base-uri 'none'; frame-ancestors 'none'"
    );
    HeaderValue::try_from(policy).unwrap_or(HeaderValue::from_static("default-src 'none'"))
}

/// Lets a page send files to the store and show files from it, where the store has its own address.
pub(crate) async fn open_to_store(visit: &Visit, mut page: Response) -> Response {
    if let Some(origin) = store_origin(visit).await {
        page.headers_mut().insert(header::CONTENT_SECURITY_POLICY, policy(&origin));
    }
    page
}

/// Separated by a space, as uploads and objects are in different buckets.
pub(crate) async fn store_origin(visit: &Visit) -> Option<String> {
    let store: Value = visit.get(&format!("{OWN}/uploads/origin")).await.ok()?;
    Some(format!("{} {}", store["origin"].as_str()?, store["objects"].as_str()?))
}
