//! What each task has found so far.

use std::collections::BTreeMap;

use chartrier_core::Moment;
use chartrier_core::logbook::Outcome;
use chartrier_finding::{Finding, Text};
use serde::{Deserialize, Serialize};

use crate::task::Task;

/// The most findings kept for one task. The others are counted.
const KEPT_FINDINGS: usize = 100;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Verdict {
    pub(crate) outcome: Outcome,
    pub(crate) at: Moment,
    pub(crate) variant: Option<String>,
    /// In place of the task's usual wording.
    pub(crate) message: Option<Text>,
    pub(crate) subject: Option<String>,
    /// Those of the worst outcome alone.
    pub(crate) findings: Vec<Finding>,
    pub(crate) omitted: usize,
}

/// A task that is absent has not run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Verdicts(BTreeMap<Task, Verdict>);

impl Verdict {
    fn absorb(&mut self, other: Self) {
        if other.outcome > self.outcome
            || (other.outcome == self.outcome
                && self.findings.is_empty()
                && !other.findings.is_empty())
        {
            *self = other;
        } else if other.outcome == self.outcome {
            let (room, count) =
                (KEPT_FINDINGS.saturating_sub(self.findings.len()), other.findings.len());
            self.omitted += other.omitted + count.saturating_sub(room);
            self.findings.extend(other.findings.into_iter().take(room));
        }
    }
}

impl Verdicts {
    pub(crate) fn get(&self, task: Task) -> Option<&Verdict> {
        self.0.get(&task)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Task, &Verdict)> {
        self.0.iter().map(|(task, verdict)| (*task, verdict))
    }

    /// Says that the task has run.
    pub(crate) fn ran(&mut self, task: Task) -> &mut Verdict {
        self.0.entry(task).or_insert_with(|| Verdict { at: Moment::now(), ..Verdict::default() })
    }

    pub(crate) fn all_ran(&mut self, tasks: &[Task]) {
        for &task in tasks {
            self.ran(task);
        }
    }

    pub(crate) fn note(
        &mut self,
        task: Task,
        outcome: Outcome,
        variant: Option<&str>,
        finding: Finding,
    ) -> &mut Verdict {
        let verdict = self.ran(task);
        let (at, variant) = (verdict.at, variant.map(str::to_owned));
        verdict.absorb(Verdict {
            outcome,
            at,
            variant,
            findings: vec![finding],
            ..Verdict::default()
        });
        verdict
    }

    pub(crate) fn refuse(&mut self, task: Task, finding: Finding) -> &mut Verdict {
        self.note(task, Outcome::Ko, None, finding)
    }

    pub(crate) fn refuse_as(&mut self, task: Task, variant: &str, finding: Finding) {
        self.note(task, Outcome::Ko, Some(variant), finding);
    }

    /// An import shows the antivirus among the checks of the objects, once these have run.
    pub(crate) fn for_import(mut self) -> Self {
        let is_shown = self.has_refused(Task::Antivirus) || self.get(Task::Digests).is_some();
        if let Some(scan) = self.0.remove(&Task::Antivirus).filter(|_| is_shown) {
            self.0.insert(Task::ObjectAntivirus, scan);
        }
        self
    }

    pub(crate) fn forget_from(&mut self, first: Task) {
        self.0.retain(|task, _| *task < first);
    }

    pub(crate) fn merge(&mut self, other: Self) {
        for (task, verdict) in other.0 {
            match self.0.get_mut(&task) {
                Some(known) => known.absorb(verdict),
                None => drop(self.0.insert(task, verdict)),
            }
        }
    }

    /// Takes the outcomes of `other` without its findings, which can be done twice.
    pub(crate) fn raise_to(&mut self, other: &Self) {
        for (task, verdict) in other.iter() {
            let known = self.ran(task);
            known.outcome = known.outcome.max(verdict.outcome);
        }
    }

    pub(crate) fn is_worse_than(&self, other: &Self) -> bool {
        self.iter().any(|(task, verdict)| {
            verdict.outcome > other.get(task).map_or(Outcome::Ok, |known| known.outcome)
        })
    }

    pub(crate) fn has_refused(&self, task: Task) -> bool {
        self.get(task).is_some_and(|verdict| verdict.outcome >= Outcome::Ko)
    }

    pub(crate) fn is_refusal(&self) -> bool {
        self.0.keys().any(|task| self.has_refused(*task))
    }
}
