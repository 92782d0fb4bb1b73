//! The HTTP API: the pages and the routes of `chartrier serve`, behind API Gateway.

mod address;
mod compress;
mod request;
mod response;

use axum::http::StatusCode;
use chartrier_ports::Fault;
use tower::ServiceExt;

use crate::cache::CachedArchive;
use crate::rebuild;
use crate::stack::Stack;
pub(crate) use address::PublicAddress;
use request::Event;
use response::Answer;

pub(crate) async fn handle(
    stack: &Stack,
    cached: &CachedArchive,
    event: Event,
) -> Result<Answer, Fault> {
    if cached.is_closed() {
        return Ok(Answer::refusal(StatusCode::SERVICE_UNAVAILABLE, rebuild::CLOSED));
    }
    let mut request = match event.into_request() {
        Ok(request) => request,
        Err(error) => {
            let cause = format!("the request is malformed: {error}");
            return Ok(Answer::refusal(StatusCode::BAD_REQUEST, &cause));
        }
    };
    stack.address.tell(request.headers_mut());
    let (method, path) = (request.method().clone(), request.uri().path().to_owned());
    let accepts_gzip = compress::accepts_gzip(request.headers());
    let Ok(response) = cached.router().oneshot(request).await;
    let operation = response.headers().get("x-request-id").and_then(|id| id.to_str().ok());
    tracing::info!(operation, %method, path, status = response.status().as_u16(), "answered");
    response::answer(response, accepts_gzip, &stack.blobs).await
}
