use std::fmt;

use chartrier_finding::{Finding, Language, Text};
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::object;
use crate::Moment;

/// The most findings that one event lists. `detail.omitted` counts the others.
const LISTED_FINDINGS: usize = 100;

/// From best to worst.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Outcome {
    Unknown,
    Started,
    #[default]
    Ok,
    Warning,
    Ko,
    Fatal,
}

impl Outcome {
    pub fn is_success(self) -> bool {
        matches!(self, Self::Ok | Self::Warning)
    }

    /// That of a step: the worst of its tasks', and at least `OK`.
    #[doc(hidden)]
    pub fn of_tasks(tasks: &[Event]) -> Self {
        tasks.iter().map(|task| task.outcome).fold(Self::Ok, Self::max)
    }

    pub(crate) fn in_words(self, language: Language) -> &'static str {
        match self {
            Self::Unknown => language.pick("unknown", "inconnu"),
            Self::Started => language.pick("started", "début"),
            Self::Ok => language.pick("success", "succès"),
            Self::Warning => language.pick("warning", "avertissement"),
            Self::Ko | Self::Fatal => language.pick("failure", "échec"),
        }
    }

    /// `label`, then this outcome in words.
    #[doc(hidden)]
    pub fn tell(self, label: &str, language: Language) -> String {
        format!("{label}{} {}", language.pick(":", " :"), self.in_words(language))
    }

    /// Vitam's `outDetail`.
    #[doc(hidden)]
    pub fn detail(self, code: &str, variant: Option<&str>) -> String {
        variant
            .map_or_else(|| format!("{code}.{self}"), |variant| format!("{code}.{variant}.{self}"))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// A kind of operation, step or task: its code and its name for people.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub code: &'static str,
    english: &'static str,
    french: &'static str,
}

impl Label {
    pub const fn new(code: &'static str, english: &'static str, french: &'static str) -> Self {
        Self { code, english, french }
    }

    pub fn name(self, language: Language) -> &'static str {
        language.pick(self.english, self.french)
    }

    pub fn event(self, outcome: Outcome) -> Event {
        Event::new(self.code.into(), Text::new(self.english, self.french), outcome)
    }
}

/// One line of a logbook.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// Vitam's `evType`.
    pub code: String,
    pub label: Text,
    pub at: Moment,
    pub outcome: Outcome,
    /// 0 for a step, 1 for its tasks, 2 for theirs.
    #[serde(default)]
    pub depth: u8,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub variant: Option<String>,
    /// Takes the place of the label and the outcome in the message.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<Text>,
    /// Vitam's `obIdIn`, when it is not the operation's name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subject: Option<String>,
    /// Vitam's `obId`, when it is not the operation's id.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub object: Option<String>,
    /// Vitam's `obIdReq`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub object_request: Option<String>,
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub detail: Map<String, Value>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
}

impl Event {
    #[doc(hidden)]
    pub fn new(code: String, label: Text, outcome: Outcome) -> Self {
        Self {
            code,
            label,
            at: Moment::now(),
            outcome,
            depth: 0,
            variant: None,
            message: None,
            subject: None,
            object: None,
            object_request: None,
            detail: Map::new(),
            findings: Vec::new(),
        }
    }

    #[must_use]
    pub(crate) fn with_message(mut self, message: Text) -> Self {
        self.message = Some(message);
        self
    }

    #[must_use]
    #[doc(hidden)]
    pub fn with_detail(mut self, detail: impl Serialize) -> Self {
        self.add_detail(detail);
        self
    }

    /// Adds the fields of a struct to the event's detail.
    #[doc(hidden)]
    pub fn add_detail(&mut self, detail: impl Serialize) {
        self.detail.extend(object(json!(detail)));
    }

    /// `None` if the detail lacks the fields of `T`.
    #[doc(hidden)]
    pub fn read_detail<T: DeserializeOwned>(&self) -> Option<T> {
        T::deserialize(&self.detail).ok()
    }

    #[must_use]
    #[doc(hidden)]
    pub fn with_findings(mut self, mut findings: Vec<Finding>) -> Self {
        if findings.len() > LISTED_FINDINGS {
            self.add_detail(Omitted { omitted: findings.len() - LISTED_FINDINGS });
            findings.truncate(LISTED_FINDINGS);
        }
        self.findings = findings;
        self
    }

    #[doc(hidden)]
    #[must_use]
    pub fn dated(mut self, at: Moment) -> Self {
        self.at = at;
        self
    }

    /// One level further under its step.
    #[must_use]
    #[doc(hidden)]
    pub fn nested(mut self) -> Self {
        self.depth += 1;
        self
    }

    /// The events of this step: its announcement, itself, then its tasks.
    pub(crate) fn with_tasks(self, tasks: Vec<Self>) -> impl Iterator<Item = Self> {
        let tell = |language| Outcome::Started.tell(self.label.get(language), language);
        let mut started =
            Self::new(format!("{}.STARTED", self.code), self.label.clone(), Outcome::Ok)
                .with_message(Text::new(tell(Language::En), tell(Language::Fr)));
        started.at = tasks.iter().map(|task| task.at).fold(self.at, Moment::min);
        [started, self].into_iter().chain(tasks.into_iter().map(Self::nested))
    }

    /// Whether it only announces a step.
    pub fn is_announcement(&self) -> bool {
        self.code.ends_with(".STARTED")
    }

    pub fn outcome_detail(&self) -> String {
        self.outcome.detail(&self.code, self.variant.as_deref())
    }

    /// What happened, without the findings.
    pub fn summary(&self, language: Language) -> String {
        match &self.message {
            Some(message) => message.get(language).to_owned(),
            None => self.outcome.tell(self.label.get(language), language),
        }
    }

    /// Vitam's `outMessg`: the summary, and the first finding's cause.
    #[doc(hidden)]
    pub fn full_message(&self, language: Language) -> String {
        let summary = self.summary(language);
        match self.findings.first() {
            Some(finding) => format!("{summary}. {}", finding.cause.get(language)),
            None => summary,
        }
    }

    /// Vitam's `evDetData`: JSON inside a string. It has the findings as text and as data.
    #[doc(hidden)]
    pub fn detail_data(&self, language: Language) -> Option<String> {
        let mut detail = self.detail.clone();
        if !self.findings.is_empty() {
            detail.insert("findings".into(), json!(self.findings));
        }
        detail_data(detail, &self.findings, language)
    }

    /// The same for a reply, with the findings as text alone.
    #[doc(hidden)]
    pub fn technical_data(&self, language: Language) -> Option<String> {
        detail_data(self.detail.clone(), &self.findings, language)
    }
}

pub fn detail_data(
    mut detail: Map<String, Value>,
    findings: &[Finding],
    language: Language,
) -> Option<String> {
    if !findings.is_empty() {
        let lines: Vec<_> = findings.iter().map(|finding| finding.render(language)).collect();
        detail.insert("evDetTechData".into(), lines.join("\n").into());
    }
    (!detail.is_empty()).then(|| Value::Object(detail).to_string())
}

/// The detail of an event that does not list all its findings.
#[derive(Serialize)]
pub struct Omitted {
    pub omitted: usize,
}
