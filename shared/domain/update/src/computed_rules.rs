//! Vitam's two operations on `#computedInheritedRules`. The archive keeps that summary true by
//! itself and rule filters rest on it, so computing it only repairs, and deleting it leaves it.

use async_trait::async_trait;
use chartrier_core::Result;
use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::{Label, Logbook, Outcome, Process};
use chartrier_core::operation::{Job, JobRun, JobState};
use chartrier_core::store::layout;
use chartrier_holdings::reindexing::reindex_with_lock;
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::{Collection, UnitId};
use chartrier_query::{Mode, MultipleQuery};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::labels;
use crate::request::REQUEST;

const COMPUTE: Label = Label::new(
    "COMPUTE_INHERITED_RULES",
    "Computation of inherited rules",
    "Calcul des règles héritées",
);
const DELETE: Label = Label::new(
    "COMPUTE_INHERITED_RULES_DELETE",
    "Request to delete computed rules, which the archive keeps",
    "Demande de suppression des règles calculées, que le système conserve",
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ComputedRules {
    Compute,
    Delete,
}

#[derive(Serialize)]
struct SelectedDetail {
    units: usize,
}

async fn read_selection(caller: &Caller, body: &Value) -> Result<MultipleQuery> {
    caller.write(Alteration::Management)?;
    let types = caller.types_for(Collection::Units, body).await?;
    Ok(MultipleQuery::parse(body, Mode::Selection, &*types)?)
}

impl ComputedRules {
    /// Starts the operation on the units that `body` selects.
    pub async fn start(self, caller: &Caller, body: &Value) -> Result<()> {
        read_selection(caller, body).await?;
        let (process, label) = match self {
            Self::Compute => (Process::ComputeInheritedRules, COMPUTE),
            Self::Delete => (Process::ComputeInheritedRulesDelete, DELETE),
        };
        let staged = layout::staging(caller.tenant(), caller.origin.id).join(REQUEST);
        caller.core.put_json(staged, body).await?;
        Ok(caller
            .core
            .start_job(Logbook::open(caller.origin.clone(), process, label), &self)
            .await?)
    }
}

impl JobState for ComputedRules {
    const KIND: &str = "ComputedRules";

    fn job(&self) -> &dyn Job {
        self
    }
}

#[async_trait]
impl Job for ComputedRules {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        let body: Value = run.core.get_json(&run.staged(REQUEST)).await?;
        let caller = chartrier_policy::caller_of(&run.core, &run.origin).await?;
        let ids = caller.read().select_units(&read_selection(&caller, &body).await?).await?;
        let selected =
            labels::SELECT.event(Outcome::Ok).with_detail(SelectedDetail { units: ids.len() });
        run.log_step(labels::PLAN_STEP, vec![selected]).await?;
        let mut count = 0;
        for ids in ids.chunks(BATCH).filter(|_| *self == Self::Compute) {
            run.core.put_json(run.staged(format!("units-{count}.json")), &ids).await?;
            count += 1;
        }
        Ok(count)
    }

    async fn work(&self, run: &JobRun, batch: u32) -> Result<()> {
        let ids: Vec<UnitId> =
            run.core.get_json(&run.staged(format!("units-{batch}.json"))).await?;
        Ok(reindex_with_lock(run, &ids, &[]).await.map(drop)?)
    }

    /// Only the index has changed, so there is nothing to store but the logbook.
    async fn finish(&self, _run: &JobRun, _change: &mut Change) -> Result<()> {
        Ok(())
    }

    fn needs_lock(&self) -> bool {
        false
    }
}
