//! Management contracts.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::json_schema::without_defaults;
use super::{Dates, Status};
use crate::unit::Usage;

/// How the objects of an ingest are stored, kept and identified.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct ManagementContract {
    pub identifier: String,
    pub name: String,
    pub description: Option<String>,
    pub status: Status,
    #[serde(flatten)]
    pub dates: Dates,
    pub storage: StorageStrategies,
    pub version_retention_policy: RetentionPolicy,
    pub persistent_identifier_policy: Vec<PersistentIdentifierPolicy>,
}

/// The storage strategy of units, of groups and of objects.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct StorageStrategies {
    pub unit_strategy: Option<String>,
    pub object_group_strategy: Option<String>,
    pub object_strategy: Option<String>,
}

/// Which versions of objects are kept, with exceptions by usage.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct RetentionPolicy {
    #[serde(flatten)]
    pub versions: Versions,
    pub usages: Vec<UsagePolicy>,
}

/// Which units and objects get an ARK at ingest.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct PersistentIdentifierPolicy {
    pub persistent_identifier_policy_type: PersistentIdentifierType,
    pub persistent_identifier_unit: bool,
    pub persistent_identifier_authority: String,
    pub persistent_identifier_usages: Vec<UsagePolicy>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum PersistentIdentifierType {
    #[default]
    Ark,
}

/// The versions of one usage that a policy covers.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct UsagePolicy {
    pub usage_name: Option<Usage>,
    #[serde(flatten)]
    pub versions: Versions,
}

/// A choice among the versions of an object.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
pub struct Versions {
    pub initial_version: bool,
    pub intermediary_version: IntermediaryVersion,
}

impl Default for Versions {
    fn default() -> Self {
        Self { initial_version: true, intermediary_version: IntermediaryVersion::Last }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum IntermediaryVersion {
    None,
    Last,
    All,
}
