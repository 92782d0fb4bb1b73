//! Keeps the index true where an entry depends on others: on the rules of its ancestors, on its files,
//! on the durations of rules, or on the types of terms.
//!
//! An operation that outdates entries first adds them to the tenant's backlog, by which rule
//! filters hide them. If they are few, it indexes them again before it ends. Otherwise a job does.

mod backlog;
mod entries;
mod job;
mod objects;

use std::time::Duration;

use bytes::Bytes;
use chartrier_core::Core;
use chartrier_core::commit::{BATCH, Table};
use chartrier_core::logbook::{Event, Logbook, Origin};
use chartrier_ports::{Collection, Fault, OperationId, Scope, Tenant, UnitId};
use chartrier_query::{Filter, Search};
use serde::{Deserialize, Serialize};
use tokio::time::{Instant, sleep};

use crate::inheritance::Heir;
use backlog::Item;

pub use backlog::{Outdated, in_doubt};
pub(crate) use entries::derived;
pub use entries::{reindex_units, reindex_with_lock};
pub(crate) use job::Reindexing;
pub(crate) use objects::{note_changed_groups, put_documents};

/// How long a request waits for the job that it has caused: well within what API Gateway allows.
const REQUEST_WAIT: Duration = Duration::from_secs(10);
const POLL: Duration = Duration::from_millis(50);

/// The detail, in an operation's opening or closing event, of the fields whose type it changes.
#[derive(Serialize, Deserialize)]
pub(crate) struct Retyped {
    #[serde(rename = "Retyped")]
    pub(crate) fields: Vec<String>,
}

/// Notes the units of a committed batch that pass on other rules than their records do.
pub(crate) async fn note_changed_units(
    core: &Core,
    origin: &Origin,
    lines: &[Bytes],
) -> Result<(), Fault> {
    let new: Vec<Heir> = entries::read_lines(lines, Table::Units).await?;
    let ids: Vec<UnitId> = new.iter().map(|heir| heir.id).collect();
    let mut old = Heir::load(core, origin.tenant, &ids).await?.into_iter().peekable();
    let changed = new.into_iter().filter_map(|new| {
        let id = new.id;
        let is_same = old.next_if(|old| old.id == id).is_some_and(|old| old.bequeaths_as(new));
        (!is_same).then_some(id)
    });
    let changed: Vec<UnitId> = changed.collect();
    if changed.is_empty() { Ok(()) } else { Outdated::Subtrees(changed).note(core, origin).await }
}

/// Notes the fields that a committed operation has retyped, on each tenant that holds units.
pub(crate) async fn note_retyped(core: &Core, logbook: &Logbook) -> Result<(), Fault> {
    let events = logbook.closing.iter().chain([&logbook.opening]);
    let details = events.filter_map(Event::read_detail::<Retyped>);
    let fields: Vec<_> = details.flat_map(|retyped| retyped.fields).collect();
    for &tenant in core.settings().tenants.iter().filter(|_| !fields.is_empty()) {
        if core.count(tenant, Collection::Units, Filter::everything()).await? > 0 {
            let origin = Origin::system(tenant, logbook.origin.id);
            Outdated::Fields(fields.clone()).note(core, &origin).await?;
            if tenant != logbook.origin.tenant {
                job::start(core, tenant, origin.id).await?;
            }
        }
    }
    Ok(())
}

/// Deals with what an operation has outdated. One that has outdated anything holds the lock.
pub(crate) async fn catch_up(core: &Core, logbook: &Logbook) -> Result<(), Fault> {
    let Origin { tenant, id, .. } = logbook.origin;
    if job::is_its_logbook(logbook) {
        // After a failure, maintenance tries again.
        return if logbook.is_committed() { job::start(core, tenant, id).await } else { Ok(()) };
    }
    if logbook.files.iter().all(|file| file.batch.is_none()) {
        return Ok(());
    }
    let mut items = backlog::items(core, tenant).await?;
    items.retain(|item| item.cause == id);
    if items.is_empty() {
        return Ok(());
    }
    // The units of an ingest cannot be read until it has ended.
    let is_ingest = |item: &Item| match &item.outdated {
        Outdated::Objects(units) => units.iter().any(|unit| unit.origin() == id),
        other => matches!(other, Outdated::Ingest(_)),
    };
    let filter = Filter::any(items.iter().map(|item| item.outdated.filter()));
    let search = Search { limit: BATCH, ..Search::new(filter) };
    let found = core.search(tenant, Collection::Units, search).await?;
    if found.total <= BATCH as u64 && !items.iter().any(is_ingest) {
        let ids: Vec<UnitId> = found.hits.iter().filter_map(|hit| hit.id.parse().ok()).collect();
        let late = entries::reindex(core, tenant, &ids, &[]).await?;
        backlog::note_late_end_dates(core, &logbook.origin, &late).await?;
        core.index().flush().await?;
        core.records().delete(items.iter().map(|item| item.key(tenant)).collect()).await?;
    }
    job::start(core, tenant, id).await
}

/// Starts the job wherever something is left to do, as in an archive that an earlier release wrote.
pub(crate) async fn start_where_due(core: &Core) -> Result<(), Fault> {
    for &tenant in &core.settings().tenants {
        let origin = Origin::system(tenant, OperationId::generate());
        if backlog::items(core, tenant).await?.is_empty()
            && core.count(tenant, Collection::Units, Outdated::WithoutSummary.filter()).await? > 0
        {
            Outdated::WithoutSummary.note(core, &origin).await?;
        }
        job::start(core, tenant, origin.id).await?;
    }
    Ok(())
}

/// Waits a short while for the jobs that the operation of a request has caused on these tenants.
/// That operation is committed, so a fault only ends the wait.
pub async fn wait_briefly(core: &Core, origin: &Origin, tenants: &[Tenant]) {
    let deadline = Instant::now() + REQUEST_WAIT;
    for &tenant in tenants {
        while Instant::now() < deadline
            && is_awaited(core, tenant, origin.id).await.unwrap_or(false)
        {
            sleep(POLL).await;
        }
    }
}

async fn is_awaited(core: &Core, tenant: Tenant, cause: OperationId) -> Result<bool, Fault> {
    let is_left = backlog::items(core, tenant).await?.iter().any(|item| item.cause == cause);
    Ok(is_left && job::is_under_way(core, tenant, cause).await?)
}

/// For a rebuild: indexes stored units or groups, once the records hold all the others.
pub async fn index_restored(
    core: &Core,
    tenant: Tenant,
    table: Table,
    lines: Vec<Bytes>,
) -> Result<(), Fault> {
    if table == Table::Groups {
        return core
            .index_lines(Scope { tenant, collection: Collection::Groups }, table, lines)
            .await;
    }
    let units = entries::read_lines(&lines, table).await?;
    let late = entries::with_late_end_dates(core, tenant, &units).await?;
    entries::put_units(core, tenant, units, &[]).await?;
    let origin = Origin::system(tenant, OperationId::generate());
    backlog::note_late_end_dates(core, &origin, &late).await
}
