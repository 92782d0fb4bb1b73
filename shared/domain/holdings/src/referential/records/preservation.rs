//! Griffins and preservation scenarios.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::json_schema::without_defaults;

/// A program that converts or examines files.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct Griffin {
    pub identifier: String,
    pub name: String,
    pub description: Option<String>,
    pub executable_name: String,
    pub executable_version: String,
}

impl Griffin {
    /// Whether its executable can only lie in the folder of griffins.
    pub fn has_plain_name(&self) -> bool {
        let name = &self.executable_name;
        name.starts_with(|first: char| first.is_ascii_alphanumeric())
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "._-".contains(letter))
    }
}

/// Which griffin does what for each format.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct Scenario {
    pub identifier: String,
    pub name: String,
    pub description: Option<String>,
    pub action_list: Vec<ActionType>,
    pub griffin_by_format: Vec<GriffinChoice>,
    pub default_griffin: Option<GriffinChoice>,
}

impl Scenario {
    /// The most actions that one griffin is asked for.
    pub const MOST_ACTIONS: usize = 10;

    /// In the order in which they are tried.
    pub fn choices(&self) -> impl Iterator<Item = &GriffinChoice> {
        self.griffin_by_format.iter().chain(&self.default_griffin)
    }
}

/// A griffin, with its actions, for some formats.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct GriffinChoice {
    pub format_list: Vec<String>,
    pub griffin_identifier: String,
    /// In seconds, for a whole batch.
    pub timeout: u64,
    /// As in Vitam, it has no effect.
    pub max_size: u64,
    pub debug: bool,
    pub action_detail: Vec<ActionDetail>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct ActionDetail {
    #[serde(rename = "Type")]
    pub action: ActionType,
    pub values: Option<ActionValues>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum ActionType {
    Generate,
    #[default]
    Analyse,
    Identify,
    Extract,
    ExtractAu,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct ActionValues {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extension: Option<String>,
    pub args: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub filtered_extracted_object_group_data: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub filtered_extracted_unit_data: Vec<String>,
}
