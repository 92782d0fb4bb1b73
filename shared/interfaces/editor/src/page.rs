//! The page's files, embedded in the binary.

use axum::Router;
use axum::extract::OriginalUri;
use axum::http::header;
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::get;

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$((concat!("/", $name), include_str!(concat!("../page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = &files![
    "actions.js",
    "adder.js",
    "api.js",
    "checking.js",
    "controls.js",
    "dom.js",
    "editor.css",
    "icon.svg",
    "inspector.js",
    "main.js",
    "notice.js",
    "offers.js",
    "report.js",
    "store.js",
    "structure.js",
    "texts.js",
    "tree.js",
    "values.js",
    "welcome.js",
];

pub(crate) fn routes() -> Router {
    FILES.iter().fold(Router::new().route("/", get(index)), |router, &(path, text)| {
        let media_type = match path.rsplit('.').next() {
            Some("css") => "text/css; charset=utf-8",
            Some("svg") => "image/svg+xml",
            _ => "text/javascript; charset=utf-8",
        };
        router.route(path, get(([(header::CONTENT_TYPE, media_type)], text)))
    })
}

/// Relative URLs only resolve under a prefix that ends with a slash.
async fn index(OriginalUri(uri): OriginalUri) -> Response {
    match uri.path().rsplit('/').next().filter(|last| !last.is_empty()) {
        Some(last) => {
            let query = uri.query().map(|query| format!("?{query}")).unwrap_or_default();
            Redirect::temporary(&format!("./{last}/{query}")).into_response()
        }
        None => Html(include_str!("../page/index.html")).into_response(),
    }
}
