//! The shapes of answers: Vitam's envelope and error body, and files.

use axum::Json;
use axum::body::Body;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use chartrier_archive::operation::Download;
use chartrier_archive::{Error, Refusal, Result};
use chartrier_finding::Language;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::call::Call;

pub(crate) fn empty(status: StatusCode) -> Response {
    status.into_response()
}

pub(crate) fn json(status: StatusCode, body: &Value) -> Response {
    (status, Json(body)).into_response()
}

/// An envelope that holds all the results that there are.
pub(crate) fn envelope(status: StatusCode, results: Vec<Value>) -> Response {
    let count = results.len();
    page(status, results, (count as u64, 0, count), Value::Null)
}

/// An envelope of one page, given the total, the offset and the limit.
pub(crate) fn page(
    status: StatusCode,
    results: Vec<Value>,
    (total, offset, limit): (u64, usize, usize),
    query: Value,
) -> Response {
    let mut body = json!({
        "httpCode": status.as_u16(),
        "$hits": {"total": total, "offset": offset, "limit": limit, "size": results.len()},
        "$facetResults": [],
    });
    (body["$results"], body["$context"]) = (results.into(), query);
    json(status, &body)
}

/// The answer to a request that has started a long operation.
pub(crate) fn started(call: &Call) -> Response {
    let status = json!({"itemId": call.caller.origin().id, "globalState": "RUNNING", "globalStatus": "STARTED"});
    envelope(StatusCode::ACCEPTED, vec![status])
}

/// A file, as an attachment.
pub(crate) async fn file(_call: &Call, download: Download, name: &str) -> Result<Response> {
    // SKELETON: ranges, and redirection to the store.
    let size = download.size();
    let disposition =
        format!("attachment; filename*=UTF-8''{}", utf8_percent_encode(name, NON_ALPHANUMERIC));
    let headers = [
        (header::CONTENT_TYPE, "application/octet-stream".to_owned()),
        (header::CONTENT_LENGTH, size.to_string()),
        (header::CONTENT_DISPOSITION, disposition),
    ];
    Ok((headers, Body::from_stream(download.stream(0..size))).into_response())
}

pub(crate) fn error(error: &Error, language: Language) -> Response {
    let (status, code, description, findings) = match error {
        Error::Refused(refusal, findings) => {
            let lines: Vec<_> = findings.iter().map(|finding| finding.render(language)).collect();
            let code = findings.first().map_or("", |finding| &finding.code);
            (status_of(*refusal), code, lines.join("\n"), findings.as_slice())
        }
        Error::Fault(fault) => {
            tracing::error!("{fault}");
            let status = if fault.passing {
                StatusCode::SERVICE_UNAVAILABLE
            } else {
                StatusCode::INTERNAL_SERVER_ERROR
            };
            (status, "SERVICE_FAULT", fault.to_string(), [].as_slice())
        }
    };
    let body = json!({
        "httpCode": status.as_u16(),
        "code": code,
        "context": "chartrier",
        "state": "KO",
        "message": status.canonical_reason(),
        "description": description,
        "findings": findings,
    });
    // Vitam's client takes any body that holds this text for an envelope.
    let text = body.to_string().replace("$hits", "\\u0024hits");
    (status, [(header::CONTENT_TYPE, "application/json")], text).into_response()
}

fn status_of(refusal: Refusal) -> StatusCode {
    match refusal {
        Refusal::Invalid => StatusCode::BAD_REQUEST,
        Refusal::Malformed => StatusCode::PRECONDITION_FAILED,
        Refusal::Denied => StatusCode::UNAUTHORIZED,
        Refusal::NotFound => StatusCode::NOT_FOUND,
        Refusal::Conflict => StatusCode::CONFLICT,
        Refusal::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
    }
}
