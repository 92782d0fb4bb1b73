//! The logbook of each operation, and the life cycle of each unit and group.

mod event;
mod render;
mod types;

use chartrier_finding::Finding;
use chartrier_ports::{OperationId, Tenant};
use serde::{Deserialize, Serialize};

use crate::commit::StoredFile;

pub use event::{Event, Label, Omitted, Outcome, detail_data};
pub use render::{AGENT, object};
pub use types::register_type;

/// The family of an operation: Vitam's `evTypeProc`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[non_exhaustive]
pub enum Process {
    Ingest,
    IngestTest,
    Masterdata,
    Update,
    MassUpdate,
    BulkUpdate,
    Reclassification,
    Elimination,
    ExportDip,
    ArchiveTransfer,
    Audit,
    Check,
    Traceability,
    ExternalLogbook,
    TransferReply,
    ComputeInheritedRules,
    ComputeInheritedRulesDelete,
    Collect,
    CollectSipIngest,
    TextExtraction,
    Preservation,
    DeleteGotVersions,
    EliminationRequest,
}

impl Process {
    /// Whether its operations may erase units or files.
    #[doc(hidden)]
    pub fn destroys(self) -> bool {
        matches!(self, Self::Elimination | Self::TransferReply | Self::DeleteGotVersions)
    }

    /// Whether its operations store objects, and list them in write logs.
    #[doc(hidden)]
    pub fn stores_objects(self) -> bool {
        matches!(self, Self::Ingest | Self::Preservation)
    }
}

impl std::fmt::Display for Process {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(formatter)
    }
}

/// Who asks for an operation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Origin {
    pub tenant: Tenant,
    /// The id of the request, which becomes that of the operation.
    pub id: OperationId,
    /// The caller's context; none when the archive acts by itself or on a dropped package.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub context: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub application: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub access_contract: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub person: Option<Actor>,
}

/// A person who acts, under the name that they then had.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Actor {
    pub login: String,
    pub name: String,
}

impl Origin {
    /// An operation that no caller asked for.
    pub fn system(tenant: Tenant, id: OperationId) -> Self {
        Self { tenant, id, context: None, application: None, access_contract: None, person: None }
    }
}

/// All that is kept about one operation. Its copy in the store is what commits the operation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Logbook {
    #[serde(flatten)]
    pub origin: Origin,
    pub process: Process,
    /// The operation's type, its start, and in `detail` what it is about.
    pub opening: Event,
    /// Vitam's `obIdIn`: for an ingest, the package's `MessageIdentifier` or else its file name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub events: Vec<Event>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub closing: Option<Event>,
    /// What lies beside this logbook in the store.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[doc(hidden)]
    pub files: Vec<StoredFile>,
}

impl Logbook {
    #[doc(hidden)]
    pub fn open(origin: Origin, process: Process, label: Label) -> Self {
        Self::opened_by(origin, process, label.event(Outcome::Started))
    }

    #[doc(hidden)]
    pub fn opened_by(origin: Origin, process: Process, opening: Event) -> Self {
        Self {
            origin,
            process,
            opening,
            name: None,
            events: Vec::new(),
            closing: None,
            files: Vec::new(),
        }
    }

    #[must_use]
    #[doc(hidden)]
    pub fn with_detail(mut self, detail: impl Serialize) -> Self {
        self.opening.add_detail(detail);
        self
    }

    /// Logs a step with its tasks, whose worst outcome it takes. Logging it again replaces it.
    #[doc(hidden)]
    pub fn log_step(&mut self, step: Label, tasks: Vec<Event>) {
        self.log_step_as(step.event(Outcome::of_tasks(&tasks)), tasks);
    }

    #[doc(hidden)]
    pub fn log_step_as(&mut self, step: Event, tasks: Vec<Event>) {
        let mut inside = false;
        self.events.retain(|event| {
            if event.depth == 0 {
                inside = event.code.trim_end_matches(".STARTED") == step.code;
            }
            !inside
        });
        self.events.extend(step.with_tasks(tasks));
    }

    /// The final outcome, or the worst one so far.
    pub fn outcome(&self) -> Outcome {
        let so_far = || self.events.iter().map(|e| e.outcome).fold(Outcome::Started, Outcome::max);
        self.closing.as_ref().map_or_else(so_far, |closing| closing.outcome)
    }

    /// A closing event with the worst outcome of the logbook, and at least `floor`.
    #[doc(hidden)]
    pub fn closing_event(&self, floor: Outcome) -> Event {
        Event::new(self.opening.code.clone(), self.opening.label.clone(), self.outcome().max(floor))
    }

    /// Whether what the operation wrote counts.
    #[doc(hidden)]
    pub fn is_committed(&self) -> bool {
        self.closing.as_ref().is_some_and(|closing| closing.outcome.is_success())
    }

    /// Whether a technical fault, and not the input, made it fail.
    pub fn has_fault(&self) -> bool {
        self.findings().any(|finding| finding.code == "SERVICE_FAULT")
    }

    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.events.iter().chain(&self.closing).flat_map(|event| &event.findings)
    }

    #[doc(hidden)]
    pub fn file(&self, name: &str) -> Option<&StoredFile> {
        self.files.iter().find(|file| file.name == name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_logged_twice_stands_once_with_its_worst_outcome() {
        let label = |code| Label::new(code, "Check", "Contrôle");
        let origin = Origin::system(Tenant(0), OperationId::generate());
        let mut logbook = Logbook::open(origin, Process::MassUpdate, label("ALL"));
        logbook.log_step(label("ONE"), vec![label("A").event(Outcome::Ok)]);
        logbook.log_step(label("TWO"), vec![label("B").event(Outcome::Ko)]);
        logbook.log_step(label("TWO"), vec![label("B").event(Outcome::Warning)]);
        let details: Vec<_> = logbook.events.iter().map(Event::outcome_detail).collect();
        let expected =
            ["ONE.STARTED.OK", "ONE.OK", "A.OK", "TWO.STARTED.OK", "TWO.WARNING", "B.WARNING"];
        assert_eq!(details, expected);
        assert_eq!(logbook.closing_event(Outcome::Ok).outcome_detail(), "ALL.WARNING");
        assert_eq!(logbook.process.to_string(), "MASS_UPDATE");
    }
}
