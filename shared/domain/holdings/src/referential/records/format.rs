//! File formats.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::json_schema::without_defaults;

/// A format of the PRONOM register.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct FormatRecord {
    #[serde(rename = "PUID")]
    pub puid: String,
    pub name: String,
    pub version: Option<String>,
    pub mime_type: Option<String>,
    pub extension: Vec<String>,
    #[serde(rename = "HasPriorityOverFileFormatID")]
    pub has_priority_over: Vec<String>,
    pub created_date: Option<String>,
    pub version_pronom: u32,
    pub comment: String,
    pub alert: bool,
    pub group: String,
}
