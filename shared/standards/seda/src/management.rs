//! Management rules, in the JSON form that the API shows under `#management`.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};

/// The seven categories of rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum RuleCategory {
    #[serde(rename = "StorageRule")]
    Storage,
    #[serde(rename = "AppraisalRule")]
    Appraisal,
    #[serde(rename = "AccessRule")]
    Access,
    #[serde(rename = "DisseminationRule")]
    Dissemination,
    #[serde(rename = "ReuseRule")]
    Reuse,
    #[serde(rename = "ClassificationRule")]
    Classification,
    #[serde(rename = "HoldRule")]
    Hold,
}

impl RuleCategory {
    /// In the order of a manifest.
    pub const ALL: [Self; 7] = [
        Self::Storage,
        Self::Appraisal,
        Self::Access,
        Self::Dissemination,
        Self::Reuse,
        Self::Classification,
        Self::Hold,
    ];

    /// The category of an element name such as `AccessRule`.
    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|category| category.as_str() == name)
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Storage => "StorageRule",
            Self::Appraisal => "AppraisalRule",
            Self::Access => "AccessRule",
            Self::Dissemination => "DisseminationRule",
            Self::Reuse => "ReuseRule",
            Self::Classification => "ClassificationRule",
            Self::Hold => "HoldRule",
        }
    }

    /// The final actions of this category. One is required wherever there are any.
    pub fn final_actions(self) -> &'static [FinalAction] {
        match self {
            Self::Storage => {
                &[FinalAction::RestrictAccess, FinalAction::Transfer, FinalAction::Copy]
            }
            Self::Appraisal => &[FinalAction::Keep, FinalAction::Destroy],
            _ => &[],
        }
    }
}

impl fmt::Display for RuleCategory {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

/// What happens when an appraisal or a storage rule ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum FinalAction {
    Keep,
    Destroy,
    RestrictAccess,
    Transfer,
    Copy,
}

impl FinalAction {
    pub fn parse(name: &str) -> Option<Self> {
        [Self::Keep, Self::Destroy, Self::RestrictAccess, Self::Transfer, Self::Copy]
            .into_iter()
            .find(|action| action.as_str() == name)
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Keep => "Keep",
            Self::Destroy => "Destroy",
            Self::RestrictAccess => "RestrictAccess",
            Self::Transfer => "Transfer",
            Self::Copy => "Copy",
        }
    }
}

/// The rules that one unit, or a whole package, declares.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Management {
    #[serde(flatten)]
    pub categories: BTreeMap<RuleCategory, CategoryRules>,
    #[serde(rename = "NeedAuthorization", skip_serializing_if = "Option::is_none")]
    pub need_authorization: Option<bool>,
    /// Extension elements.
    #[serde(flatten)]
    pub other: Map<String, Value>,
}

impl Management {
    pub fn is_empty(&self) -> bool {
        self.categories.is_empty() && self.need_authorization.is_none() && self.other.is_empty()
    }
}

impl<'de> Deserialize<'de> for Management {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut management = Self::default();
        for (key, value) in Map::deserialize(deserializer)? {
            let named = |error| D::Error::custom(format_args!("{key}: {error}"));
            if let Some(category) = RuleCategory::parse(&key) {
                management
                    .categories
                    .insert(category, serde_json::from_value(value).map_err(named)?);
            } else if key == "NeedAuthorization" {
                management.need_authorization = serde_json::from_value(value).map_err(named)?;
            } else {
                management.other.insert(key, value);
            }
        }
        Ok(management)
    }
}

/// The rules and properties of one category.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct CategoryRules {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<Rule>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inheritance: Option<Inheritance>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub final_action: Option<FinalAction>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub classification_audience: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub classification_level: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub classification_owner: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub classification_reassessing_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub need_reassessing_authorization: Option<bool>,
}

/// One rule of the referential, applied from a date. Dates are kept as written.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct Rule {
    pub rule: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_date: Option<String>,
    /// Computed by the archive: a manifest neither gives nor receives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold_end_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold_owner: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold_reassessing_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold_reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prevent_rearrangement: Option<bool>,
}

/// Which of its parents' rules a unit does not take.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub struct Inheritance {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prevent_inheritance: Option<bool>,
    pub prevent_rules_id: Vec<String>,
}
