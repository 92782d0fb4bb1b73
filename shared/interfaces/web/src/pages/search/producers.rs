//! The names of the agencies that a page speaks of.

use std::collections::{BTreeSet, HashMap};

use serde_json::json;

use crate::json::Read;
use crate::rest::{ADMIN, Found};
use crate::visit::Visit;

pub(in crate::pages) struct Producers(HashMap<String, String>);

impl Producers {
    /// A visitor who may not read the agencies gets none.
    pub(crate) async fn of(visit: &Visit, found: &Found) -> Self {
        let counted = found.buckets("agency").into_iter().map(|(id, _)| id);
        let listed = found.results.iter().map(|unit| unit.text("#originating_agency"));
        Self::named(visit, &Vec::from_iter(counted.chain(listed))).await
    }

    pub(in crate::pages) async fn named(visit: &Visit, ids: &[&str]) -> Self {
        if ids.is_empty() {
            return Self(HashMap::new());
        }
        let ids = BTreeSet::from_iter(ids);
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
    pub(in crate::pages) fn name<'a>(&'a self, id: &'a str) -> &'a str {
        self.0.get(id).map_or(id, String::as_str)
    }
}
