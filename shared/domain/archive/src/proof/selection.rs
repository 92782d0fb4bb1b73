//! The units that an audit is asked about.

use std::collections::BTreeSet;

use chartrier_ports::{Collection, Fault, Key, UnitId};
use chartrier_query::{Filter, Mode, MultipleQuery};
use serde::Serialize;
use serde_json::Value;

use super::ProofJob;
use crate::commit::BATCH;
use crate::logbook::{Label, Logbook, Process};
use crate::operation::JobRun;
use crate::policy::{self, Caller};
use crate::store::layout;
use crate::{Archive, Result, unit};

const QUERY: &str = "query.json";
/// Few, as the objects of each may have to be read.
const ENTRIES_IN_A_BATCH: usize = 200;

async fn parse_selection(archive: &Archive, query: &Value) -> Result<MultipleQuery> {
    let types = unit::field_types(&archive, Collection::Units).await?;
    Ok(MultipleQuery::parse(query, Mode::Selection, &*types)?)
}

/// Refuses a bad query at once, and otherwise starts the job that will select with it.
pub(super) async fn start_audit(
    caller: &Caller,
    job: ProofJob,
    label: Label,
    query: &Value,
) -> Result<()> {
    parse_selection(&caller.archive, query).await?;
    let key = layout::staging(caller.tenant(), caller.origin.id).join(QUERY);
    caller.archive.put_json(key, query).await?;
    job.start(&caller.archive, Logbook::open(caller.origin.clone(), Process::Audit, label)).await
}

pub(super) async fn selected_units(run: &JobRun) -> Result<Vec<UnitId>> {
    let query = run.archive.get_json(&run.staged(QUERY)).await?;
    let query = parse_selection(&run.archive, &query).await?;
    policy::caller_of(&run.archive, &run.origin).await?.select_units(&query).await
}

/// The ids of the groups of these units, each once.
pub(super) async fn groups_of(run: &JobRun, units: &[UnitId]) -> Result<Vec<String>, Fault> {
    let mut groups = BTreeSet::new();
    for units in units.chunks(BATCH) {
        let filter = Filter::keywords("#unitups", units.iter().map(UnitId::as_str));
        groups.extend(run.archive.search_ids(run.tenant(), Collection::Groups, filter).await?);
    }
    Ok(groups.into_iter().collect())
}

/// Stages the entries to audit, and returns the number of batches.
pub(super) async fn stage_batches(run: &JobRun, entries: &[impl Serialize + Sync]) -> Result<u32> {
    let mut batches = 0;
    for entries in entries.chunks(ENTRIES_IN_A_BATCH) {
        run.archive.put_json(batch_key(run, batches), &entries).await?;
        batches += 1;
    }
    Ok(batches)
}

pub(super) fn batch_key(run: &JobRun, batch: u32) -> Key {
    run.staged(format_args!("entries-{batch}.json"))
}
