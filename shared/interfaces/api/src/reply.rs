//! The shapes of answers: Vitam's envelope and error body.

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use chartrier_archive::access::Page;
use chartrier_archive::{Error, Refusal};
use chartrier_finding::Language;
use chartrier_query::FacetResult;
use serde::Serialize;
use serde_json::{Value, json};

use crate::call::Call;
pub(crate) use crate::file::file;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Envelope<T> {
    http_code: u16,
    #[serde(rename = "$hits")]
    hits: Hits,
    #[serde(rename = "$results")]
    results: Vec<T>,
    #[serde(rename = "$facetResults")]
    facets: Vec<FacetResult>,
    #[serde(rename = "$context")]
    query: Value,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Hits {
    total: u64,
    offset: usize,
    limit: usize,
    size: usize,
    /// The cursor of the next page, under the name that Vitam's client knows.
    #[serde(skip_serializing_if = "Option::is_none")]
    scroll_id: Option<String>,
}

impl<T: Serialize> IntoResponse for Envelope<T> {
    fn into_response(self) -> Response {
        (StatusCode::from_u16(self.http_code).unwrap_or_default(), Json(self)).into_response()
    }
}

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
    let hits = Hits { total, offset, limit, size: results.len(), scroll_id: None };
    Envelope { http_code: status.as_u16(), hits, results, facets: Vec::new(), query }
        .into_response()
}

/// The answer to a search.
pub(crate) fn found(page: Page, query: Value) -> Response {
    let Page { total, offset, limit, results, facets, next, .. } = page;
    let scroll_id = next.map(|cursor| cursor.to_string());
    let hits = Hits { total, offset, limit, size: results.len(), scroll_id };
    Envelope { http_code: StatusCode::OK.as_u16(), hits, results, facets, query }.into_response()
}

/// The answer to a read by id.
pub(crate) fn one(result: Value, query: Value) -> Response {
    page(StatusCode::OK, vec![result], (1, 0, 1), query)
}

/// The answer to a request that has started a long operation.
pub(crate) fn started(call: &Call) -> Response {
    let status = json!({"itemId": call.caller.origin().id, "globalState": "RUNNING", "globalStatus": "STARTED"});
    envelope(StatusCode::ACCEPTED, vec![status])
}

pub(crate) fn error(error: &Error, language: Language) -> Response {
    error_as(None, error, language)
}

/// The error body, under the given status or else that of the error.
pub(crate) fn error_as(chosen: Option<StatusCode>, error: &Error, language: Language) -> Response {
    let (status, code, description, findings) = match error {
        Error::Refused(refusal, findings) => {
            let lines: Vec<_> = findings.iter().map(|finding| finding.render(language)).collect();
            let code = findings.first().map_or("", |finding| &finding.code);
            (status_of(*refusal), code, lines.join("\n"), findings.as_slice())
        }
        Error::Fault(fault) => {
            tracing::error!("{fault}");
            let status = if fault.is_transient() {
                StatusCode::SERVICE_UNAVAILABLE
            } else {
                StatusCode::INTERNAL_SERVER_ERROR
            };
            (status, "SERVICE_FAULT", fault.to_string(), [].as_slice())
        }
    };
    let status = chosen.unwrap_or(status);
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
    let challenge =
        (status == StatusCode::UNAUTHORIZED).then_some([(header::WWW_AUTHENTICATE, "Bearer")]);
    (status, [(header::CONTENT_TYPE, "application/json")], challenge, text).into_response()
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
