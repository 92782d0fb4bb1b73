//! Files that leave the archive through a browser. None of them may run as a page of this site.

use axum::http::{HeaderName, HeaderValue, header};
use axum::response::Response;

use crate::params::segment;
use crate::rest::OCTETS;

const SANDBOX: &str = "sandbox; default-src 'none'; frame-ancestors 'self'";

pub(crate) fn attachment(response: Response, name: &str) -> Response {
    present(response, "attachment", name, OCTETS)
}

/// For the browser to show, as this type whatever the bytes look like.
pub(crate) fn inline(response: Response, name: &str, media_type: &str) -> Response {
    present(response, "inline", name, media_type)
}

fn present(mut response: Response, disposition: &str, name: &str, media_type: &str) -> Response {
    let disposition = format!("{disposition}; filename*=UTF-8''{}", segment(name));
    let headers: [(HeaderName, &str); 3] = [
        (header::CONTENT_DISPOSITION, &disposition),
        (header::CONTENT_TYPE, media_type),
        (header::CONTENT_SECURITY_POLICY, SANDBOX),
    ];
    for (name, value) in headers {
        if let Ok(value) = HeaderValue::try_from(value) {
            response.headers_mut().insert(name, value);
        }
    }
    response
}
