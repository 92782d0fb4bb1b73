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
/// The events of an ingest that repeat its header: its detail, then its agencies and contracts.
const PACKAGE_CHECK: &str = "CHECK_DATAOBJECTPACKAGE";
const MANIFEST_CHECK: &str = "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST";
/// The plain fields of events that a query can test. The others repeat the operation's, or are prose.
const SEARCHABLE_IN_EVENTS: [&str; 6] =
    ["evType", "evTypeProc", "evDateTime", "outcome", "outDetail", "obIdReq"];

impl Logbook {
    /// As the routes give it. Seals hold [`Self::to_json`], which must not change for a stored logbook.
    #[doc(hidden)]
    pub fn to_answer(&self, language: Language, vitam_answers: bool) -> Value {
        let name_object = |json: &mut Value, event: &Event| {
            if let Some(object) = event.object.as_deref().filter(|_| vitam_answers) {
                json["obId"] = object.into();
            }
            if let Some(request) = &event.object_request {
                json["obIdReq"] = request.as_str().into();
            }
        };
        let mut json = self.to_json(language);
        name_object(&mut json, &self.opening);
        let parties = ["agIdExt", "rightsStatementIdentifier"].map(|key| (key, json[key].clone()));
        for (shown, event) in self.shown_events(&mut json) {
            name_object(shown, event);
            if event.code == PACKAGE_CHECK && vitam_answers {
                let whole = Event { detail: self.detail_of(event), ..event.clone() };
                shown["evDetData"] = whole.detail_data(language).into();
            } else if event.code == MANIFEST_CHECK {
                parties.iter().for_each(|(key, value)| shown[key] = value.clone());
            }
        }
        json
    }

    /// As the index is given it, with objects in place of the JSON inside strings.
    pub(crate) fn to_searchable(&self) -> Value {
        // Both ids are found, so that a change of `vitam_answers` needs no reindexing.
        let objects = |event: &Event| {
            event.object.as_deref().into_iter().chain([self.origin.id.as_str()]).collect::<Value>()
        };
        let mut json = self.to_answer(Language::Fr, false);
        json["evDetData"] = self.opening.detail.clone().into();
        json["obId"] = objects(&self.opening);
        for (shown, event) in self.shown_events(&mut json) {
            if let Some(fields) = shown.as_object_mut() {
                fields.retain(|field, _| SEARCHABLE_IN_EVENTS.contains(&field.as_str()));
            }
            shown["obId"] = objects(event);
            let detail = self.detail_of(event);
            if !detail.is_empty() {
                shown["evDetData"] = detail.into();
            }
            if event.code == MANIFEST_CHECK {
                shown["agIdExt"] = self.picked(&AGENCIES).into();
                shown["rightsStatementIdentifier"] = self.picked(&CONTRACTS).into();
            }
        }
        json
    }

    fn shown_events<'a>(
        &'a self,
        json: &'a mut Value,
    ) -> impl Iterator<Item = (&'a mut Value, &'a Event)> {
        let shown = json["events"].as_array_mut().into_iter().flatten();
        shown.zip(self.events.iter().chain(&self.closing))
    }

    fn detail_of(&self, event: &Event) -> Map<String, Value> {
        let header = self.opening.detail.iter().filter(|_| event.code == PACKAGE_CHECK);
        header.chain(&event.detail).map(|(key, value)| (key.clone(), value.clone())).collect()
    }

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
        json.extend(origin.person.as_ref().map(|person| ("#person".into(), json!(person))));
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
