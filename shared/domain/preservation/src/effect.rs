//! What a griffin's result may do to a group or a unit, once it has been checked.

use chartrier_core::logbook::Outcome;
use chartrier_finding::Finding;
use chartrier_holdings::referential::ActionType;
use chartrier_holdings::unit::StoredObject;
use chartrier_ports::ObjectId;
use chartrier_pronom::Format;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::messages;
use crate::plan::Task;

/// Vitam cuts long texts to this many characters.
const PIECE_CHARACTERS: usize = 32_766;
/// The most JSON that one action adds to an object or to a unit.
const LARGEST_EXTRACT: usize = 2 << 20;
const MOST_FIELDS: usize = 200;
const LONGEST_NAME: usize = 100;

/// A task, with what came of each of its actions.
#[derive(Serialize, Deserialize)]
pub(crate) struct Done {
    pub(crate) task: Task,
    pub(crate) steps: Vec<Step>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Step {
    pub(crate) action: ActionType,
    /// With its version.
    pub(crate) program: String,
    pub(crate) result: Result<Effect, Problem>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Problem {
    pub(crate) status: Outcome,
    pub(crate) finding: Box<Finding>,
}

impl From<Finding> for Problem {
    fn from(finding: Finding) -> Self {
        Self { status: Outcome::Ko, finding: finding.into() }
    }
}

impl Problem {
    pub(crate) fn warning(finding: Finding) -> Self {
        Self { status: Outcome::Warning, finding: finding.into() }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Effect {
    /// It waits in the staging area.
    File {
        id: ObjectId,
        name: String,
        file: StoredObject,
        crc32: u32,
        format: Identified,
    },
    Verdict(String),
    Format(Identified),
    /// Lists, for the source's `OtherMetadata`.
    Metadata(Map<String, Value>),
    /// For the selected units.
    Fields(Map<String, Value>),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(crate) struct Identified {
    pub(crate) format_id: String,
    format_litteral: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    mime_type: Option<String>,
}

impl From<&Format> for Identified {
    fn from(format: &Format) -> Self {
        Self {
            format_id: format.puid.clone(),
            format_litteral: format.name.clone(),
            mime_type: format.mime_type.clone(),
        }
    }
}

/// Fields from a griffin. They must stay fit for a manifest, and can name nothing internal.
pub(crate) fn checked_fields(
    given: Map<String, Value>,
    member: &str,
) -> Result<Map<String, Value>, Problem> {
    let is_name = |name: &String| {
        name.len() <= LONGEST_NAME
            && name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-".contains(letter))
            && !["ArchiveUnitProfile", "InheritedRules"].contains(&name.as_str())
    };
    let is_small = given.len() <= MOST_FIELDS
        && serde_json::to_vec(&given).is_ok_and(|json| json.len() <= LARGEST_EXTRACT);
    let checked = |(name, value): (String, Value)| {
        let value = match value {
            Value::Array(items) => items
                .into_iter()
                .map(plain_value)
                .collect::<Option<Vec<_>>>()?
                .into_iter()
                .flat_map(pieces)
                .collect(),
            single if name == "TextContent" => pieces(plain_value(single)?).into(),
            single => plain_value(single)?,
        };
        is_name(&name).then_some((name, value))
    };
    let fields: Option<Map<_, _>> = given.into_iter().map(checked).collect();
    let mut fields =
        fields.filter(|_| is_small).ok_or_else(|| messages::griffin_result_invalid(member))?;
    fields.retain(|_, value| !value.as_array().is_some_and(Vec::is_empty));
    Ok(fields)
}

/// `None` unless it is a text, a number or a flag. A text loses what XML cannot hold.
fn plain_value(value: Value) -> Option<Value> {
    let is_forbidden = |letter: char| {
        letter.is_control() && !"\n\t".contains(letter) || matches!(letter, '\u{fffe}' | '\u{ffff}')
    };
    match value {
        Value::String(text) => Some(text.replace(is_forbidden, " ").trim().into()),
        Value::Number(_) | Value::Bool(_) => Some(value),
        _ => None,
    }
}

/// A long text is cut between words where it can be.
fn pieces(value: Value) -> Vec<Value> {
    let Some(mut rest) = value.as_str() else { return vec![value] };
    let mut pieces = Vec::new();
    while let Some((end, _)) = rest.char_indices().nth(PIECE_CHARACTERS) {
        let end = rest[..end].rfind([' ', '\n']).map_or(end, |space| space + 1);
        pieces.push(rest[..end].into());
        rest = &rest[end..];
    }
    pieces.extend((!rest.is_empty()).then(|| rest.into()));
    pieces
}
