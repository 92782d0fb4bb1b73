//! Reclassification: units gain and lose parents, all of them or none.

mod graph;
mod moves;
mod request;
mod rewrite;

use async_trait::async_trait;
use chartrier_core::Result;
use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Logbook, Outcome, Process};
use chartrier_core::operation::{Job, JobRun};
use chartrier_policy as policy;
use chartrier_policy::{Alteration, Caller};
use serde::Serialize;
use serde_json::{Value, json};

use crate::report::Report;
use crate::request::{check_deliberate, disposal_request, start_disposal};
use crate::{DisposalJob, messages};
use moves::Moves;
use request::Instruction;

const RECLASSIFICATION: Label = Label::new("RECLASSIFICATION", "Reclassification", "Reclassement");
const STEP: Label =
    Label::new("STP_UNIT_GRAPH_COMPUTE", "Update of the tree", "Mise à jour de l'arborescence");
const TASK: Label = Label::new(
    "UNIT_GRAPH_COMPUTE",
    "Attachments and detachments",
    "Rattachements et détachements",
);
const MOVES: &str = "moves.json";

/// Starts a reclassification: a list of selections, each with parents to `$add` and to `$pull`.
pub async fn start_reclassification(caller: &Caller, body: &Value) -> Result<()> {
    caller.write(Alteration::Management)?;
    let instructions = Instruction::read_all(body)?;
    for instruction in &instructions {
        check_deliberate(caller, &instruction.selection).await?;
    }
    let logbook = Logbook::open(caller.origin.clone(), Process::Reclassification, RECLASSIFICATION);
    start_disposal(caller, logbook, DisposalJob::Reclassification, &instructions).await
}

pub(crate) struct Reclassification;

#[async_trait]
impl Job for Reclassification {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        let instructions: Vec<Instruction> = disposal_request(run).await?;
        let moves =
            Moves::select(&policy::caller_of(&run.core, &run.origin).await?, &instructions).await?;
        run.core.put_json(run.staged(MOVES), &moves).await?;
        Ok(0)
    }

    /// There is no batch: the graph can only be checked as a whole, under the lock.
    async fn work(&self, _run: &JobRun, _batch: u32) -> Result<()> {
        Ok(())
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let asked: Moves = run.core.get_json(&run.staged(MOVES)).await?;
        let moves = asked.checked(run).await?;
        let done = rewrite::apply(run, change, &moves).await?;
        let mut report = Report::default();
        for (id, change) in &moves.0 {
            let line = json!({"id": id, "attached": change.attach, "detached": change.detach});
            report.add("unit", &line)?;
        }
        report.attach(change, &done).await?;
        let event = match moves.0.len() {
            0 => TASK
                .event(Outcome::Warning)
                .with_findings(vec![messages::reclassification_changes_nothing()]),
            moved => TASK.event(Outcome::Ok).with_detail(MovedDetail { moved }),
        };
        change.logbook.log_step(STEP, vec![event]);
        Ok(())
    }
}

#[derive(Serialize)]
struct MovedDetail {
    moved: usize,
}
