//! The analysis: it reports what an action would do, and notes it on the units concerned.

use std::collections::HashMap;

use async_trait::async_trait;
use chartrier_core::Result;
use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::{Label, Outcome};
use chartrier_core::operation::{Job, JobRun};
use chartrier_holdings::unit::{Group, LifeEvent, LifeStep, LifeTask, Unit};
use chartrier_ports::{Fault, OperationId, UnitId};
use serde::Serialize;
use serde_json::json;

use super::Request;
use super::review::{self, AnalysedUnit};
use super::status::{EliminationStatus, Status};
use super::verdict::{GlobalStatus, Verdict};
use crate::request::disposal_request;

const STEP: Label = Label::new(
    "STP_ELIMINATION_ANALYSIS_UNIT_INDEXATION",
    "Analysis of the units",
    "Analyse des unités",
);
const TASK: Label = Label::new(
    "ELIMINATION_ANALYSIS_UNIT_INDEXATION",
    "Recording of the results",
    "Enregistrement des résultats",
);

pub(crate) struct Analysis;

#[async_trait]
impl Job for Analysis {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        review::select(run, &disposal_request(run).await?).await
    }

    async fn work(&self, run: &JobRun, batch: u32) -> Result<()> {
        review::analyse_batch(run, batch).await
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let request: Request = disposal_request(run).await?;
        let mut elimination = EliminationStatus::new(request.date, Status::Destroyable);
        for batch in 0..run.batches {
            elimination.propose(&review::analysed_batch(run, batch).await?);
        }
        elimination.spare_parents(run).await?;
        for batch in 0..run.batches {
            let analysed = review::analysed_batch(run, batch).await?;
            elimination.report_units(&analysed)?;
            elimination.stage_report(change).await?;
            note(change, &analysed).await?;
        }
        let caller = chartrier_policy::caller_of(&run.core, &run.origin).await?;
        for ids in elimination.groups().chunks(BATCH) {
            for mut group in run.core.load::<Group>(run.tenant(), ids).await? {
                caller.read().drop_withheld_objects(&mut group);
                elimination.report_group(&mut group)?;
            }
            elimination.stage_report(change).await?;
        }
        change.logbook.log_step(STEP, vec![elimination.counted_in(TASK.event(Outcome::Ok))]);
        Ok(elimination.attach_report(change).await?)
    }
}

/// Adds to the `#elimination` of the units that are not simply kept.
async fn note(change: &mut Change, analysed: &[AnalysedUnit]) -> Result<(), Fault> {
    let flagged = analysed.iter().filter(|unit| unit.analysis.is_noted());
    let ids: Vec<UnitId> = flagged.clone().map(|unit| unit.id).collect();
    let verdicts: HashMap<UnitId, &Verdict> = flagged.map(|it| (it.id, &it.analysis)).collect();
    let mut units: Vec<Unit> = change.core().load(change.tenant(), &ids).await?;
    for unit in &mut units {
        let Some(&verdict) = verdicts.get(&unit.id) else { continue };
        let result = json!(AnalysisResult { verdict, operation_id: change.id() });
        let event = LifeEvent::ok(LifeTask::EliminationAnalysis)
            .with_detail(AnalysisDetail { global_status: verdict.global_status });
        unit.version += 1;
        unit.elimination.push(result);
        unit.lifecycle.steps.push(LifeStep::of(change, vec![event]));
    }
    change.write(&units).await
}

/// One item of a unit's `#elimination`.
#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct AnalysisResult<'a> {
    #[serde(flatten)]
    verdict: &'a Verdict,
    operation_id: OperationId,
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct AnalysisDetail {
    global_status: GlobalStatus,
}
