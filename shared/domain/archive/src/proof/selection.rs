//! The units that an audit is asked about.

use std::collections::BTreeSet;

use chartrier_ports::{Collection, Fault, Key, UnitId};
use chartrier_query::{Filter, Mode, MultipleQuery};
use serde::Serialize;
use serde_json::Value;

use super::ProofJob;
use crate::access::Caller;
use crate::commit::BATCH;
use crate::logbook::{Label, Logbook, Process};
use crate::operation::JobRun;
use crate::store::layout;
use crate::{Archive, Result};

const QUERY: &str = "query.json";
/// Few, as the objects of each may have to be read.
const ENTRIES_IN_A_BATCH: usize = 200;

impl Archive {
    async fn selection(&self, query: &Value) -> Result<MultipleQuery> {
        let types = self.field_types(Collection::Units).await?;
        Ok(MultipleQuery::parse(query, Mode::Selection, &*types)?)
    }
}

impl Caller {
    /// Refuses a bad query at once, and otherwise starts the job that will select with it.
    pub(super) async fn start_audit(
        &self,
        job: ProofJob,
        label: Label,
        query: &Value,
    ) -> Result<()> {
        self.archive.selection(query).await?;
        let key = layout::staging(self.tenant(), self.origin.id).join(QUERY);
        self.archive.put_json(key, query).await?;
        job.start(&self.archive, Logbook::open(self.origin.clone(), Process::Audit, label)).await
    }
}

impl JobRun {
    pub(super) async fn selected_units(&self) -> Result<Vec<UnitId>> {
        let query = self.archive.get_json(&self.staged(QUERY)).await?;
        let query = self.archive.selection(&query).await?;
        self.archive.caller_of(&self.origin).await?.select_units(&query).await
    }

    /// The ids of the groups of these units, each once.
    pub(super) async fn groups_of(&self, units: &[UnitId]) -> Result<Vec<String>, Fault> {
        let mut groups = BTreeSet::new();
        for units in units.chunks(BATCH) {
            let filter = Filter::keywords("#unitups", units.iter().map(UnitId::as_str));
            groups
                .extend(self.archive.search_ids(self.tenant(), Collection::Groups, filter).await?);
        }
        Ok(groups.into_iter().collect())
    }

    /// Stages the entries to audit, and returns the number of batches.
    pub(super) async fn share_out(&self, entries: &[impl Serialize + Sync]) -> Result<u32> {
        let mut batches = 0;
        for entries in entries.chunks(ENTRIES_IN_A_BATCH) {
            self.archive.put_json(self.share(batches), &entries).await?;
            batches += 1;
        }
        Ok(batches)
    }

    pub(super) fn share(&self, batch: u32) -> Key {
        self.staged(format_args!("entries-{batch}.json"))
    }
}
