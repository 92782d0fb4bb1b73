//! Starts an operation, waits for its end, and fetches its report.

use axum::http::Method;
use chartrier_archive::logbook::{Logbook, Outcome};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::client::Client;
use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

/// An operation that succeeded.
pub(super) struct Done {
    pub(super) operation: String,
    logbook: Logbook,
    pub(super) summary: Value,
    /// The lines of its report after the summary. Parsed, a million would take gigabytes.
    pub(super) lines: Vec<Box<RawValue>>,
}

/// `route` is under `/access-external`.
pub(super) async fn run(
    session: &Session,
    client: &Client,
    route: &str,
    body: &Value,
) -> Result<Done> {
    let path = format!("/access-external/{route}");
    let operation = client.send_json(Method::POST, &path, body).await?.operation()?;
    // If the local runner has abandoned the operation, waiting for it would never end.
    session.close().await;
    if session.url.is_some() {
        client.wait(&operation).await?;
    }
    let path = format!("/chartrier/v1/logbooks/{operation}");
    let logbook: Logbook = client.send_json(Method::GET, &path, &Value::Null).await?.json().await?;
    if logbook.closing.is_none() {
        return Err(Failure::Fault(format!("the operation {operation} has not ended yet")));
    }
    if !logbook.outcome().is_success() {
        let told = logbook.findings().map(|finding| finding.render(session.language()));
        return Err(match logbook.has_fault() {
            true => Failure::Fault(told.collect::<Vec<_>>().join(" ")),
            false => Failure::Refused(logbook.findings().cloned().collect()),
        });
    }
    let report = client
        .download(&format!("/admin-external/v1/batchreport/{operation}?shape=chartrier"))
        .await?;
    let report = report.bytes().await?;
    let mut lines = serde_json::Deserializer::from_slice(&report).into_iter::<Box<RawValue>>();
    let summary =
        lines.next().transpose().map_err(Failure::fault)?.map(|it| json!(it)).unwrap_or_default();
    let lines = lines.collect::<Result<_, _>>().map_err(Failure::fault)?;
    Ok(Done { operation, logbook, summary, lines })
}

impl Done {
    /// A figure of the summary, by a path such as `/units/DELETED`.
    pub(super) fn figure(&self, path: &str) -> u64 {
        self.summary.pointer(path).and_then(Value::as_u64).unwrap_or(0)
    }

    pub(super) fn to_json(&self) -> Value {
        json!({
            "operation": self.operation,
            "outcome": self.logbook.outcome(),
            "findings": self.logbook.findings().collect::<Vec<_>>(),
            "summary": self.summary,
            "report": self.lines,
        })
    }

    /// Prints the warnings, the outcome with `result`, and the operation's id.
    pub(super) fn print(&self, session: &Session, result: &str) {
        if session.json {
            return output::json(&self.to_json());
        }
        let (language, outcome) = (session.language(), self.logbook.outcome());
        for finding in self.logbook.findings() {
            output::line(output::finding(finding, Severity::Warning, language));
        }
        let severity = if outcome == Outcome::Ok { Severity::Fine } else { Severity::Warning };
        output::line(format_args!("{}: {result}", output::paint(outcome, severity)));
        output::line(format_args!(
            "{} {}",
            language.pick("Operation:", "Opération :"),
            self.operation
        ));
    }
}
