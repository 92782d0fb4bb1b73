//! The job that works through a tenant's backlog. It starts by itself.

use std::collections::BTreeSet;

use async_trait::async_trait;
use chartrier_core::commit::{BATCH, Change, STAGE_LOCK_WAIT};
use chartrier_core::logbook::{Label, Logbook, Origin, Outcome, Process};
use chartrier_core::operation::{Job, JobRun, JobState};
use chartrier_core::store::{decode, layout};
use chartrier_core::{Core, Result};
use chartrier_ports::{Collection, Fault, OperationId, Tenant, UnitId};
use chartrier_query::Filter;
use serde::{Deserialize, Serialize};

use super::backlog::{self, Outdated};
use super::entries::reindex_with_lock;
use crate::referential::{self, rewrite_end_dates};

const OPERATION: Label = Label::new(
    "UPDATE_INDEX",
    "Update of inherited rules and of the index",
    "Mise à jour des règles héritées et de l'index",
);
const STEP: Label =
    Label::new("STP_UPDATE_INDEX", "Indexing of the units", "Indexation des unités");
/// The places in the backlog of what the job has taken on, and its number of units.
const TAKEN: &str = "taken.json";
const UNITS_PER_BATCH: usize = 5 * BATCH;
/// The most units whose end dates one operation rewrites. It leaves the others to the next.
const MOST_REWRITTEN: usize = 50_000;

#[derive(Serialize, Deserialize)]
pub(crate) struct Reindexing {}

#[derive(Serialize, Deserialize)]
struct Batch {
    units: Vec<UnitId>,
    /// If any, only what has one of them is indexed again.
    fields: Vec<String>,
}

#[derive(Serialize)]
struct IndexedDetail {
    units: usize,
}

impl JobState for Reindexing {
    const KIND: &str = "Reindexing";

    fn job(&self) -> &dyn Job {
        self
    }
}

pub(super) fn is_its_logbook(logbook: &Logbook) -> bool {
    logbook.process == Process::ComputeInheritedRules && logbook.opening.code == OPERATION.code
}

pub(super) async fn is_under_way(
    core: &Core,
    tenant: Tenant,
    except: OperationId,
) -> Result<bool, Fault> {
    let open = core.open_operations(tenant).await.map_err(chartrier_core::Error::into_fault)?;
    Ok(open.iter().any(|it| it.id() != except && is_its_logbook(&it.logbook)))
}

/// Starts it if there is a backlog. One that is under way starts the next when it ends.
pub(super) async fn start(core: &Core, tenant: Tenant, ending: OperationId) -> Result<(), Fault> {
    if backlog::items(core, tenant).await?.is_empty() || is_under_way(core, tenant, ending).await? {
        return Ok(());
    }
    let origin = Origin::system(tenant, OperationId::generate());
    let logbook = Logbook::open(origin, Process::ComputeInheritedRules, OPERATION);
    core.start_job(logbook, &Reindexing {}).await
}

async fn units_matching(run: &JobRun, filter: Filter) -> Result<Vec<UnitId>, Fault> {
    let ids = run.core.search_ids(run.tenant(), Collection::Units, filter).await?;
    Ok(ids.iter().filter_map(|id| id.parse().ok()).collect())
}

#[async_trait]
impl Job for Reindexing {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        // With the lock, the cause of each item has ended.
        let lock = run.core.lock_tenant(run.tenant(), run.id(), STAGE_LOCK_WAIT).await?;
        let items = backlog::items(&run.core, run.tenant()).await;
        lock.release(true).await;
        let (mut places, mut whole, mut fields) = (Vec::new(), BTreeSet::new(), Vec::new());
        for item in items? {
            places.push(item.place);
            match item.outdated {
                Outdated::Fields(names) => fields.extend(names),
                Outdated::EndDates(_) if whole.len() >= MOST_REWRITTEN => drop(places.pop()),
                other => whole.extend(units_matching(run, other.filter()).await?),
            }
        }
        let mut others = Vec::new();
        if !fields.is_empty() {
            others = units_matching(run, Filter::everything()).await?;
            others.retain(|id| !whole.contains(id));
        }
        run.core.put_json(run.staged(TAKEN), &(places, whole.len() + others.len())).await?;
        let mut count = 0;
        for (units, fields) in [(Vec::from_iter(whole), Vec::new()), (others, fields)] {
            for units in units.chunks(UNITS_PER_BATCH) {
                let batch = Batch { units: units.to_vec(), fields: fields.clone() };
                run.core.put_json(run.staged(format!("batch-{count}.json")), &batch).await?;
                count += 1;
            }
        }
        Ok(count)
    }

    async fn work(&self, run: &JobRun, number: u32) -> Result<()> {
        let batch: Batch = run.core.get_json(&run.staged(format!("batch-{number}.json"))).await?;
        let late = reindex_with_lock(run, &batch.units, &batch.fields).await?;
        Ok(run.core.put_json(run.staged(format!("late-{number}.json")), &late).await?)
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let (_, units): (Vec<String>, usize) = run.core.get_json(&run.staged(TAKEN)).await?;
        let step = STEP.event(Outcome::Ok).with_detail(IndexedDetail { units });
        change.logbook.log_step_as(step, Vec::new());
        let mut late = Vec::new();
        for number in 0..run.batches {
            let key = run.staged(format!("late-{number}.json"));
            late.extend(run.core.get_json::<Vec<UnitId>>(&key).await?);
        }
        let (now, next) = late.split_at(late.len().min(MOST_REWRITTEN));
        backlog::note_late_end_dates(&run.core, &run.origin, next).await?;
        let rules = referential::rules(&run.core, run.tenant()).await?;
        Ok(rewrite_end_dates(change, now, &|id| rules.get(id)).await?)
    }

    async fn follow_up(&self, core: &Core, logbook: &Logbook) -> Result<(), Fault> {
        let Origin { tenant, id, .. } = logbook.origin;
        let key = layout::staging(tenant, id).join(TAKEN);
        // The working data goes after this has succeeded once.
        let Some(taken) = core.blobs().read(&key, None).await? else { return Ok(()) };
        let (places, _): (Vec<String>, usize) = decode(&taken, key)?;
        core.index().flush().await?;
        core.records()
            .delete(places.iter().map(|place| backlog::key(tenant, place)).collect())
            .await
    }
}
