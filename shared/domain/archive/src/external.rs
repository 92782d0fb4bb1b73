//! Operations that an application carried out itself, and has the archive keep in its logbook.

use chartrier_core::logbook::{Event, Logbook, Outcome, Process};
use chartrier_finding::{Finding, Text};
use chartrier_policy::Caller;
use chartrier_query::Instant;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::{Moment, Result};

const PREFIX: &str = "EXT_";
const MOST_EVENTS: usize = 1000;

/// An operation or one of its events, with Vitam's long field names.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ExternalOperation {
    #[schemars(regex(pattern = "^EXT_"))]
    event_type: String,
    #[schemars(extend("const" = "EXTERNAL_LOGBOOK"))]
    event_type_process: String,
    event_date_time: Option<String>,
    outcome: Outcome,
    outcome_detail: Option<String>,
    outcome_detail_message: Option<String>,
    event_detail_data: Option<String>,
    object_identifier_income: Option<String>,
    events: Option<Vec<Self>>,
    /// The application's own identifiers and agents.
    #[serde(flatten)]
    declared: Map<String, Value>,
}

impl ExternalOperation {
    /// `place` leads the name of a field in a finding.
    fn into_event(mut self, place: &str) -> Result<Event, Finding> {
        let at = |finding: Finding, field| finding.at_field(format!("{place}{field}"));
        if self.event_type_process != Process::ExternalLogbook.to_string() {
            return Err(at(
                messages::external_process(self.event_type_process),
                "eventTypeProcess",
            ));
        }
        if !self.event_type.starts_with(PREFIX) {
            return Err(at(messages::external_event_type(self.event_type), "eventType"));
        }
        if self.events.is_some_and(|events| !events.is_empty()) {
            return Err(at(messages::external_events(MOST_EVENTS), "events"));
        }
        let same = |text: &str| Text::new(text, text);
        let mut event = Event::new(self.event_type.clone(), same(&self.event_type), self.outcome);
        if let Some(date) = self.event_date_time {
            let unreadable = || at(messages::external_date(&date), "eventDateTime");
            event.at = Moment::from_millis(Instant::parse(&date).ok_or_else(unreadable)?.0);
        }
        event.message = self.outcome_detail_message.as_deref().filter(|m| !m.is_empty()).map(same);
        event.subject = self.object_identifier_income;
        let declared = |name| self.declared.get(name).and_then(Value::as_str).map(str::to_owned);
        event.object = declared("objectIdentifier");
        event.object_request = declared("objectIdentifierRequest");
        if let Some(data) = self.event_detail_data.filter(|data| !data.trim().is_empty()) {
            let as_text = |_| Map::from_iter([("text".into(), data.as_str().into())]);
            event.detail = serde_json::from_str(&data).unwrap_or_else(as_text);
        }
        if let Some(detail) = self.outcome_detail.filter(|detail| *detail != event.outcome_detail())
        {
            let (start, end) = (format!("{}.", event.code), format!(".{}", event.outcome));
            let variant = detail.strip_prefix(&start).and_then(|rest| rest.strip_suffix(&end));
            event.variant = variant.map(str::to_owned);
            self.declared.insert("outcomeDetail".into(), detail.into());
        }
        self.declared.retain(|_, value| !value.is_null());
        Ok(match self.declared.is_empty() {
            true => event,
            false => event.with_detail(DeclaredDetail { declared: self.declared }),
        })
    }
}

pub(crate) async fn log_external(caller: &Caller, mut operation: ExternalOperation) -> Result<()> {
    let events = operation.events.take().unwrap_or_default();
    if events.len() > MOST_EVENTS {
        return Err(messages::external_events(MOST_EVENTS).at_field("events").into());
    }
    let opening = operation.into_event("")?;
    let mut logbook = Logbook::opened_by(caller.origin.clone(), Process::ExternalLogbook, opening);
    logbook.name = logbook.opening.subject.clone();
    for (place, event) in events.into_iter().enumerate() {
        logbook.events.push(event.into_event(&format!("events[{place}]."))?);
    }
    let closes =
        |last: &mut Event| last.code == logbook.opening.code && last.outcome >= Outcome::Ok;
    let given = logbook.events.pop_if(closes);
    let mut closing = logbook.closing_event(logbook.opening.outcome.max(Outcome::Ok));
    if let Some(given) = given {
        // The end bears the archive's own time, so that an application cannot backdate a logbook.
        let (at, declared_at) = (closing.at, given.at);
        closing = given.dated(at).with_detail(DeclaredEnd { event_date_time: declared_at });
    }
    let mut change = caller.core.begin(logbook).await?;
    change.logbook.closing = Some(closing);
    change.end(Ok(())).await
}

#[derive(Serialize)]
struct DeclaredDetail {
    declared: Map<String, Value>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct DeclaredEnd {
    event_date_time: Moment,
}

mod messages {
    chartrier_finding::catalogue! {
            external_process(process) {
                en: "An application cannot log a process of type {process}.", "Write EXTERNAL_LOGBOOK.",
                fr: "Une application ne peut journaliser un processus de type {process}.", "Écrivez EXTERNAL_LOGBOOK.",
            }
            external_event_type(kind) {
                en: "An application cannot log an event of type {kind}.", "Start its type with EXT_.",
                fr: "Une application ne peut journaliser un événement de type {kind}.", "Faites commencer son type par EXT_.",
            }
            external_events(limit) {
                en: "An operation has at most {limit} events, and they have none of their own.", "Log several operations.",
                fr: "Une opération a au plus {limit} événements, qui n'en ont pas eux-mêmes.", "Journalisez plusieurs opérations.",
            }
            external_date(date) {
                en: "{date} is not a date and time.", "Write it as 2026-03-31T14:05:00.000.",
                fr: "{date} n'est pas une date et une heure.", "Écrivez-la sous la forme 2026-03-31T14:05:00.000.",
            }
    }
}
