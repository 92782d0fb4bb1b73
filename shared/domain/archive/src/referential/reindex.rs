//! Indexing again what has a field whose type has changed.

use std::collections::HashSet;

use chartrier_ports::{Fault, Scope, Tenant};
use chartrier_query::{Document, Filter, Search};
use serde_json::Value;

use super::texts;
use crate::Archive;
use crate::commit::{BATCH, Entry};
use crate::logbook::Logbook;
use crate::store::blocking;
use crate::unit::{self, Group, Unit};

/// The key, in an operation's opening or closing event, of the fields whose type it changes.
pub(super) const RETYPED: &str = "Retyped";

/// Runs after the commit of any immediate operation, and again after a crash.
pub(crate) async fn reindex_retyped(archive: &Archive, logbook: &Logbook) -> Result<(), Fault> {
    let events = logbook.closing.iter().chain([&logbook.opening]);
    let terms: Vec<_> = events.flat_map(|event| texts(&event.detail, RETYPED)).collect();
    reindex_fields(&archive, &terms).await
}

/// Indexes again the units and groups that have a field of one of these names, at any depth.
async fn reindex_fields(archive: &Archive, names: &[&str]) -> Result<(), Fault> {
    if names.is_empty() {
        return Ok(());
    }
    for &tenant in &archive.settings().tenants {
        reindex::<Unit>(&archive, tenant, names).await?;
        reindex::<Group>(&archive, tenant, names).await?;
    }
    archive.index().flush().await
}

async fn reindex<T: Entry>(archive: &Archive, tenant: Tenant, names: &[&str]) -> Result<(), Fault> {
    let Some(collection) = T::TABLE.collection() else { return Ok(()) };
    let mut search = Search { limit: BATCH, ..Search::new(Filter::everything()) };
    loop {
        let hits = archive.search(tenant, collection, search.clone()).await?.hits;
        let Some(last) = hits.last() else { return Ok(()) };
        search.after = Some(last.cursor.clone());
        let ids: Vec<_> = hits.into_iter().map(|hit| hit.id).collect();
        let entries: Vec<T> = archive.load(tenant, &ids).await?;
        let types = unit::field_types(&archive, collection).await?;
        let names: HashSet<String> = names.iter().map(|name| (*name).into()).collect();
        let document = move |entry: T| {
            let (id, version) = (entry.id().to_owned(), entry.version());
            let json = entry.into_searchable(tenant);
            has_field(&json, &names).then(|| Document::new(id, version, &json, &*types))
        };
        let documents: Vec<_> =
            blocking(move || Ok::<_, Fault>(entries.into_iter().filter_map(document).collect()))
                .await?;
        if !documents.is_empty() {
            archive.index().put(Scope { tenant, collection }, documents).await?;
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
