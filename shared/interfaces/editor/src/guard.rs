use std::net::IpAddr;

use axum::extract::Request;
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::messages;

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// Sets the page's policy, and refuses a `POST` that a page of another site could have sent.
pub(crate) async fn protect(request: Request, next: Next) -> Response {
    let from_page =
        request.headers().get("x-requested-with").is_some_and(|sender| sender == "chartrier");
    let mut response = if request.method().is_safe() || from_page {
        next.run(request).await
    } else {
        (StatusCode::FORBIDDEN, messages::editor_foreign_request().to_string()).into_response()
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-cache"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// Refuses a host name that merely resolves to this machine, to prevent DNS rebinding.
pub(crate) async fn loopback_only(request: Request, next: Next) -> Response {
    let authority = request
        .headers()
        .get(header::HOST)
        .and_then(|host| Authority::try_from(host.as_bytes()).ok());
    let is_local = authority.is_some_and(|authority| {
        let address = authority.host().trim_matches(['[', ']']).parse::<IpAddr>();
        authority.host().eq_ignore_ascii_case("localhost")
            || address.is_ok_and(|address| address.is_loopback())
    });
    if is_local {
        next.run(request).await
    } else {
        (StatusCode::MISDIRECTED_REQUEST, messages::editor_foreign_host().to_string())
            .into_response()
    }
}
