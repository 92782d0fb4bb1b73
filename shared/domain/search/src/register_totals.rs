//! The sums of the accession register. A process keeps them, and reads only the entries that are new
//! or changed since it last did.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use chartrier_core::capability::Capability;
use chartrier_core::commit::BATCH;
use chartrier_core::logbook::register_type;
use chartrier_core::{Moment, Result};
use chartrier_holdings::unit::{Accession, Totals};
use chartrier_policy::Caller;
use chartrier_ports::{Collection, OperationId};
use chartrier_query::Filter;
use serde_json::json;

const MOST_SCOPES: usize = 64;
/// An operation has its id this long, at most, before it is recorded as under way. It covers the
/// difference between two machines' clocks too.
const MARGIN: Duration = Duration::from_secs(120);
/// After this all is read again, as another process may have restored an earlier state.
const LIFETIME: Duration = Duration::from_secs(3600);

#[derive(Default)]
pub struct SearchCapability {
    /// By tenant and read scope.
    registers: Mutex<HashMap<String, Arc<tokio::sync::Mutex<Register>>>>,
}

impl Capability for SearchCapability {}

#[derive(Clone, Default)]
pub(crate) struct Sums {
    /// With the time of each one's first entry.
    pub(crate) agencies: BTreeMap<String, (Moment, Totals)>,
    /// The units that remain, by the day of their entry in UTC.
    pub(crate) days: BTreeMap<jiff::civil::Date, u64>,
}

#[derive(PartialEq)]
struct Entry {
    agency: String,
    at: Moment,
    totals: Totals,
}

#[derive(Default)]
struct Register {
    entries: HashMap<OperationId, Entry>,
    sums: Arc<Sums>,
    /// When all was read; and an id below which every operation had ended at the last reading.
    read: Option<(Instant, OperationId)>,
}

impl Sums {
    fn add(&mut self, entry: &Entry) {
        let (since, totals) =
            self.agencies.entry(entry.agency.clone()).or_insert((entry.at, Totals::default()));
        *since = entry.at.min(*since);
        *totals += entry.totals;
        *self.days.entry(entry.at.civil().date()).or_default() += entry.totals.units.remained();
    }
}

impl Register {
    /// Reads the matches; those that it has already, only if they `may_have_changed`.
    async fn read(
        &mut self,
        caller: &Caller,
        filter: Filter,
        may_have_changed: bool,
    ) -> Result<()> {
        let ids = caller.core.search_ids(caller.tenant(), Collection::Accessions, filter).await?;
        let ids = ids.iter().flat_map(|id| id.parse::<OperationId>());
        let ids =
            Vec::from_iter(ids.filter(|id| may_have_changed || !self.entries.contains_key(id)));
        for ids in ids.chunks(BATCH) {
            let mut has_changed = false;
            for Accession { id, originating_agency: agency, at, totals, .. } in
                caller.core.load(caller.tenant(), ids).await?
            {
                let entry = Entry { agency, at, totals };
                match self.entries.get(&id) {
                    Some(known) => has_changed |= *known != entry,
                    None => Arc::make_mut(&mut self.sums).add(&entry),
                }
                self.entries.insert(id, entry);
            }
            if has_changed {
                let mut sums = Sums::default();
                self.entries.values().for_each(|entry| sums.add(entry));
                self.sums = Arc::new(sums);
            }
        }
        Ok(())
    }

    async fn bring_up_to_date(&mut self, caller: &Caller, scope: Filter) -> Result<()> {
        let recent = OperationId::derive(SystemTime::now() - MARGIN, &[]);
        let unended =
            caller.core.pending(caller.tenant()).await?.into_iter().fold(recent, OperationId::min);
        if let Some((start, ended)) = self.read.filter(|(start, _)| start.elapsed() < LIFETIME) {
            // An operation adds its id to each entry that it writes.
            let touched = Filter::all([
                scope.clone(),
                Filter::keyword_range("OperationIds", ended.as_str()..),
            ]);
            let changed = Filter::parse(&json!({"$gt": {"#version": 0}}), &register_type)?;
            self.read(caller, touched.clone(), false).await?;
            self.read(caller, Filter::all([touched, changed]), true).await?;
            // An ingest whose upload outlasted the margin shows in the count, and so does a restore.
            let known = self.entries.len();
            let count =
                caller.core.count(caller.tenant(), Collection::Accessions, scope.clone()).await?
                    as usize;
            if count > self.entries.len() {
                self.read(caller, scope.clone(), false).await?;
            }
            if count >= known {
                self.read = Some((start, unended));
                return Ok(());
            }
        }
        *self = Self::default();
        self.read(caller, scope, false).await?;
        self.read = Some((Instant::now(), unended));
        Ok(())
    }
}

/// Of the entries that the caller may see.
pub(crate) async fn sums(caller: &Caller) -> Result<Arc<Sums>> {
    let scope = caller.read().filter(Collection::Accessions).await?;
    let register = {
        let mut all = caller
            .core
            .capability::<SearchCapability>()
            .registers
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let name = format!("{} {scope:?}", caller.tenant());
        if all.len() >= MOST_SCOPES && !all.contains_key(&name) {
            all.clear();
        }
        all.entry(name).or_default().clone()
    };
    let mut register = register.lock().await;
    register.bring_up_to_date(caller, scope).await?;
    Ok(register.sums.clone())
}
