//! Choosing among the records of a referential.

use maud::Markup;
use serde_json::{Value, json};

use crate::json::Read;
use crate::params::Params;
use crate::rest::ADMIN;
use crate::view::{input, select};
use crate::visit::Visit;

/// A longer list would weigh on each page, so the identifier is typed instead.
const MOST_RECORDS: u64 = 1000;

/// Identifiers and names, by name. None if they are too many, or the visitor may not read them.
pub(in crate::pages) struct RecordChoices(Option<Vec<(String, String)>>);

impl RecordChoices {
    pub(in crate::pages) async fn of(visit: &Visit, referential: &str) -> Self {
        let query = json!({"$filter": {"$limit": MOST_RECORDS, "$orderby": {"Name": 1}}, "$projection": {"$fields": {"Identifier": 1, "Name": 1}}});
        let found = visit.find(&format!("{ADMIN}/{referential}"), query).await.ok();
        Self(
            found
                .filter(|found| found.total <= MOST_RECORDS)
                .map(|found| distinct_names(&found.results)),
        )
    }

    pub(in crate::pages) fn all(&self) -> Option<Vec<(&str, &str)>> {
        Some(self.0.as_ref()?.iter().map(|(id, name)| (&**id, &**name)).collect())
    }

    /// `blank` names the choice of none.
    pub(in crate::pages) fn select(
        &self,
        params: &Params,
        name: &str,
        label: &str,
        blank: &str,
    ) -> Markup {
        let Some(all) = self.all() else { return input(params, name, "text", label) };
        let unknown = params.given(name).filter(|id| all.iter().all(|known| known.0 != *id));
        select(
            params,
            name,
            label,
            [("", blank)].into_iter().chain(unknown.map(|id| (id, id))).chain(all),
        )
    }
}

/// The records come sorted by name. Those of the same name are told apart by their identifiers.
pub(in crate::pages) fn distinct_names(records: &[Value]) -> Vec<(String, String)> {
    let mut all = Vec::new();
    for alike in records.chunk_by(|one, other| one["Name"] == other["Name"]) {
        all.extend(alike.iter().map(|record| {
            let (id, name) = (record.text("Identifier"), record.text("Name"));
            (id.into(), if alike.len() > 1 { format!("{name} ({id})") } else { name.into() })
        }));
    }
    all
}
