//! Reports in Vitam's shape. With `vitam_answers`, an operation stores one beside its own.

use chartrier_ports::Fault;
use serde::Serialize;
use serde_json::{Value, json};

use crate::Moment;
use crate::commit::{Change, ReportLines};
use crate::logbook::{Outcome, Process};

/// What the name of the file starts with.
pub const VITAM_REPORT: &str = "vitam-report.";

/// How many things have each outcome.
#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub struct Counts {
    ok: u64,
    warning: u64,
    ko: u64,
}

impl Counts {
    pub fn add(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Ok => self.ok += 1,
            Outcome::Warning => self.warning += 1,
            _ => self.ko += 1,
        }
    }

    pub fn total(self) -> u64 {
        self.ok + self.warning + self.ko
    }
}

pub struct VitamReport {
    /// Its `reportType`.
    kind: &'static str,
    pub results: Counts,
    pub extended_info: Value,
    pub context: Value,
    lines: ReportLines,
}

impl VitamReport {
    pub fn new(kind: &'static str) -> Self {
        let (results, lines) = (Counts::default(), ReportLines::new("vitam-report"));
        Self { kind, results, extended_info: Value::Null, context: json!({}), lines }
    }

    pub fn add(&mut self, line: Value) {
        self.lines.add_text(&text_of([line].into_iter()));
    }

    pub async fn stage_if_large(&mut self, change: &Change) -> Result<(), Fault> {
        self.lines.stage_if_large(change).await
    }

    /// The two summaries that come first: of the last task that was logged, and of the report.
    pub fn summaries(&self, change: &Change) -> [Value; 2] {
        let (logbook, language) = (&change.logbook, change.core().settings().language);
        let event = match logbook.events.last() {
            Some(task) if logbook.process != Process::Audit => task.clone(),
            _ => logbook.closing_event(Outcome::Ok),
        };
        let mut results = json!(self.results);
        results["total"] = self.results.total().into();
        [
            json!({
                "tenant": change.tenant(), "evId": change.id(), "evType": event.code,
                "outcome": event.outcome, "outDetail": event.outcome_detail(),
                "outMsg": event.summary(language),
                "rightsStatementIdentifier": {"AccessContract": logbook.origin.access_contract},
                "evDetData": {},
            }),
            json!({
                "evStartDateTime": logbook.opening.at, "evEndDateTime": Moment::now(),
                "reportType": self.kind, "vitamResults": results, "extendedInfo": self.extended_info,
            }),
        ]
    }

    /// To be called once the operation's tasks are logged.
    pub async fn attach(self, change: &mut Change) -> Result<(), Fault> {
        self.attach_as(change, &format!("{VITAM_REPORT}jsonl")).await
    }

    /// The same for an operation that has no other report.
    pub async fn attach_alone(self, change: &mut Change) -> Result<(), Fault> {
        self.attach_as(change, "report.jsonl").await
    }

    async fn attach_as(self, change: &mut Change, name: &str) -> Result<(), Fault> {
        let heading = self.summaries(change).into_iter().chain([self.context]);
        self.lines.attach(change, name, text_of(heading).into()).await
    }
}

pub async fn attach_lines(
    change: &mut Change,
    lines: impl Iterator<Item = Value>,
) -> Result<(), Fault> {
    change.attach(&format!("{VITAM_REPORT}jsonl"), text_of(lines).into()).await
}

fn text_of(lines: impl Iterator<Item = Value>) -> String {
    lines.map(|line| without_nulls(line).to_string() + "\n").collect()
}

/// For the reports that are one JSON document.
pub async fn attach_document(change: &mut Change, document: Value) -> Result<(), Fault> {
    change.attach(&format!("{VITAM_REPORT}json"), without_nulls(document).to_string().into()).await
}

fn without_nulls(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(without_nulls).collect(),
        Value::Object(members) => {
            let given = members.into_iter().filter(|(_, value)| !value.is_null());
            given.map(|(name, value)| (name, without_nulls(value))).collect()
        }
        other => other,
    }
}
