//! Archive profiles and unit profiles.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::json_schema::without_defaults;
use super::{Dates, Status};

/// A profile that a whole manifest must follow.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct ArchiveProfileRecord {
    pub identifier: String,
    pub name: String,
    pub description: Option<String>,
    pub status: Status,
    #[serde(flatten)]
    pub dates: Dates,
    pub format: Option<SchemaFormat>,
    /// Where its schema is stored, once it has one.
    pub path: Option<String>,
    pub seda_version: Option<ProfileSedaVersion>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum SchemaFormat {
    Rng,
    Xsd,
}

impl fmt::Display for SchemaFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// A profile that a unit's description must follow.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct UnitProfileRecord {
    pub identifier: String,
    pub name: String,
    pub description: Option<String>,
    pub status: Status,
    #[serde(flatten)]
    pub dates: Dates,
    /// A JSON Schema, as text.
    pub control_schema: Option<String>,
    /// The terms that the schema names. The archive computes them.
    pub fields: Option<Vec<String>>,
    pub description_scheme: Option<String>,
    pub seda_version: Option<ProfileSedaVersion>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum ProfileSedaVersion {
    #[serde(rename = "2.0")]
    V2_0,
    #[serde(rename = "2.1")]
    V2_1,
    #[serde(rename = "2.2")]
    V2_2,
    #[serde(rename = "2.3")]
    V2_3,
}
