//! The operation that extracts text. The index marks the units that have files left to read, so
//! the same operation serves after an ingest, an upgrade and a rebuild.

use std::time::Duration;

use async_trait::async_trait;
use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Logbook, Origin, Outcome, Process};
use chartrier_core::operation::{Job, JobRun, JobState};
use chartrier_core::{Core, Error, Refusal, Result};
use chartrier_policy::Caller;
use chartrier_ports::{Collection, Fault, Key, OperationId, Scope, Tenant, UnitId};
use chartrier_query::find::Mark;
use chartrier_query::{Filter, Search};
use serde::{Deserialize, Serialize};
use tokio::time::{Instant, sleep};

use crate::batch::{self, Done};
use crate::{ContentsCapability, messages};

const OPERATION: Label = Label::new("EXTRACT_TEXT", "Extraction of text", "Extraction du texte");
const STEP: Label = Label::new("STP_EXTRACT_TEXT", "Reading of the files", "Lecture des fichiers");
/// It leaves the others to the next operation.
const MOST_UNITS: usize = 10_000;
const UNITS_PER_BATCH: usize = 100;
const LONGEST_WAIT: Duration = Duration::from_secs(30);
const POLL: Duration = Duration::from_millis(20);

#[derive(Serialize, Deserialize)]
pub(crate) struct Extraction {
    /// Whether it started by itself. It then gives way in a process that is stopping, or that was
    /// started for another command.
    is_automatic: bool,
    /// Whether it also tries the files that were skipped.
    retry: bool,
}

impl JobState for Extraction {
    const KIND: &str = "Extraction";

    fn job(&self) -> &dyn Job {
        self
    }
}

impl Extraction {
    async fn start(self, core: &Core, origin: Origin) -> Result<(), Fault> {
        core.start_job(Logbook::open(origin, Process::TextExtraction, OPERATION), &self).await
    }
}

/// The units of an ingest are hidden until it has ended, which is a moment after it starts a job.
async fn wait_for_concluding(run: &JobRun) -> Result<()> {
    let deadline = Instant::now() + LONGEST_WAIT;
    let (core, tenant) = (&run.core, run.tenant());
    for operation in core.open_operations(tenant).await?.iter().filter(|it| it.is_concluding()) {
        while Instant::now() < deadline
            && core.operation(tenant, operation.id()).await?.is_some_and(|it| it.is_concluding())
        {
            sleep(POLL).await;
        }
    }
    Ok(())
}

/// Starts an extraction for the caller's whole tenant.
pub async fn start(caller: &Caller, retry: bool) -> Result<()> {
    caller.operations().require_every_object()?;
    if !ContentsCapability::of(&caller.core).settings.can_extract() {
        return Err(Refusal::Conflict.with(messages::extraction_is_off()));
    }
    let extraction = Extraction { is_automatic: false, retry };
    Ok(extraction.start(&caller.core, caller.origin.clone()).await?)
}

pub async fn start_where_due(core: &Core) -> Result<(), Fault> {
    for &tenant in &core.settings().tenants {
        start_if_due(core, tenant).await?;
    }
    Ok(())
}

/// One that is under way starts the next when it ends.
pub(crate) async fn start_if_due(core: &Core, tenant: Tenant) -> Result<(), Fault> {
    if !ContentsCapability::of(core).is_automatic() {
        return Ok(());
    }
    let mut open = core.open_operations(tenant).await.map_err(Error::into_fault)?;
    // Of two operations that end together, each would otherwise leave the start to the other.
    let has_concluding = open.iter().any(|operation| operation.is_concluding());
    open.retain(|operation| !operation.is_concluding());
    if open.iter().any(|operation| operation.logbook.process == Process::TextExtraction) {
        return Ok(());
    }
    let hidden = Filter::keywords("#opi", open.iter().map(|operation| operation.id().to_string()));
    let unread = Search { limit: 0, ..Search::new(Filter::all([Mark::Unread.filter(), !hidden])) };
    if has_concluding {
        core.index().flush().await?;
    }
    if core.index().search(Scope { tenant, collection: Collection::Units }, &unread).await?.total
        == 0
    {
        return Ok(());
    }
    let extraction = Extraction { is_automatic: true, retry: false };
    extraction.start(core, Origin::system(tenant, OperationId::generate())).await
}

/// Whether the tenant has had text extracted, which a rebuild should then bring back.
pub async fn was_ever_run(core: &Core, tenant: Tenant) -> Result<bool, Fault> {
    let extractions = Filter::keyword("evTypeProc", Process::TextExtraction.to_string());
    Ok(core.count(tenant, Collection::Operations, extractions).await? > 0)
}

fn staged(run: &JobRun, name: &str, batch: u32) -> Key {
    run.staged(format_args!("{name}-{batch}.json"))
}

#[async_trait]
impl Job for Extraction {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        wait_for_concluding(run).await?;
        let marks = [Mark::Unread].into_iter().chain(self.retry.then_some(Mark::Skipped));
        let search =
            Search { limit: MOST_UNITS, ..Search::new(Filter::any(marks.map(Mark::filter))) };
        let hits = run.core.search(run.tenant(), Collection::Units, search).await?.hits;
        let ids: Vec<UnitId> = hits.iter().filter_map(|hit| hit.id.parse().ok()).collect();
        // A few units are spread too, as their files may be large.
        let size = ids.len().div_ceil(crate::parsers()).clamp(1, UNITS_PER_BATCH);
        for (batch, ids) in (0..).zip(ids.chunks(size)) {
            run.core.put_json(staged(run, "units", batch), &ids).await?;
        }
        Ok(ids.len().div_ceil(size) as u32)
    }

    async fn work(&self, run: &JobRun, batch: u32) -> Result<()> {
        let contents = ContentsCapability::of(&run.core);
        let may_go_on =
            || contents.settings.can_extract() && (!self.is_automatic || contents.is_automatic());
        let units: Vec<UnitId> = run.core.get_json(&staged(run, "units", batch)).await?;
        let done = batch::extract(run, &units, self.retry, &may_go_on).await?;
        Ok(run.core.put_json(staged(run, "done", batch), &done).await?)
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let mut all = Done::default();
        for batch in 0..run.batches {
            all.add(run.core.get_json(&staged(run, "done", batch)).await?);
        }
        run.core.index().flush().await?;
        all.tally.units_left =
            run.core.count(run.tenant(), Collection::Units, Mark::Unread.filter()).await?;
        let outcome = if all.findings.is_empty() { Outcome::Ok } else { Outcome::Warning };
        let step = STEP.event(outcome).with_detail(all.tally).with_findings(all.findings);
        change.logbook.log_step_as(step, Vec::new());
        Ok(())
    }

    fn needs_lock(&self) -> bool {
        false
    }
}
