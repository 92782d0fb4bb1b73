//! Indexing again what has a field whose type has changed.

use std::collections::HashSet;

use chartrier_core::Core;
use chartrier_core::commit::{BATCH, Entry};
use chartrier_core::logbook::{Event, Logbook};
use chartrier_core::store::blocking;
use chartrier_ports::{Fault, Scope, Tenant};
use chartrier_query::{Document, Filter, Search};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::unit::{self, Group, Unit};

/// The detail, in an operation's opening or closing event, of the fields whose type it changes.
#[derive(Serialize, Deserialize)]
pub(crate) struct Retyped {
    #[serde(rename = "Retyped")]
    pub(crate) fields: Vec<String>,
}

/// Runs after the commit of any immediate operation, and again after a crash.
pub(crate) async fn reindex_retyped(core: &Core, logbook: &Logbook) -> Result<(), Fault> {
    let events = logbook.closing.iter().chain([&logbook.opening]);
    let details = events.filter_map(Event::read_detail::<Retyped>);
    let fields: Vec<_> = details.flat_map(|retyped| retyped.fields).collect();
    reindex_fields(core, &fields).await
}

/// Indexes again the units and groups that have a field of one of these names, at any depth.
async fn reindex_fields(core: &Core, names: &[String]) -> Result<(), Fault> {
    if names.is_empty() {
        return Ok(());
    }
    for &tenant in &core.settings().tenants {
        reindex::<Unit>(core, tenant, names).await?;
        reindex::<Group>(core, tenant, names).await?;
    }
    core.index().flush().await
}

async fn reindex<T: Entry>(core: &Core, tenant: Tenant, names: &[String]) -> Result<(), Fault> {
    let Some(collection) = T::TABLE.collection() else { return Ok(()) };
    let mut search = Search { limit: BATCH, ..Search::new(Filter::everything()) };
    loop {
        let hits = core.search(tenant, collection, search.clone()).await?.hits;
        let Some(last) = hits.last() else { return Ok(()) };
        search.after = Some(last.cursor.clone());
        let ids: Vec<_> = hits.into_iter().map(|hit| hit.id).collect();
        let entries: Vec<T> = core.load(tenant, &ids).await?;
        let types = unit::field_types(core, collection).await?;
        let names: HashSet<String> = names.iter().cloned().collect();
        let document = move |entry: T| {
            let (id, version) = (entry.id().to_owned(), entry.version());
            let json = entry.into_searchable(tenant);
            has_field(&json, &names).then(|| Document::new(id, version, &json, &*types))
        };
        let documents: Vec<_> =
            blocking(move || Ok::<_, Fault>(entries.into_iter().filter_map(document).collect()))
                .await?;
        if !documents.is_empty() {
            core.index().put(Scope { tenant, collection }, documents).await?;
        }
    }
}

fn has_field(json: &Value, names: &HashSet<String>) -> bool {
    match json {
        Value::Object(fields) => {
            fields.iter().any(|(name, value)| names.contains(name) || has_field(value, names))
        }
        Value::Array(items) => items.iter().any(|item| has_field(item, names)),
        _ => false,
    }
}
