//! The archivist's web application. Pages are drawn on the server from the answers of the REST
//! routes, which they call with the visitor's session. They keep nothing between two requests.

mod assets;
mod demo;
mod download;
mod editor;
mod failure;
mod guard;
mod json;
mod messages;
mod pages;
mod params;
mod rest;
mod rights;
mod view;
mod visit;

use axum::Router;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::middleware::{from_fn, from_fn_with_state};
use axum::response::Response;
use chartrier_archive::Archive;
use tower::ServiceExt;

use failure::Failure;

/// The pages, and the REST routes for every other path.
///
/// Behind a proxy that strips a prefix from the path, `X-Forwarded-Prefix` must name that prefix.
pub fn router(archive: Archive) -> Router {
    let editor = editor::routes(archive.config());
    let api = chartrier_api::router(archive);
    let page_middleware = from_fn_with_state(api.clone(), guard::page_middleware);
    let not_found =
        Router::new().fallback(async || Failure::not_found()).layer(page_middleware.clone());
    pages::signed_in()
        .merge(editor)
        .route_layer(from_fn(guard::require_sign_in))
        .merge(pages::open())
        .nest(demo::PREFIX, demo::routes())
        .route_layer(page_middleware)
        .fallback(move |request| elsewhere(api.clone(), not_found.clone(), request))
}

/// The API answers unknown paths, but a browser gets a "not found" page.
async fn elsewhere(api: Router, not_found: Router, request: Request) -> Response {
    let (head, body) = request.into_parts();
    let wants_page =
        head.method.is_safe() && visit::text(&head.headers, "accept").starts_with("text/html");
    let again = wants_page.then(|| Request::from_parts(head.clone(), axum::body::Body::empty()));
    let Ok(response) = api.oneshot(Request::from_parts(head, body)).await;
    match again {
        Some(request) if response.status() == StatusCode::NOT_FOUND => {
            let Ok(page) = not_found.oneshot(request).await;
            page
        }
        _ => response,
    }
}
