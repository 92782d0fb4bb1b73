//! What the seals prove about chosen units: Vitam's evidence audit and statement of probative value.

mod attestation;
mod audit;
mod prover;
mod rectification;
mod statement;

use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Outcome, object};
use chartrier_core::operation::JobRun;
use chartrier_finding::Finding;
use chartrier_holdings::unit::StoredObject;
use chartrier_ports::{Fault, ObjectId};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::messages;
use crate::report::attach_report;
use crate::verify::{Depth, Inspection, notes_of};
use prover::{Proved, Unproved};

pub use attestation::{Attestation, attest};
pub(crate) use audit::EvidenceAudit;
pub use audit::audit_evidence;
pub(crate) use rectification::damaged_operations;
pub use rectification::rectify;
pub(crate) use statement::Statement;
pub use statement::state_probative_value;

/// One line of a report.
#[derive(Serialize, Deserialize)]
struct Verdict {
    #[serde(rename = "type")]
    kind: String,
    id: String,
    status: Outcome,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    findings: Vec<Finding>,
    #[serde(flatten)]
    detail: Map<String, Value>,
}

impl Verdict {
    fn new(kind: &str, id: impl ToString) -> Self {
        Self {
            kind: kind.into(),
            id: id.to_string(),
            status: Outcome::Ok,
            findings: Vec::new(),
            detail: Map::new(),
        }
    }

    fn add_detail(&mut self, detail: impl Serialize) {
        self.detail.extend(object(json!(detail)));
    }

    fn note(&mut self, status: Outcome, finding: Finding) {
        self.status = self.status.max(status);
        if !self.findings.contains(&finding) {
            self.findings.push(finding);
        }
    }

    /// What is proved, or else nothing and a finding. What is not sealed yet counts as `unsealed`.
    fn accept<T>(&mut self, proved: Proved<T>, unsealed: Outcome) -> Option<T> {
        let noted = |reason| match reason {
            Unproved::NotSealed => self.note(unsealed, messages::not_sealed_yet(&self.id)),
            Unproved::Damage(finding) => self.note(Outcome::Ko, finding),
        };
        proved.map_err(noted).ok()
    }

    async fn check_objects(
        &mut self,
        run: &JobRun,
        objects: &[(ObjectId, StoredObject)],
    ) -> Result<(), Fault> {
        let mut inspection = Inspection::new(run);
        inspection.check_objects(objects, Depth::Integrity).await?;
        for problem in inspection.notes.problems {
            self.note(Outcome::Ko, problem.finding);
        }
        Ok(())
    }
}

/// Attaches the verdicts of all the batches, and logs the worst. `if_none` stands for no verdict.
async fn conclude(
    run: &JobRun,
    change: &mut Change,
    (step, task): (Label, Label),
    if_none: Outcome,
) -> Result<(), Fault> {
    let mut verdicts: Vec<Verdict> = Vec::new();
    for batch in 0..run.batches {
        verdicts.extend(run.core.get_json::<Vec<Verdict>>(&notes_of(run, batch)).await?);
    }
    let outcome = verdicts.iter().map(|verdict| verdict.status).max().unwrap_or(if_none);
    let count = |status| verdicts.iter().filter(|verdict| verdict.status == status).count();
    let results = Results {
        ok: count(Outcome::Ok),
        warning: count(Outcome::Warning),
        ko: count(Outcome::Ko),
    };
    let event = task.event(outcome).with_detail(&results);
    let summary = json!(ReportSummary { kind: "summary", status: outcome, results });
    attach_report(change, &summary, &verdicts).await?;
    let nothing = verdicts.is_empty().then(messages::nothing_selected);
    let worst = verdicts.into_iter().filter(|verdict| verdict.status == outcome);
    let findings = worst.flat_map(|verdict| verdict.findings).chain(nothing).collect();
    change.logbook.log_step(step, vec![event.with_findings(findings)]);
    Ok(())
}

/// How many verdicts have each status.
#[derive(Serialize)]
#[serde(rename_all = "UPPERCASE")]
struct Results {
    ok: usize,
    warning: usize,
    ko: usize,
}

#[derive(Serialize)]
struct ReportSummary {
    #[serde(rename = "type")]
    kind: &'static str,
    status: Outcome,
    results: Results,
}
