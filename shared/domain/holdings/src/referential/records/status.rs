//! The status and the dates that contracts, profiles and contexts share.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::json_schema::without_defaults;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Status {
    #[default]
    Inactive,
    Active,
}

impl Status {
    pub fn is_active(self) -> bool {
        self == Self::Active
    }
}

/// When a record was created and changed, in UTC.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct Dates {
    pub creation_date: Option<String>,
    pub last_update: Option<String>,
    pub activation_date: Option<String>,
    pub deactivation_date: Option<String>,
}
