//! Updates of units.

use chartrier_update as update;
use chartrier_update::{UpdateKind, Updated};
use serde_json::Value;

use crate::Result;
use crate::access::Caller;

impl Caller {
    /// Refuses a request that is malformed or not allowed. Other faults end its operation as `KO`.
    pub async fn start_update(&self, kind: UpdateKind, body: &Value) -> Result<()> {
        update::start_update(&self.scopes, kind, body).await
    }

    /// Starts an operation that indexes again the inherited rules of the selected units.
    pub async fn compute_inherited_rules(&self, selection: &Value) -> Result<()> {
        update::ComputedRules::Compute.start(&self.scopes, selection).await
    }

    /// Starts Vitam's operation of that name. It is logged, and leaves the rules in the index.
    pub async fn delete_computed_rules(&self, selection: &Value) -> Result<()> {
        update::ComputedRules::Delete.start(&self.scopes, selection).await
    }

    /// Applies the `$action` of `request`. With `expected_version`, only to that version of the unit.
    pub async fn update_unit(
        &self,
        id: &str,
        request: &Value,
        expected_version: Option<u64>,
    ) -> Result<Updated> {
        update::update_unit(&self.scopes, id, request, expected_version).await
    }
}

#[doc(hidden)]
impl Caller {
    pub async fn preview_update(
        &self,
        kind: UpdateKind,
        body: &Value,
    ) -> Result<chartrier_update::Preview> {
        chartrier_update::preview_update(&self.scopes, kind, body).await
    }
}
