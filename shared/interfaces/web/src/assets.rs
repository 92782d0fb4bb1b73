//! The style sheet, the scripts and the icon, embedded in the binary.

use std::sync::LazyLock;

use axum::extract::Path;
use axum::http::header;
use axum::response::IntoResponse;

use crate::failure::{Failure, Result};
use crate::visit::Visit;

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../assets/", $name)))),*] };
}

const FILES: &[(&str, &str)] = &files![
    "base.css",
    "parts.css",
    "pages.css",
    "tables.css",
    "print.css",
    "icon.svg",
    "main.js",
    "common.js",
    "deposit.js",
    "deposit-transfer.js",
    "edit.js",
    "import.js",
    "live.js",
    "tables.js",
    "tree.js",
    "tar.js",
    "upload.js",
];

/// A hash of all the files, so that browsers may cache each address indefinitely.
static CONTENT_HASH: LazyLock<String> = LazyLock::new(|| {
    let mut sum = crc32fast::Hasher::new();
    FILES.iter().for_each(|(_, text)| sum.update(text.as_bytes()));
    format!("{:08x}", sum.finalize())
});

pub(crate) fn url(visit: &Visit, name: &str) -> String {
    visit.url(&format!("/assets/{}/{name}", *CONTENT_HASH))
}

pub(crate) async fn serve(Path((hash, name)): Path<(String, String)>) -> Result {
    let (_, text) = FILES.iter().find(|file| file.0 == name).ok_or_else(Failure::not_found)?;
    let media_type = match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    let keep =
        if hash == *CONTENT_HASH { "public, max-age=31536000, immutable" } else { "no-store" };
    Ok(([(header::CONTENT_TYPE, media_type), (header::CACHE_CONTROL, keep)], *text).into_response())
}
