//! From a request to its route, through access control.

use std::sync::LazyLock;

use axum::extract::Request;
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, StatusCode};
use axum::response::Response;
use chartrier_archive::access::{Credential, Demand};
use chartrier_archive::{Archive, Refusal, Result};
use chartrier_finding::Language;
use chartrier_ports::{OperationId, Tenant};

use crate::call::{Call, header};
use crate::route::Route;
use crate::{ClientCertificate, Trusted, messages, reply, routes};

static ROUTES: LazyLock<Vec<Route>> = LazyLock::new(routes::all);

pub(crate) async fn answer(archive: Archive, request: Request) -> Response {
    let id = OperationId::generate();
    let language = header(request.headers(), "Accept-Language").map(Language::from_tag);
    let answer = dispatch(archive, request, id, language).await;
    let mut response =
        answer.unwrap_or_else(|error| reply::error(&error, language.unwrap_or(Language::En)));
    if let Ok(id) = HeaderValue::from_str(id.as_str()) {
        response.headers_mut().entry("X-Request-Id").or_insert(id);
    }
    response
}

async fn dispatch(
    archive: Archive,
    request: Request,
    id: OperationId,
    language: Option<Language>,
) -> Result<Response> {
    let (head, body) = request.into_parts();
    let (method, path) = (method_of(&head), head.uri.path().trim_end_matches('/'));
    if path.ends_with("/v1/status") {
        return Ok(reply::empty(StatusCode::NO_CONTENT));
    }
    let routes = ROUTES.iter().filter(|route| route.method == method);
    let matches = routes.filter_map(|route| Some((route, route.parameters(path)?)));
    let (route, parameters) = matches
        .min_by_key(|(_, parameters)| parameters.len())
        .ok_or_else(|| Refusal::NotFound.with(messages::unknown_route(&method, path)))?;
    let tenant = header(&head.headers, "X-Tenant-Id").and_then(|tenant| tenant.parse().ok());
    let tenant = Tenant(tenant.ok_or_else(|| Refusal::Malformed.with(messages::tenant_missing()))?);
    let mut demand = Demand::new(id, tenant, route.permission, route.need);
    demand.access_contract = header(&head.headers, "X-Access-Contract-Id").map(str::to_owned);
    demand.application = header(&head.headers, "X-Application-Id").map(str::to_owned);
    demand.language = language;
    let caller = archive.admit(credential(&head), demand).await?;
    (route.handler)(Call::new(caller, head, parameters, body)).await
}

fn method_of(head: &Parts) -> Method {
    match header(&head.headers, "X-Http-Method-Override") {
        Some("GET") if head.method == Method::POST => Method::GET,
        Some("DELETE") if head.method == Method::POST => Method::DELETE,
        _ => head.method.clone(),
    }
}

fn credential(head: &Parts) -> Credential {
    let token =
        header(&head.headers, "Authorization").and_then(|value| value.strip_prefix("Bearer "));
    match (token, head.extensions.get::<ClientCertificate>()) {
        (Some(token), _) => Credential::Token(token.trim().into()),
        (None, Some(ClientCertificate(pem))) => Credential::Certificate(pem.clone()),
        _ if head.extensions.get::<Trusted>().is_some() => Credential::Owner,
        _ => Credential::Missing,
    }
}
