//! The names of the agencies that a page of results speaks of.

use std::collections::{BTreeSet, HashMap};

use serde_json::json;

use crate::json::Read;
use crate::rest::{ADMIN, Found};
use crate::visit::Visit;

pub(super) struct Producers(HashMap<String, String>);

impl Producers {
    /// A visitor who may not read the agencies gets none.
    pub(super) async fn of(visit: &Visit, found: &Found) -> Self {
        let counted = found.buckets("agency").into_iter().map(|(id, _)| id);
        let listed = found.results.iter().map(|unit| unit.text("#originating_agency"));
        let ids: BTreeSet<&str> = counted.chain(listed).collect();
        let query = json!({"$query": {"$in": {"Identifier": ids}}});
        let agencies = visit.find(&format!("{ADMIN}/agencies"), query).await.unwrap_or_default();
        Self(
            agencies
                .results
                .iter()
                .map(|it| (it.text("Identifier").into(), it.text("Name").into()))
                .collect(),
        )
    }

    /// Its identifier, if it has no known name.
    pub(super) fn name<'a>(&'a self, id: &'a str) -> &'a str {
        self.0.get(id).map_or(id, String::as_str)
    }
}
