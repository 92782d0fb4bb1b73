//! The units that an audit is asked about.

use std::collections::BTreeSet;

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_core::logbook::{Label, Logbook, Process};
use chartrier_core::operation::JobRun;
use chartrier_core::store::{decode, layout};
use chartrier_policy as policy;
use chartrier_policy::Caller;
use chartrier_ports::{Collection, Fault, Key, UnitId};
use chartrier_query::{Filter, Mode, MultipleQuery};
use serde::Serialize;
use serde_json::Value;

use crate::ProofJob;

const REQUEST: &str = "request.json";
const QUERY: &str = "query.json";
/// Few, as the objects of each may have to be read.
const ENTRIES_IN_A_BATCH: usize = 200;

async fn parse_selection(caller: &Caller, query: &Value) -> Result<MultipleQuery> {
    let types = caller.types_for(Collection::Units, query).await?;
    Ok(MultipleQuery::parse(query, Mode::Selection, &*types)?)
}

/// Refuses a bad query at once, and otherwise starts the job that will select with it.
pub(crate) async fn start_audit(
    caller: &Caller,
    job: ProofJob,
    label: Label,
    query: &Value,
    request: &Value,
) -> Result<()> {
    parse_selection(caller, query).await?;
    keep_request(caller, request).await?;
    let key = layout::staging(caller.tenant(), caller.origin.id).join(QUERY);
    caller.core.put_json(key, query).await?;
    job.start(&caller.core, Logbook::open(caller.origin.clone(), Process::Audit, label)).await
}

pub(crate) async fn selected_units(run: &JobRun) -> Result<Vec<UnitId>> {
    let query = run.core.get_json(&run.staged(QUERY)).await?;
    let caller = policy::caller_of(&run.core, &run.origin).await?;
    caller.read().select_units(&parse_selection(&caller, &query).await?).await
}

/// The ids of the groups of these units, each once.
pub(crate) async fn groups_of(run: &JobRun, units: &[UnitId]) -> Result<Vec<String>, Fault> {
    let mut groups = BTreeSet::new();
    for units in units.chunks(BATCH) {
        let filter = Filter::keywords("#unitups", units.iter().map(UnitId::as_str));
        groups.extend(run.core.search_ids(run.tenant(), Collection::Groups, filter).await?);
    }
    Ok(groups.into_iter().collect())
}

/// Stages the entries to audit, and returns the number of batches.
pub(crate) async fn stage_batches(run: &JobRun, entries: &[impl Serialize + Sync]) -> Result<u32> {
    let mut batches = 0;
    for entries in entries.chunks(ENTRIES_IN_A_BATCH) {
        run.core.put_json(batch_key(run, batches), &entries).await?;
        batches += 1;
    }
    Ok(batches)
}

pub(crate) fn batch_key(run: &JobRun, batch: u32) -> Key {
    run.staged(format_args!("entries-{batch}.json"))
}

impl crate::replicas::StoreCopy {
    /// Its name in Vitam's reports.
    pub(crate) fn offer(&self) -> &str {
        self.replica.as_deref().unwrap_or("store")
    }
}

/// Keeps a request for the report in Vitam's shape, if the archive gives one.
async fn keep_request(caller: &Caller, request: &Value) -> Result<(), Fault> {
    let key = layout::staging(caller.tenant(), caller.origin.id).join(REQUEST);
    if caller.core.settings().vitam_answers {
        caller.core.put_json(key, request).await
    } else {
        Ok(())
    }
}

pub(crate) async fn kept_request(run: &JobRun) -> Result<Option<Value>, Fault> {
    let kept = run.core.blobs().read(&run.staged(REQUEST), None).await?;
    kept.filter(|_| run.core.settings().vitam_answers)
        .map(|bytes| decode(&bytes, REQUEST))
        .transpose()
}

pub(crate) fn vitam_lines_key(run: &JobRun, batch: u32) -> Key {
    run.staged(format_args!("vitam-lines-{batch}.json"))
}
