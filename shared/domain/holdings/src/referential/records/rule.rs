//! Management rules.

use chartrier_seda::RuleCategory;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::json_schema::{category, without_defaults};

/// A management rule, as it is imported and shown.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct RuleRecord {
    pub rule_id: String,
    #[schemars(schema_with = "category")]
    pub rule_type: Option<RuleCategory>,
    pub rule_value: String,
    pub rule_description: Option<String>,
    /// A whole number or `unlimited`. Only a hold may have none.
    pub rule_duration: Option<String>,
    pub rule_measurement: Option<Measurement>,
    pub creation_date: Option<String>,
    pub update_date: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Measurement {
    Year,
    Month,
    Day,
}

/// A rule as end dates are computed from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ManagementRule {
    pub identifier: String,
    pub title: String,
    pub category: RuleCategory,
    pub duration: RuleDuration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum RuleDuration {
    Years(u32),
    Months(u32),
    Days(u32),
    Unlimited,
    /// A hold that each unit ends at a date of its own.
    Open,
}
