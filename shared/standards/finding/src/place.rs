use std::fmt;

use serde::{Deserialize, Serialize};

/// Where in the input a finding applies. Each part may be unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Place {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position = match (&self.file, self.line) {
            (Some(file), Some(line)) => Some(format!("{}:{line}", crate::quote(file))),
            (Some(file), None) => Some(crate::quote(file)),
            (None, Some(line)) => Some(format!("l. {line}")),
            (None, None) => None,
        };
        let field = self.field.as_ref().map(|field| crate::quote(field));
        let parts: Vec<String> = position.into_iter().chain(field).collect();
        formatter.write_str(&parts.join(": "))
    }
}
