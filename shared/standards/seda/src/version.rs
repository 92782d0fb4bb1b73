use std::fmt;

use serde::{Deserialize, Serialize};

/// A version of the standard. The default is the one that most archives accept.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[non_exhaustive]
pub enum SedaVersion {
    #[serde(rename = "2.0")]
    V2_0,
    #[serde(rename = "2.1")]
    V2_1,
    #[default]
    #[serde(rename = "2.2")]
    V2_2,
    #[serde(rename = "2.3")]
    V2_3,
}

impl SedaVersion {
    pub const ALL: [Self; 4] = [Self::V2_0, Self::V2_1, Self::V2_2, Self::V2_3];

    /// The version that is written as `2.1`, `2.2` and so on.
    pub fn parse(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|version| version.as_str() == text)
    }

    pub fn from_namespace(namespace: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|version| version.namespace() == namespace)
    }

    pub fn as_str(self) -> &'static str {
        let namespace = self.namespace();
        &namespace[namespace.len() - "2.0".len()..]
    }

    pub fn namespace(self) -> &'static str {
        match self {
            Self::V2_0 => "fr:gouv:culture:archivesdefrance:seda:v2.0",
            Self::V2_1 => "fr:gouv:culture:archivesdefrance:seda:v2.1",
            Self::V2_2 => "fr:gouv:culture:archivesdefrance:seda:v2.2",
            Self::V2_3 => "fr:gouv:culture:archivesdefrance:seda:v2.3",
        }
    }
}

impl fmt::Display for SedaVersion {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

/// Which reading of the standard applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    /// The standard with Vitam's extensions: `UpdateOperation`, extra elements, free order.
    #[default]
    Vitam,
    /// The standard to the letter.
    Official,
}
