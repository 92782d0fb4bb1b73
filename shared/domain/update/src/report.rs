//! What became of each unit of an update. A report outlives the units, so it names fields, not values.

mod vitam;

use std::collections::BTreeMap;

use chartrier_core::commit::{Change, ReportLines};
use chartrier_core::logbook::Outcome;
use chartrier_core::store::encode;
use chartrier_finding::Finding;
use chartrier_ports::{Fault, UnitId};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::labels;
use crate::request::UpdateKind;

pub(crate) use vitam::VitamLines;

/// Past this many lines with findings, a line only has its status.
const EXPLAINED_LINES: usize = 10_000;
const FINDINGS_PER_LINE: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum Status {
    Updated,
    Unchanged,
    Refused,
    NotFound,
    Ambiguous,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "type", rename = "unit")]
pub(crate) struct Line {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) id: Option<UnitId>,
    /// The position of its query, in a bulk update.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) query: Option<usize>,
    pub(crate) status: Status,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) fields: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) findings: Vec<Finding>,
}

impl Line {
    pub(crate) fn new(
        id: Option<UnitId>,
        query: Option<usize>,
        status: Status,
        mut findings: Vec<Finding>,
    ) -> Self {
        findings.truncate(FINDINGS_PER_LINE);
        Self { id, query, status, fields: Vec::new(), findings }
    }

    /// For the logbook, where each finding must say which unit or query it is about.
    pub(crate) fn placed_findings(&self) -> impl Iterator<Item = Finding> {
        let subject = match self.query {
            Some(position) => format!("queries.{position}"),
            None => self.id.map(|id| id.to_string()).unwrap_or_default(),
        };
        self.findings.iter().map(move |finding| finding.clone().in_file(&subject))
    }
}

pub(crate) struct Report {
    is_bulk: bool,
    counts: BTreeMap<Status, u64>,
    lines: ReportLines,
    explained: usize,
    /// How the edits went, if there was any.
    outcome: Option<Outcome>,
    findings: Vec<Finding>,
}

impl Report {
    #[doc(hidden)]
    pub(crate) fn new(kind: UpdateKind, set_aside: Vec<Line>) -> Result<Self, Fault> {
        let is_bulk = kind == UpdateKind::Bulk;
        let mut report = Self {
            is_bulk,
            counts: BTreeMap::new(),
            lines: ReportLines::new("report"),
            explained: 0,
            outcome: None,
            findings: Vec::new(),
        };
        set_aside.into_iter().try_for_each(|line| report.write(line))?;
        Ok(report)
    }

    pub(crate) fn add(&mut self, lines: Vec<Line>) -> Result<(), Fault> {
        for line in lines {
            let outcome = match (line.status, self.is_bulk) {
                (Status::Updated, _) | (Status::Unchanged, false) => Outcome::Ok,
                (Status::Refused, true) => Outcome::Ko,
                _ => Outcome::Warning,
            };
            self.outcome = self.outcome.max(Some(outcome));
            if self.explained < EXPLAINED_LINES {
                self.findings.extend(line.placed_findings());
            }
            self.write(line)?;
        }
        Ok(())
    }

    fn write(&mut self, mut line: Line) -> Result<(), Fault> {
        *self.counts.entry(line.status).or_default() += 1;
        if self.explained >= EXPLAINED_LINES {
            line.findings.clear();
        }
        self.explained += usize::from(!line.findings.is_empty());
        self.lines.add(&line)
    }

    pub(crate) async fn stage_if_large(&mut self, change: &Change) -> Result<(), Fault> {
        self.lines.stage_if_large(change).await
    }

    /// Attaches the report and logs the last steps. Refused units never fail the others.
    pub(crate) async fn file(self, change: &mut Change) -> Result<(), Fault> {
        let summary = encode(&json!({"type": "summary", "units": self.counts}))?;
        self.lines.attach(change, "report.jsonl", [&summary, &b"\n"[..]].concat()).await?;
        let (units, report) = if self.is_bulk {
            (labels::BULK_UNITS, labels::BULK_REPORT)
        } else {
            (labels::UNITS, labels::REPORT)
        };
        let task = match self.outcome {
            Some(outcome) => units.event(outcome).with_findings(self.findings),
            None => labels::NOTHING.event(Outcome::Warning),
        };
        let logbook = &mut change.logbook;
        logbook.log_step(labels::UPDATE_STEP, vec![task]);
        let outcome = logbook.outcome().min(Outcome::Warning);
        logbook.log_step(labels::REPORT_STEP, vec![report.event(outcome)]);
        let mut closing =
            logbook.closing_event(outcome).with_detail(CountsDetail { units: &self.counts });
        closing.outcome = outcome;
        logbook.closing = Some(closing);
        Ok(())
    }
}

#[derive(Serialize)]
struct CountsDetail<'a> {
    units: &'a BTreeMap<Status, u64>,
}
