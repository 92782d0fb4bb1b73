//! This crate serves the REST routes: Vitam's external API, and Chartrier's own under
//! `/chartrier/v1`. One table of routes drives dispatch, access control and the OpenAPI document.

mod body;
mod call;
mod dispatch;
mod file;
mod markup;
mod messages;
mod multipart;
mod openapi;
mod reply;
mod route;
mod routes;
mod shapes;
mod slashes;

use axum::Router;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chartrier_archive::Archive;

#[doc(hidden)]
pub use slashes::restore_slashes;

/// A request extension: the request comes from the process that holds the archive's data.
#[derive(Clone, Copy, Debug)]
pub struct Trusted;

/// A request extension: the certificate, in PEM, that the client has proved to be its own.
#[derive(Clone, Debug)]
pub struct ClientCertificate(pub String);

impl ClientCertificate {
    pub fn from_der(der: &[u8]) -> Self {
        let body = STANDARD.encode(der);
        Self(format!("-----BEGIN CERTIFICATE-----\n{body}\n-----END CERTIFICATE-----\n"))
    }
}

pub fn router(archive: Archive) -> Router {
    Router::new().fallback(move |request| dispatch::answer(archive.clone(), request))
}

/// The permissions, any of which grants a request, and whether it is for the administration tenant.
#[doc(hidden)]
pub fn requirements(method: &axum::http::Method, path: &str) -> (Vec<&'static str>, bool) {
    let mut routes = routes::ROUTES.iter().filter(|route| route.method == method);
    let route = routes.find(|route| route.parameters(path).is_some());
    route.map_or_else(Default::default, |it| {
        (it.permissions().collect(), it.need == chartrier_archive::access::Need::AdminTenant)
    })
}
