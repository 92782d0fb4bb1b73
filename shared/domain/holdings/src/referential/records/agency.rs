//! Agencies.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::json_schema::without_defaults;

/// A producer or a sender of archives. The fields after its description are those of an
/// authority record.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct Agency {
    pub identifier: String,
    pub name: String,
    pub description: Option<String>,
    pub entity_type: Option<String>,
    pub name_entry_parallel: Vec<String>,
    pub authorized_form: Vec<String>,
    pub alternative_form: Vec<String>,
    pub entity_id: Option<String>,
    pub from_date: Option<String>,
    pub to_date: Option<String>,
    pub functions: Vec<String>,
    pub biog_hist: Option<String>,
    pub places: Vec<String>,
    pub legal_statuses: Vec<String>,
    pub mandates: Vec<String>,
    pub structure_or_genealogy: Option<String>,
    pub general_context: Option<String>,
    pub maintenance_status: Option<String>,
    pub local_status: Option<String>,
    pub sources: Vec<String>,
    pub event_description: Option<String>,
}
