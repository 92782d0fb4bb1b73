//! The shapes of answers: Vitam's envelope and error body.

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use chartrier_archive::access::Page;
use chartrier_archive::logbook::Outcome;
use chartrier_archive::operation::State;
use chartrier_archive::referential::Report;
use chartrier_archive::{Error, Refusal};
use chartrier_finding::{Finding, Language};
use chartrier_ports::OperationId;
use chartrier_query::FacetResult;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Value, json};

use crate::call::Call;

pub(crate) use crate::file::file;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "{T}Envelope")]
pub(crate) struct Envelope<T> {
    http_code: u16,
    #[serde(rename = "$hits")]
    hits: Hits,
    #[serde(rename = "$results")]
    results: Vec<T>,
    #[serde(rename = "$facetResults")]
    #[schemars(with = "Vec<serde_json::Map<String, Value>>")]
    facets: Vec<FacetResult>,
    /// The query.
    #[serde(rename = "$context")]
    query: Value,
}

#[derive(Serialize, JsonSchema)]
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

/// The records that an import added or changed, and its report.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ImportAnswer {
    #[serde(flatten)]
    envelope: Envelope<Value>,
    report: Report,
}

/// How far an operation has come.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ItemStatus {
    #[schemars(with = "String")]
    pub(crate) item_id: OperationId,
    /// The type of the operation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) message: Option<String>,
    #[schemars(with = "String")]
    pub(crate) global_state: State,
    pub(crate) global_status: Outcome,
    /// A count for each of Vitam's seven statuses: 1 at the current one.
    status_meter: [u8; 7],
    data: serde_json::Map<String, Value>,
    items_status: serde_json::Map<String, Value>,
    sub_task_status: serde_json::Map<String, Value>,
    lifecycle_enable: bool,
}

impl ItemStatus {
    pub(crate) fn new(item_id: OperationId, global_state: State, global_status: Outcome) -> Self {
        // The third of Vitam's statuses, `ALREADY_EXECUTED`, is never given.
        let rank = global_status as usize + usize::from(global_status >= Outcome::Ok);
        Self {
            item_id,
            message: None,
            global_state,
            global_status,
            status_meter: std::array::from_fn(|place| u8::from(place == rank)),
            data: serde_json::Map::new(),
            items_status: serde_json::Map::new(),
            sub_task_status: serde_json::Map::new(),
            lifecycle_enable: true,
        }
    }
}

/// A refusal or a fault.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "Error")]
pub(crate) struct ErrorBody<'a> {
    http_code: u16,
    code: &'a str,
    context: &'a str,
    #[schemars(extend("const" = "KO"))]
    state: Outcome,
    message: Option<&'a str>,
    description: String,
    #[schemars(with = "Vec<crate::shapes::Finding>")]
    findings: &'a [Finding],
}

impl<T: Serialize> IntoResponse for Envelope<T> {
    fn into_response(self) -> Response {
        (StatusCode::from_u16(self.http_code).unwrap_or_default(), Json(self)).into_response()
    }
}

pub(crate) fn empty(status: StatusCode) -> Response {
    status.into_response()
}

pub(crate) fn json(status: StatusCode, body: &impl Serialize) -> Response {
    (status, Json(body)).into_response()
}

/// An envelope that holds all the results that there are.
pub(crate) fn envelope<T: Serialize>(status: StatusCode, results: Vec<T>) -> Response {
    let count = results.len();
    page(status, results, (count as u64, 0, count), Value::Null)
}

pub(crate) fn no_results() -> Response {
    envelope(StatusCode::OK, Vec::<Value>::new())
}

/// An envelope of one page, given the total, the offset and the limit.
pub(crate) fn page<T: Serialize>(
    status: StatusCode,
    results: Vec<T>,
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

pub(crate) fn imported(results: Vec<Value>, report: Report) -> Response {
    let size = results.len();
    let hits = Hits { total: size as u64, offset: 0, limit: size, size, scroll_id: None };
    let envelope = Envelope {
        http_code: StatusCode::CREATED.as_u16(),
        hits,
        results,
        facets: Vec::new(),
        query: json!({}),
    };
    json(StatusCode::CREATED, &ImportAnswer { envelope, report })
}

/// The answer to a read by id.
pub(crate) fn one(result: Value, query: Value) -> Response {
    page(StatusCode::OK, vec![result], (1, 0, 1), query)
}

/// The answer to a request that has started a long operation.
pub(crate) fn started(call: &Call) -> Response {
    let status = ItemStatus::new(call.caller.origin().id, State::Running, Outcome::Started);
    let code =
        if call.caller.gives_vitam_answers() { StatusCode::OK } else { StatusCode::ACCEPTED };
    envelope(code, vec![status])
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
    let body = json!(ErrorBody {
        http_code: status.as_u16(),
        code,
        context: "chartrier",
        state: Outcome::Ko,
        message: status.canonical_reason(),
        description,
        findings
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

pub(crate) fn ok(
    result: chartrier_archive::Result<impl serde::Serialize>,
) -> chartrier_archive::Result<Response> {
    Ok(json(StatusCode::OK, &result?))
}
