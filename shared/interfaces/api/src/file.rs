//! Files as answers: whole, by range, or by a redirection to the store.

use std::ops::Range;

use axum::body::Body;
use axum::http::{HeaderName, StatusCode, header};
use axum::response::{IntoResponse, Response};
use chartrier_archive::Result;
use chartrier_archive::operation::Download;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::call::Call;
use crate::{messages, reply};

/// A function's answer is at most 6 MB, once in base64.
const LARGEST_THROUGH_GATEWAY: u64 = 4 << 20;
const ESCAPED_IN_NAMES: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

/// A file, as an attachment.
pub(crate) async fn file(call: &Call, download: Download, name: &str) -> Result<Response> {
    let size = download.size();
    // No answer has a validator, so none can be the one that `If-Range` asks for.
    let asked = call.header("Range").filter(|_| call.header("If-Range").is_none());
    let part = asked.and_then(|asked| range(asked, size));
    if part.as_ref().is_some_and(Range::is_empty) {
        let (status, error) =
            (StatusCode::RANGE_NOT_SATISFIABLE, messages::range_outside(size).into());
        let body = reply::error_as(Some(status), &error, call.caller.language());
        return Ok(([(header::CONTENT_RANGE, format!("bytes */{size}"))], body).into_response());
    }
    let bytes = part.clone().unwrap_or(0..size);
    let name_header = (
        HeaderName::from_static("x-filename"),
        utf8_percent_encode(name, ESCAPED_IN_NAMES).to_string(),
    );
    if bytes.end - bytes.start > LARGEST_THROUGH_GATEWAY
        && let Some(url) = download.url(name).await?
    {
        return Ok((StatusCode::SEE_OTHER, [(header::LOCATION, url), name_header]).into_response());
    }
    let headers = [
        (header::CONTENT_TYPE, "application/octet-stream".to_owned()),
        (header::CONTENT_LENGTH, (bytes.end - bytes.start).to_string()),
        (header::CONTENT_DISPOSITION, format!("attachment; filename*=UTF-8''{}", name_header.1)),
        (header::ACCEPT_RANGES, "bytes".to_owned()),
        (HeaderName::from_static("x-content-length"), size.to_string()),
        name_header,
    ];
    let status = if part.is_some() { StatusCode::PARTIAL_CONTENT } else { StatusCode::OK };
    let part = part.map(|part| {
        [(header::CONTENT_RANGE, format!("bytes {}-{}/{size}", part.start, part.end - 1))]
    });
    Ok((status, headers, part, Body::from_stream(download.stream(bytes))).into_response())
}

/// The bytes that a `Range` header asks for; empty if the file has none of them. A header that is
/// malformed, or that asks for several ranges, is ignored, as HTTP allows.
fn range(header: &str, size: u64) -> Option<Range<u64>> {
    let (first, last) = header.strip_prefix("bytes=")?.trim().split_once('-')?;
    if first.is_empty() {
        return Some(size.saturating_sub(last.parse().ok()?)..size);
    }
    let first: u64 = first.parse().ok()?;
    let last = if last.is_empty() { u64::MAX } else { last.parse().ok()? };
    (first <= last).then(|| first..last.saturating_add(1).min(size))
}
