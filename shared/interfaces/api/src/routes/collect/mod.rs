//! Vitam's collect API, and the routes that the deposit page adds to it.

mod content;
mod deposits;
mod transactions;

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need;
use serde::Serialize;

use crate::call::Call;
use crate::reply;
use crate::route::Route;

pub(super) fn routes() -> Vec<Route> {
    [transactions::routes(), content::routes(), deposits::routes()].into_iter().flatten().collect()
}

/// `line` is such as `GET projects/{id}`.
fn route<F>(
    line: &str,
    permission: &'static str,
    summary: &str,
    handler: impl Fn(Call) -> F + Send + Sync + 'static,
) -> Route
where
    F: Future<Output = Result<Response>> + Send + 'static,
{
    Route::new(
        &line.replacen(' ', " /collect-external/v1/", 1),
        permission,
        Need::Tenant,
        summary,
        handler,
    )
}

fn one(result: impl Serialize) -> Result<Response> {
    all(vec![result])
}

fn all(results: Vec<impl Serialize>) -> Result<Response> {
    Ok(reply::envelope(StatusCode::OK, results))
}

fn done((): ()) -> Result<Response> {
    Ok(reply::empty(StatusCode::OK))
}
