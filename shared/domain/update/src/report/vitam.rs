//! The report of an update in Vitam's shape: the units that failed, or every query of a bulk update.

use chartrier_core::commit::Change;
use chartrier_core::logbook::Outcome;
use chartrier_core::operation::JobRun;
use chartrier_core::vitam_report::VitamReport;
use chartrier_ports::Fault;
use serde_json::{Value, json};

use super::{Line, Status};
use crate::labels;
use crate::request::{REQUEST, UpdateKind};

pub(crate) struct VitamLines<'a> {
    run: &'a JobRun,
    kind: UpdateKind,
    request: Value,
    report: VitamReport,
    lines: Vec<(Outcome, Value)>,
}

fn report_type(kind: UpdateKind) -> &'static str {
    if kind == UpdateKind::Bulk { "BULK_UPDATE_UNIT" } else { "UPDATE_UNIT" }
}

impl<'a> VitamLines<'a> {
    pub(crate) async fn if_wanted(
        run: &'a JobRun,
        kind: UpdateKind,
    ) -> Result<Option<Self>, Fault> {
        if !run.core.settings().vitam_answers {
            return Ok(None);
        }
        let request = run.core.get_json(&run.staged(REQUEST)).await?;
        let report = VitamReport::new(report_type(kind));
        Ok(Some(Self { run, kind, request, report, lines: Vec::new() }))
    }

    pub(crate) fn add(&mut self, lines: &[Line]) {
        for line in lines {
            let (status, key) = self.result_of(line);
            self.report.results.add(status);
            if self.kind == UpdateKind::Bulk || status == Outcome::Ko {
                self.lines.push((status, self.shown(line, status, key)));
            }
        }
    }

    fn result_of(&self, line: &Line) -> (Outcome, &'static str) {
        let forbidding = ["UNIT_READ_ONLY", "UNIT_ABOVE_HIDDEN_UNITS"];
        let is_forbidden = line.findings.iter().any(|finding| forbidding.contains(&&*finding.code));
        match (line.status, line.id) {
            (Status::Unchanged, _) if self.kind == UpdateKind::Bulk => {
                (Outcome::Warning, "UNIT_METADATA_NO_NEW_DATA")
            }
            (Status::Updated | Status::Unchanged, _) => (Outcome::Ok, "UNIT_METADATA_UPDATE"),
            (Status::Ambiguous, _) => (Outcome::Warning, "TOO_MANY_UNITS_FOUND"),
            (Status::NotFound, None) => (Outcome::Warning, "UNIT_NOT_FOUND"),
            (Status::Refused, None) => (Outcome::Warning, "INVALID_DSL_QUERY"),
            (Status::Refused, _) if !is_forbidden => (Outcome::Ko, "CHECK_UNIT_SCHEMA"),
            _ => (Outcome::Ko, "UNIT_UNKNOWN_OR_FORBIDDEN"),
        }
    }

    fn shown(&self, line: &Line, status: Outcome, key: &str) -> Value {
        let language = self.run.core.settings().language;
        let task = match self.kind {
            UpdateKind::Bulk if line.id.is_none() => labels::BULK_SELECT.code,
            UpdateKind::Bulk => labels::BULK_UNITS.code,
            UpdateKind::Rules => "MASS_UPDATE_UNITS_RULES",
            _ => labels::UNITS.code,
        };
        let message = match line.findings.first() {
            Some(finding) => finding.render(language),
            None => status.tell(labels::UNIT.name(language), language),
        };
        let mut shown = json!({
            "id": line.id, "processId": self.run.id(), "_tenant": self.run.tenant(),
            "detailType": report_type(self.kind), "resultKey": key, "status": status,
            "outcome": status.detail(task, None), "message": message,
        });
        if let Some(rank) = line.query {
            shown["id"] = rank.to_string().into();
            shown["query"] = self.request["queries"][rank].to_string().into();
            shown["unitId"] = json!(line.id);
        }
        shown
    }

    pub(crate) async fn attach(mut self, change: &mut Change) -> Result<(), Fault> {
        self.lines.sort_by_key(|(status, _)| std::cmp::Reverse(*status));
        self.lines.into_iter().for_each(|(_, line)| self.report.add(line));
        self.report.attach(change).await
    }
}
