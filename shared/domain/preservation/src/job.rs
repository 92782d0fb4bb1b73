//! The preservation operation: its request, its three stages and its progress.

use async_trait::async_trait;
use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Logbook, Outcome, Process};
use chartrier_core::operation::{Job, JobRun, JobState};
use chartrier_core::store::layout;
use chartrier_core::{Core, Result};
use chartrier_holdings::unit::Usage;
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::{Collection, Fault, OperationId, Tenant};
use chartrier_query::{Mode, MultipleQuery};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::plan::Plan;
use crate::ready::Ready;
use crate::report::Report;
use crate::{apply, batch, messages};

const OPERATION: Label = Label::new("PRESERVATION", "Preservation", "Préservation");
const REQUEST: &str = "request.json";
const PROGRESS: &str = "progress.json";

/// A scenario, and the files to apply it to.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "PreservationRequest")]
pub struct Request {
    pub(crate) dsl_query: Value,
    pub(crate) scenario_id: String,
    /// By default `BinaryMaster`, or every usage for a ready scenario that makes no file.
    pub(crate) source_usage: Option<Usage>,
    pub(crate) version: Option<Version>,
    /// By default that of a ready scenario, or else `Dissemination`.
    pub(crate) target_usage: Option<Usage>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE")]
#[schemars(inline)]
pub(crate) enum Version {
    First,
    Last,
}

impl Request {
    pub(crate) async fn selection(&self, caller: &Caller) -> Result<MultipleQuery> {
        let types = caller.types_for(Collection::Units, &self.dsl_query).await?;
        Ok(MultipleQuery::parse(&self.dsl_query, Mode::Selection, &*types)?)
    }
}

/// How many of a running preservation's files have been worked on. Both are 0 before and after.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "PreservationProgress")]
pub struct Progress {
    pub done: u64,
    pub total: u64,
}

pub async fn start(caller: &Caller, request: Request) -> Result<()> {
    caller.write(Alteration::Content)?;
    request.selection(caller).await?;
    let target = request.target_usage.or_else(|| Ready::named(&request.scenario_id)?.target);
    for usage in request.source_usage.into_iter().chain(target) {
        caller.read().require_usage(usage)?;
    }
    let scenario = chartrier_finding::quote(&request.scenario_id);
    let logbook = Logbook::open(caller.origin.clone(), Process::Preservation, OPERATION);
    caller
        .core
        .put_json(layout::staging(caller.tenant(), caller.origin.id).join(REQUEST), &request)
        .await?;
    Ok(caller
        .core
        .start_job(logbook.with_detail(json!({"scenarioId": scenario})), &Preservation {})
        .await?)
}

pub async fn progress(caller: &Caller, id: OperationId) -> Result<Progress> {
    caller.operations().operation(id).await?;
    let noted = caller
        .core
        .blobs()
        .read(&layout::staging(caller.tenant(), id).join(PROGRESS), None)
        .await?;
    // It may be read while a batch writes it.
    Ok(noted.and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default())
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Preservation {}

impl JobState for Preservation {
    const KIND: &str = "Preservation";

    fn job(&self) -> &dyn Job {
        self
    }
}

#[async_trait]
impl Job for Preservation {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        let request: Request = run.core.get_json(&run.staged(REQUEST)).await?;
        let plan = Plan::draw(run, &request).await?;
        run.core.put_json(run.staged(PROGRESS), &Progress { done: 0, total: plan.files }).await?;
        Ok(plan.batches)
    }

    async fn work(&self, run: &JobRun, number: u32) -> Result<()> {
        let plan = Plan::of(run).await?;
        let tasks = plan.tasks(run, number).await?;
        let done = tasks.last().map_or(0, |last| last.position + 1);
        batch::work(run, &plan, number, tasks).await?;
        Ok(run.core.put_json(run.staged(PROGRESS), &Progress { done, total: plan.files }).await?)
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let request: Request = run.core.get_json(&run.staged(REQUEST)).await?;
        let plan = Plan::of(run).await?;
        let Some(scenario) = &plan.scenario else {
            // Vitam's clients expect this outcome.
            let closing = change.logbook.closing_event(Outcome::Fatal);
            change.logbook.closing =
                Some(closing.with_findings(vec![messages::scenario_unknown(&request.scenario_id)]));
            return Ok(());
        };
        let mut report = Report::new(&plan, scenario);
        apply::apply(run, change, &plan, &mut report).await?;
        Ok(report.conclude(change, &request).await?)
    }

    async fn roll_back(&self, core: &Core, tenant: Tenant, id: OperationId) -> Result<(), Fault> {
        core.blobs().delete_folder(&layout::objects(tenant, id)).await
    }
}
