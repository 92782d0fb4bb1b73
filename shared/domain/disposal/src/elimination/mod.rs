//! Elimination: an analysis says what may be destroyed at a date, and an action destroys it.

mod action;
mod analysis;
mod erasure;
pub mod procedure;
mod redaction;
mod register;
mod review;
mod status;
mod transfer_reply;
mod verdict;
mod versions;

use chartrier_core::logbook::{Label, Logbook, Process};
use chartrier_core::{Moment, Refusal, Result};
use chartrier_finding::Finding;
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::OperationId;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::request::{Members, check_deliberate, start_disposal};
use crate::{DisposalJob, messages};

pub(crate) use action::Action;
pub(crate) use analysis::Analysis;
pub use erasure::destroy_stored;
pub(crate) use erasure::{complete_elimination, purge};
pub use transfer_reply::start_transfer_reply;
pub(crate) use versions::VersionDeletion;
pub use versions::start_version_deletion;

const ANALYSIS: Label =
    Label::new("ELIMINATION_ANALYSIS", "Elimination analysis", "Analyse d'élimination");
const ACTION: Label = Label::new("ELIMINATION_ACTION", "Elimination", "Élimination");
/// The member of a request that gives the date.
const DATE: &str = "date";
const REDACT: &str = "redactManifests";

#[derive(Serialize, Deserialize)]
struct Request {
    date: Date,
    units: Candidates,
    #[serde(default)]
    redact_manifests: bool,
}

#[derive(Serialize, Deserialize)]
enum Candidates {
    Selected(Value),
    /// Those that an analysis found destroyable.
    Announced(OperationId),
    /// Those of the transfer that a reply accepts. Their rules do not count.
    Transferred,
    /// Those of a request that has its visa, as they stood when it was drafted.
    Approved {
        request: OperationId,
        drafted: Moment,
    },
}

/// Starts an analysis of `{date, dslRequest}`.
pub async fn start_analysis(caller: &Caller, body: &Value) -> Result<()> {
    caller.write(Alteration::Description)?;
    let request = by_selection(caller, &Members::of(body, "", &[DATE, "dslRequest"])?).await?;
    start_disposal(caller, logbook_of(caller, ANALYSIS, &request), DisposalJob::Analysis, &request)
        .await
}

/// Starts the elimination of `{date, dslRequest}`, or of what `{analysisId}` announced.
pub async fn start_elimination(caller: &Caller, body: &Value) -> Result<()> {
    caller.write(Alteration::Content)?;
    procedure::refuse_if_required(&caller.core, caller.tenant()).await?;
    let is_announced = body.get("analysisId").is_some_and(|id| !id.is_null());
    let known: &[&str] = match is_announced {
        true => &["analysisId", REDACT],
        false => &[DATE, "dslRequest", "analysisId", REDACT],
    };
    let members = Members::of(body, "", known)?;
    let redact_manifests = members.read(REDACT)?.unwrap_or(false);
    let request = match is_announced {
        true => by_analysis(caller, &members).await?,
        false => by_selection(caller, &members).await?,
    };
    let request = Request { redact_manifests, ..request };
    start_disposal(caller, logbook_of(caller, ACTION, &request), DisposalJob::Elimination, &request)
        .await
}

async fn by_selection(caller: &Caller, members: &Members<'_>) -> Result<Request> {
    let (date, query) = (read_date(members.require(DATE)?)?, members.require("dslRequest")?);
    check_deliberate(caller, query).await?;
    Ok(Request { date, units: Candidates::Selected(query.clone()), redact_manifests: false })
}

async fn by_analysis(caller: &Caller, members: &Members<'_>) -> Result<Request> {
    let named = members.require("analysisId")?;
    let operation = match named.as_str().and_then(|id| id.parse().ok()) {
        Some(id) => caller.operations().operation_if_any(id).await?,
        None => None,
    };
    let logbook = operation
        .map(|operation| operation.logbook)
        .filter(|logbook| logbook.opening.code == ANALYSIS.code && logbook.is_committed());
    let unknown = || members.at("analysisId", messages::elimination_unknown_analysis(named));
    let logbook = logbook.ok_or_else(|| Refusal::NotFound.with(unknown()))?;
    let EliminationDetail { date, .. } =
        logbook.opening.read_detail().ok_or_else(|| Refusal::NotFound.with(unknown()))?;
    Ok(Request { date, units: Candidates::Announced(logbook.origin.id), redact_manifests: false })
}

/// The query is left out, as it may quote what is about to be destroyed.
fn logbook_of(caller: &Caller, label: Label, request: &Request) -> Logbook {
    let analysis_id = match request.units {
        Candidates::Announced(analysis) => Some(analysis),
        _ => None,
    };
    let detail = EliminationDetail {
        date: request.date,
        analysis_id,
        request_id: match request.units {
            Candidates::Approved { request, .. } => Some(request),
            _ => None,
        },
        redact_manifests: request.redact_manifests,
    };
    Logbook::open(caller.origin.clone(), Process::Elimination, label).with_detail(detail)
}

fn read_date(value: &Value) -> Result<Date, Finding> {
    let date = value.as_str().and_then(|text| Date::strptime("%Y-%m-%d", text.trim()).ok());
    // A year of two digits is a slip, and would keep everything without saying why.
    date.filter(|date| date.year() >= 1000)
        .ok_or_else(|| messages::elimination_bad_date(value).at_field(DATE))
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct EliminationDetail {
    date: Date,
    #[serde(skip_serializing_if = "Option::is_none")]
    analysis_id: Option<OperationId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    request_id: Option<OperationId>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    redact_manifests: bool,
}
