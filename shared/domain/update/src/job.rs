//! An update of many units. Its batches propose; its end writes, under the tenant's lock.

use async_trait::async_trait;
use chartrier_core::Result;
use chartrier_core::commit::Change;
use chartrier_core::logbook::Outcome;
use chartrier_core::operation::{Job, JobRun, JobState};
use chartrier_policy as policy;
use chartrier_ports::Key;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::edit::log_update;
use crate::labels;
use crate::plan::Plan;
use crate::proposal::propose;
use crate::report::{Line, Report, VitamLines};
use crate::request::{REQUEST, UpdateKind, read_update};

const SET_ASIDE: &str = "set-aside.json";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct UpdateJob {
    pub(crate) kind: UpdateKind,
}

impl JobState for UpdateJob {
    const KIND: &str = "Update";

    fn job(&self) -> &dyn Job {
        self
    }
}

fn batch_key(run: &JobRun, number: u32) -> Key {
    run.staged(format_args!("batch-{number}.json"))
}

fn proposals_key(run: &JobRun, number: u32) -> Key {
    run.staged(format_args!("proposals-{number}.json"))
}

#[async_trait]
impl Job for UpdateJob {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        let body: Value = run.core.get_json(&run.staged(REQUEST)).await?;
        let caller = policy::caller_of(&run.core, &run.origin).await?;
        let mut plan = Plan::new(&caller);
        let drawn = plan.draw(read_update(&caller, self.kind, &body).await?, &body).await;
        let thresholds = [labels::SELECT.code, labels::CHECK_QUERIES.code];
        let is_over = drawn.is_err()
            && plan.tasks.last().is_some_and(|task| {
                task.outcome == Outcome::Ko && thresholds.contains(&&*task.code)
            });
        run.log_step(labels::PLAN_STEP, plan.tasks).await?;
        if is_over {
            let task =
                if self.kind == UpdateKind::Bulk { labels::BULK_REPORT } else { labels::REPORT };
            run.log_step(labels::REPORT_STEP, vec![task.event(Outcome::Warning)]).await?;
        }
        drawn?;
        run.core.put_json(run.staged(SET_ASIDE), &plan.set_aside).await?;
        let mut count = 0;
        for batch in &plan.batches {
            run.core.put_json(batch_key(run, count), batch).await?;
            count += 1;
        }
        Ok(count)
    }

    async fn work(&self, run: &JobRun, number: u32) -> Result<()> {
        let batch = run.core.get_json(&batch_key(run, number)).await?;
        let proposals = propose(run, batch, Vec::new()).await?;
        Ok(run.core.put_json(proposals_key(run, number), &proposals).await?)
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let set_aside: Vec<Line> = run.core.get_json(&run.staged(SET_ASIDE)).await?;
        let mut for_vitam = VitamLines::if_wanted(run, self.kind).await?;
        for_vitam.iter_mut().for_each(|lines| lines.add(&set_aside));
        let mut report = Report::new(self.kind, set_aside)?;
        for number in 0..run.batches {
            let batch = run.core.get_json(&batch_key(run, number)).await?;
            let earlier = run.core.get_json(&proposals_key(run, number)).await?;
            let mut units = Vec::new();
            for proposal in propose(run, batch, earlier).await? {
                for_vitam.iter_mut().for_each(|lines| lines.add(&proposal.lines));
                report.add(proposal.lines)?;
                if let Some((mut unit, differences)) = proposal.edited {
                    log_update(change, &mut unit, &differences);
                    units.push(unit);
                }
            }
            change.write(&units).await?;
            report.stage_if_large(change).await?;
        }
        report.file(change).await?;
        if let Some(lines) = for_vitam {
            lines.attach(change).await?;
        }
        Ok(())
    }
}
