//! A logbook in the shape that Vitam's clients read.

use chartrier_finding::Language;
use serde_json::{Map, Value, json};

use super::{Event, Logbook};

/// Vitam's `agId`: the software that acted.
pub const AGENT: &str = r#"{"Name":"chartrier","Role":"archive"}"#;
/// Keys of the opening event's detail that Vitam also shows under `agIdExt`.
const AGENCIES: [&str; 4] =
    ["originatingAgency", "submissionAgency", "TransferringAgency", "ArchivalAgency"];
const CONTRACTS: [&str; 2] = ["ArchivalAgreement", "ArchivalProfile"];

impl Logbook {
    pub fn to_json(&self, language: Language) -> Value {
        let origin = &self.origin;
        let mut ancestors: Vec<String> = Vec::new();
        let events = self.events.iter().chain(&self.closing).zip(1..).map(|(event, position)| {
            let id = origin.id.event(position);
            ancestors.truncate(event.depth.into());
            let rendered = self.render(event, &id, ancestors.last(), language);
            ancestors.push(id);
            Value::Object(rendered)
        });
        let events: Vec<Value> = events.collect();
        let mut contracts = self.picked(&CONTRACTS);
        if let Some(contract) = &origin.access_contract {
            contracts.insert("AccessContract".into(), contract.as_str().into());
        }
        let as_text = |map: Map<_, _>| (!map.is_empty()).then(|| Value::Object(map).to_string());
        let last = self.closing.as_ref().or(self.events.last()).unwrap_or(&self.opening);
        let mut json = object(json!({"#id": origin.id, "#tenant": origin.tenant}));
        json.extend(self.render(&self.opening, origin.id.as_str(), None, language));
        json.extend(object(json!({
            "agIdApp": origin.context,
            "agIdExt": as_text(self.picked(&AGENCIES)),
            "evIdAppSession": origin.application,
            "rightsStatementIdentifier": as_text(contracts),
            "#outcome": self.closing.as_ref().map_or(self.opening.outcome, |closing| closing.outcome),
            "#lastPersistedDate": last.at,
        })));
        json.insert("events".into(), events.into());
        json.into()
    }

    fn picked(&self, keys: &[&str]) -> Map<String, Value> {
        let wanted = self.opening.detail.iter().filter(|(key, _)| keys.contains(&key.as_str()));
        wanted.map(|(key, value)| (key.clone(), value.clone())).collect()
    }

    fn render(
        &self,
        event: &Event,
        id: &str,
        parent: Option<&String>,
        language: Language,
    ) -> Map<String, Value> {
        object(json!({
            "evId": id,
            "evParentId": parent,
            "evType": event.code,
            "evDateTime": event.at,
            "evIdProc": self.origin.id,
            "evTypeProc": self.process,
            "evIdReq": self.origin.id,
            "outcome": event.outcome,
            "outDetail": event.outcome_detail(),
            "outMessg": event.full_message(language),
            "evDetData": event.detail_data(language),
            "agId": AGENT,
            "obId": self.origin.id,
            "obIdIn": event.subject.as_ref().or(self.name.as_ref()),
        }))
    }
}

pub fn object(value: Value) -> Map<String, Value> {
    match value {
        Value::Object(map) => map,
        _ => Map::new(),
    }
}
