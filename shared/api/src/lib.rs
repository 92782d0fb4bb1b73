//! The REST routes: Vitam's external API, and Chartrier's own under `/chartrier/v1`.

mod call;
mod dispatch;
mod messages;
mod reply;
mod route;
mod routes;

use axum::Router;
use chartrier_archive::Archive;

/// A request extension: the request comes from the process that holds the archive's data.
#[derive(Clone, Copy, Debug)]
pub struct Trusted;

/// A request extension: the certificate, in PEM, that the client has proved to be its own.
#[derive(Clone, Debug)]
pub struct ClientCertificate(pub String);

pub fn router(archive: Archive) -> Router {
    Router::new().fallback(move |request| dispatch::answer(archive.clone(), request))
}
