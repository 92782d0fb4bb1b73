//! From a request to its route, through access control.

use axum::extract::Request;
use axum::http::header::{CACHE_CONTROL, X_CONTENT_TYPE_OPTIONS};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, StatusCode};
use axum::response::Response;
use chartrier_archive::access::{Caller, Credential, Demand, Need};
use chartrier_archive::{Archive, Refusal, Result};
use chartrier_finding::Language;
use chartrier_ports::{OperationId, Tenant};

use crate::call::{Call, accepts_octets, header, sends_json};
use crate::route::{Bodies, Route};
use crate::routes::ROUTES;
use crate::{ClientCertificate, Trusted, markup, messages, reply};

/// These answer even while the archive cannot be opened.
pub(crate) const STATUS_PATHS: [&str; 6] = [
    "/ingest-external/v1/status",
    "/access-external/v1/status",
    "/access-external/v2/status",
    "/admin-external/v1/status",
    "/collect-external/v1/status",
    "/chartrier/v1/status",
];
/// It is copied to logbooks and to the access log.
const LONGEST_APPLICATION_ID: usize = 1000;

pub(crate) async fn answer(archive: Archive, request: Request) -> Response {
    let id = OperationId::generate();
    let language = header(request.headers(), "Accept-Language").map(Language::from_tag);
    let answer = dispatch(archive, request, id, language).await;
    let mut response =
        answer.unwrap_or_else(|error| reply::error(&error, language.unwrap_or(Language::En)));
    let headers = response.headers_mut();
    if let Ok(id) = HeaderValue::from_str(id.as_str()) {
        headers.entry("X-Request-Id").or_insert(id);
    }
    // Answers depend on the contract and the body, which no cache looks at.
    headers.entry(CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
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
    if STATUS_PATHS.contains(&path) && matches!(method, Method::GET | Method::HEAD) {
        return Ok(reply::empty(StatusCode::NO_CONTENT));
    }
    let octets = accepts_octets(&head.headers);
    let routes =
        ROUTES.iter().filter(|route| route.method == method && (octets || !route.for_octets));
    let matches = routes.filter_map(|route| Some((route, route.parameters(path)?)));
    let (route, parameters) = matches
        .min_by_key(|(route, parameters)| (parameters.len(), !route.for_octets))
        .ok_or_else(|| Refusal::NotFound.with(messages::unknown_route(&method, path)))?;
    let caller = admit(&archive, &head, route, id, language).await?;
    if archive.config().strict {
        markup::refuse_in_headers(&head.headers)?;
    }
    (route.handler)(Call::new(caller, head, parameters, body)).await
}

async fn admit(
    archive: &Archive,
    head: &Parts,
    route: &Route,
    id: OperationId,
    language: Option<Language>,
) -> Result<Caller> {
    let named = |name| header(&head.headers, name).map(str::to_owned);
    let tenant = named("X-Tenant-Id").and_then(|tenant| tenant.parse().ok()).map(Tenant);
    // Without a tenant the credential is still checked, so that a stranger learns nothing else.
    let mut demand = match tenant.filter(|_| route.is_on_a_tenant()) {
        Some(tenant) => Demand::new(id, tenant, route.permission, route.need),
        None if route.need == Need::Nothing => {
            Demand::new(id, archive.config().admin_tenant, "", Need::Nothing)
        }
        None => Demand::new(id, archive.config().admin_tenant, "", Need::Credential),
    };
    let sent = if sends_json(&head.headers) { Bodies::Json } else { Bodies::Octets };
    let alternatives =
        route.alternatives.iter().filter(|(_, bodies)| [Bodies::Any, sent].contains(bodies));
    demand.alternatives = alternatives.map(|(permission, _)| *permission).collect();
    demand.access_contract = named("X-Access-Contract-Id");
    demand.application = named("X-Application-Id");
    demand.language = language;
    let caller = archive.admit(credential(head), demand).await?;
    if tenant.is_none() && route.is_on_a_tenant() {
        return Err(Refusal::Malformed.with(messages::tenant_missing()));
    }
    if caller.origin().application.as_ref().is_some_and(|id| id.len() > LONGEST_APPLICATION_ID) {
        let finding = messages::header_too_long("X-Application-Id", LONGEST_APPLICATION_ID);
        return Err(Refusal::Malformed.with(finding));
    }
    Ok(caller)
}

fn method_of(head: &Parts) -> Method {
    let wanted = header(&head.headers, "X-Http-Method-Override").unwrap_or_default();
    let mut allowed =
        [Method::GET, Method::DELETE].into_iter().filter(|_| head.method == Method::POST);
    allowed
        .find(|method| wanted.eq_ignore_ascii_case(method.as_str()))
        .unwrap_or(head.method.clone())
}

pub(crate) fn credential(head: &Parts) -> Credential {
    let authorization =
        header(&head.headers, "Authorization").and_then(|value| value.split_once(' '));
    let token = authorization.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("Bearer"));
    match (token, head.extensions.get::<ClientCertificate>()) {
        (Some((_, token)), _) => Credential::Token(token.trim().into()),
        (None, Some(ClientCertificate(pem))) => Credential::Certificate(pem.clone()),
        _ if head.extensions.get::<Trusted>().is_some() => Credential::Owner,
        _ => Credential::Missing,
    }
}
