//! The record that describes a profile in a referential, and that holds a unit profile's schema.

use chartrier_finding::Finding;
use chartrier_seda::SedaVersion;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::{Draft, Kind, Opened, schema};
use crate::messages;
use crate::text::{self, listed, plain};

/// What an archive writes in a notice by itself.
const ARCHIVES_OWN: [&str; 8] = [
    "id",
    "tenant",
    "version",
    "fields",
    "creationdate",
    "lastupdate",
    "activationdate",
    "deactivationdate",
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Status {
    #[default]
    Active,
    Inactive,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Notice {
    pub identifier: String,
    pub name: String,
    pub description: String,
    pub status: Status,
    /// Members that the editor does not show, such as the description scheme.
    pub other: Map<String, Value>,
}

pub(super) fn read(file: Value) -> Result<Opened, Finding> {
    let mut notes = Vec::new();
    let first = match file {
        Value::Array(notices) => {
            notes.extend((notices.len() > 1).then(|| messages::draft_first_notice(notices.len())));
            notices.into_iter().next().unwrap_or_default()
        }
        single => single,
    };
    let Value::Object(mut members) = first else { return Err(messages::draft_unknown_file()) };
    let mut draft = Draft::new(Kind::Unit, SedaVersion::default(), Default::default());
    let schema = match take(&mut members, "ControlSchema") {
        Some(schema) => {
            read_members(members, &mut draft, &mut notes);
            match schema {
                Value::String(source) if source.trim().is_empty() => json!({}),
                Value::String(source) => text::decode_json(source.as_bytes())
                    .map_err(|finding| finding.at_field("ControlSchema"))?,
                inline => inline,
            }
        }
        None if is_schema(&members) => members.into(),
        None => return Err(messages::draft_unknown_file()),
    };
    draft.root = schema::read(schema, &mut notes)?;
    Ok(Opened { draft, notes })
}

fn is_schema(members: &Map<String, Value>) -> bool {
    let telling = [
        "$schema",
        "type",
        "properties",
        "required",
        "additionalProperties",
        "allOf",
        "anyOf",
        "oneOf",
    ];
    members.is_empty() || telling.iter().any(|keyword| members.contains_key(*keyword))
}

/// Vitam writes `Identifier` where Pastis writes `identifier`.
fn take(members: &mut Map<String, Value>, name: &str) -> Option<Value> {
    let key = members.keys().find(|key| key.eq_ignore_ascii_case(name))?.clone();
    members.shift_remove(&key).filter(|value| !value.is_null())
}

fn read_members(mut members: Map<String, Value>, draft: &mut Draft, notes: &mut Vec<Finding>) {
    let mut member = |name| take(&mut members, name).as_ref().map(plain).unwrap_or_default();
    let notice = &mut draft.notice;
    (notice.identifier, notice.name, notice.description) =
        (member("Identifier"), member("Name"), member("Description"));
    let status = member("Status");
    if !status.trim().eq_ignore_ascii_case("ACTIVE") {
        notice.status = Status::Inactive;
        if !status.is_empty() && !status.trim().eq_ignore_ascii_case("INACTIVE") {
            notes.push(messages::draft_replaced(status, "INACTIVE").at_field("Status"));
        }
    }
    let version = member("SedaVersion");
    match SedaVersion::parse(&version.trim_start_matches("VERSION_").replace('_', ".")) {
        Some(known) => draft.version = known,
        None if version.is_empty() => {}
        None => {
            notes.push(messages::draft_replaced(version, draft.version).at_field("SedaVersion"))
        }
    }
    let is_archives = |key: &str| {
        ARCHIVES_OWN.contains(&key.trim_start_matches(['#', '_']).to_lowercase().as_str())
    };
    let left_out: Map<String, Value>;
    (left_out, notice.other) = members.into_iter().partition(|(key, _)| is_archives(key));
    notes.extend(
        (!left_out.is_empty()).then(|| messages::draft_archives_members(listed(left_out.keys()))),
    );
}

/// The file that the referential of unit profiles imports.
pub(super) fn write(draft: &Draft, schema: &str) -> String {
    let Notice { identifier, name, description, status, other } = &draft.notice;
    let texts = [("Identifier", identifier), ("Name", name), ("Description", description)];
    let texts = texts.into_iter().filter(|(_, text)| !text.is_empty());
    let mut members: Map<String, Value> =
        texts.map(|(key, text)| (key.into(), json!(text))).collect();
    members
        .extend([("Status".into(), json!(status)), ("SedaVersion".into(), json!(draft.version))]);
    members.extend(other.clone());
    members.insert("ControlSchema".into(), schema.into());
    format!("{:#}\n", json!([members]))
}
