//! Lays verdicts out as Vitam's steps and tasks, whichever stage did the work.

use chartrier_core::logbook::{Event, Label, Logbook, Omitted, Outcome};
use chartrier_finding::Finding;
use serde::Serialize;

use crate::Ingest;
use crate::task::Task;
use crate::verdict::Verdicts;
use crate::workflow::{Step, Subject};

const NO_OBJECTS: Label = Label::new(
    "OBJECTS_LIST_EMPTY",
    "The package brings no object",
    "Le SIP n'apporte aucun objet",
);

/// Replaces the logbook's events. A refusal ends its step and leaves out the later ones.
pub(crate) fn lay_out(ingest: &Ingest, verdicts: &Verdicts, logbook: &mut Logbook) {
    logbook.events.clear();
    let imported = ingest.transaction.map(|_| verdicts.clone().for_import());
    let verdicts = imported.as_ref().unwrap_or(verdicts);
    for step in ingest.workflow.steps() {
        if logbook.outcome() < Outcome::Ko || step.subject == Subject::End {
            let Some(tasks) = tasks_of(step, ingest, verdicts) else { continue };
            // Its own event comes before those of its tasks, and times never go back.
            let at = tasks.iter().map(|task| task.at).min().unwrap_or(logbook.opening.at);
            let outcome = Outcome::of_tasks(&tasks);
            logbook.log_step_as(step.label.event(outcome).dated(at), tasks);
        }
    }
    let mut latest = logbook.opening.at;
    for event in &mut logbook.events {
        latest = latest.max(event.at.min(chartrier_core::Moment::now()));
        event.at = latest;
    }
}

/// `None` for a step that has not run.
fn tasks_of(step: &Step, ingest: &Ingest, verdicts: &Verdicts) -> Option<Vec<Event>> {
    let first = verdicts.get(*step.tasks.iter().find(|task| verdicts.get(**task).is_some())?)?;
    let has_failed = step.tasks.iter().any(|task| verdicts.has_refused(*task));
    match step.subject {
        Subject::Container if !has_failed => return None,
        Subject::ExistingGroups if verdicts.get(Task::GroupUpdate).is_none() => return None,
        Subject::ExistingGroups if ingest.counts.existing_groups == 0 && !has_failed => {
            return Some(Vec::new());
        }
        Subject::Objects if ingest.counts.objects == 0 && !has_failed => {
            return Some(vec![NO_OBJECTS.event(Outcome::Warning).dated(first.at)]);
        }
        _ => {}
    }
    let shown: Vec<_> = step
        .tasks
        .iter()
        .copied()
        .filter(|task| ingest.workflow.shows_as(*task) == *task)
        .collect();
    Some(events_of(&shown, verdicts))
}

fn events_of(tasks: &[Task], verdicts: &Verdicts) -> Vec<Event> {
    let mut events = Vec::new();
    for &task in tasks {
        let Some(mut event) = event_of(task, verdicts) else { continue };
        let subtasks = events_of(task.subtasks(), verdicts);
        if let Some(worst) = subtasks
            .iter()
            .max_by_key(|subtask| subtask.outcome)
            .filter(|worst| worst.outcome > event.outcome)
        {
            (event.outcome, event.variant) = (worst.outcome, worst.variant.clone());
        }
        let goes_on = task == Task::UnitProfile || tasks.contains(&Task::ObjectAntivirus);
        let ends_step = event.outcome >= Outcome::Ko && !goes_on;
        events.push(event);
        events.extend(subtasks.into_iter().map(Event::nested));
        if ends_step {
            break;
        }
    }
    events
}

fn event_of(task: Task, verdicts: &Verdicts) -> Option<Event> {
    let verdict = verdicts.get(task)?;
    let mut event = task.label().event(verdict.outcome).with_findings(verdict.findings.clone());
    event.message = verdict.message.clone().or_else(|| task.message(verdict.outcome));
    (event.at, event.variant, event.subject) =
        (verdict.at, verdict.variant.clone(), verdict.subject.clone());
    if verdict.outcome == Outcome::Ok && verdict.message.is_some() {
        event = event.with_detail(SkippedDetail { skipped: true });
    }
    Some(if verdict.omitted > 0 {
        event.with_detail(Omitted { omitted: verdict.omitted })
    } else {
        event
    })
}

pub(crate) fn shows(logbook: &Logbook, task: Task) -> bool {
    logbook.events.iter().any(|event| event.code == task.label().code)
}

/// The faults of tasks that the logbook leaves out, so that the sender can correct them all at once.
pub(crate) fn untold(verdicts: &Verdicts, logbook: &Logbook) -> Vec<Finding> {
    let hidden =
        verdicts.iter().filter(|(task, _)| verdicts.has_refused(*task) && !shows(logbook, *task));
    hidden.flat_map(|(_, verdict)| verdict.findings.clone()).collect()
}

#[derive(Serialize)]
struct SkippedDetail {
    skipped: bool,
}
