//! Finds the units of an update, and cuts the work into batches.

use std::collections::BTreeMap;

use chartrier_core::commit::BATCH;
use chartrier_core::logbook::{Event, Label, Outcome, Process};
use chartrier_core::{Error, Result};
use chartrier_finding::Finding;
use chartrier_policy::Caller;
use chartrier_ports::{Collection, OperationId, UnitId};
use chartrier_query::{Filter, MultipleQuery};
use futures_util::{StreamExt, stream};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::edit::{self, Instruction};
use crate::report::{Line, Status};
use crate::request::Request;
use crate::{labels, messages};

const SEARCHES_AT_ONCE: usize = 16;

/// Each unit of an update is in one batch, once.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Batch {
    /// Each with the position of its query, in a bulk update.
    pub(crate) instructions: Vec<(Instruction, Option<usize>)>,
    /// Each with the places of its instructions, in order.
    pub(crate) units: Vec<(UnitId, Vec<usize>)>,
}

pub(crate) struct Plan<'a> {
    caller: &'a Caller,
    /// For the logbook, even if the request is refused.
    pub(crate) tasks: Vec<Event>,
    pub(crate) batches: Vec<Batch>,
    /// The queries of a bulk update that lead to no edit.
    pub(crate) set_aside: Vec<Line>,
    /// For a preview, the number of units to put in batches.
    sample: Option<usize>,
    /// For a preview, the number of all the units that the update selects.
    pub(crate) total: u64,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(caller: &'a Caller) -> Self {
        Self {
            caller,
            tasks: Vec::new(),
            batches: Vec::new(),
            set_aside: Vec::new(),
            sample: None,
            total: 0,
        }
    }

    pub(crate) fn of_first_units(caller: &'a Caller, count: usize) -> Self {
        Self { sample: Some(count), ..Self::new(caller) }
    }

    async fn select(&mut self, mut query: MultipleQuery) -> Result<Vec<UnitId>> {
        if let Some(sample) = self.sample {
            self.total = self.caller.read().selection(Collection::Units, &query).await?.1;
            query.search.limit = sample.min(self.total.max(1) as usize);
            query.limit_given = true;
        }
        self.caller.read().select_units(&query).await
    }

    pub(crate) async fn draw(&mut self, request: Request, body: &Value) -> Result<()> {
        let (core, tenant) = (&self.caller.core, self.caller.tenant());
        let (mut query, instruction) = match request {
            Request::Bulk { threshold, queries } => {
                let is_over = queries.len() as u64 > threshold;
                let fault =
                    is_over.then(|| messages::bulk_over_threshold(queries.len(), threshold));
                self.check(labels::CHECK_QUERIES, fault)?;
                return self.draw_bulk(queries, body).await;
            }
            Request::Mass(query) => (query, Instruction::Actions(body["$action"].clone())),
            Request::Rules(query, actions) => {
                self.check(labels::CHECK_RULES, actions.faults(core, tenant).await?)?;
                (query, Instruction::Rules(body["ruleActions"].clone()))
            }
            Request::Revert(mut query, revert) => {
                let is_update = is_known_update(self.caller, revert.operation).await?;
                let fault = (!is_update).then(|| messages::revert_no_update(revert.operation));
                self.check(labels::CHECK_REVERT, fault)?;
                if let Some(last) = query.steps.last_mut() {
                    let changed = Filter::keyword("#operations", revert.operation.as_str());
                    last.filter = Filter::all([last.filter.clone(), changed]);
                }
                (query, Instruction::Revert(revert))
            }
        };
        query.threshold.get_or_insert(core.settings().limits.selected_units);
        let (ids, faults) = match self.select(query).await {
            Err(Error::Refused(_, faults)) => (Vec::new(), faults),
            selected => (selected?, Vec::new()),
        };
        self.check(labels::SELECT, faults)?;
        self.batches.extend(ids.chunks(BATCH).map(|ids| Batch {
            instructions: vec![(instruction.clone(), None)],
            units: ids.iter().map(|id| (*id, vec![0])).collect(),
        }));
        Ok(())
    }

    fn check(&mut self, task: Label, faults: impl IntoIterator<Item = Finding>) -> Result<()> {
        let faults = Vec::from_iter(faults);
        let outcome = if faults.is_empty() { Outcome::Ok } else { Outcome::Ko };
        self.tasks.push(task.event(outcome).with_findings(faults.clone()));
        if faults.is_empty() { Ok(()) } else { Err(faults.into()) }
    }

    async fn draw_bulk(&mut self, queries: Vec<MultipleQuery>, body: &Value) -> Result<()> {
        let caller = self.caller;
        let searches = stream::iter(queries).map(|query| only_unit(caller, query));
        let mut found = searches.buffered(SEARCHES_AT_ONCE).enumerate();
        let mut positions = BTreeMap::<UnitId, Vec<usize>>::new();
        while let Some((position, unit)) = found.next().await {
            match unit? {
                Ok(id) => positions.entry(id).or_default().push(position),
                Err((status, faults)) => {
                    self.set_aside.push(Line::new(None, Some(position), status, faults));
                }
            }
        }
        for units in Vec::from_iter(positions).chunks(BATCH) {
            let mut batch = Batch::default();
            for (id, positions) in units {
                let first = batch.instructions.len();
                batch.instructions.extend(positions.iter().map(|&position| {
                    let actions = body["queries"][position]["$action"].clone();
                    (Instruction::Actions(actions), Some(position))
                }));
                batch.units.push((*id, (first..batch.instructions.len()).collect()));
            }
            self.batches.push(batch);
        }
        let outcome = if self.set_aside.is_empty() { Outcome::Ok } else { Outcome::Warning };
        let faults = self.set_aside.iter().flat_map(Line::placed_findings).collect();
        self.tasks.push(labels::BULK_SELECT.event(outcome).with_findings(faults));
        Ok(())
    }
}

/// Whether it is an update that the caller knows of, if only from a unit that it has changed.
async fn is_known_update(caller: &Caller, id: OperationId) -> Result<bool> {
    let (core, tenant) = (&caller.core, caller.tenant());
    let updates = [Process::Update, Process::MassUpdate, Process::BulkUpdate];
    let logbook = core.operation(tenant, id).await?.map(|operation| operation.logbook);
    let Some(logbook) = logbook.filter(|it| it.is_committed() && updates.contains(&it.process))
    else {
        return Ok(false);
    };
    if caller.operations().contains(&logbook) {
        return Ok(true);
    }
    let changed = [
        Filter::keyword("#operations", id.as_str()),
        caller.read().filter(Collection::Units).await?,
    ];
    Ok(core.count(tenant, Collection::Units, Filter::all(changed)).await? > 0)
}

/// The unit of one query of a bulk update, or why it has none.
async fn only_unit(
    caller: &Caller,
    mut query: MultipleQuery,
) -> Result<Result<UnitId, (Status, Vec<Finding>)>> {
    if let Err(fault) = edit::check_fields(&query.actions) {
        return Ok(Err((Status::Refused, vec![fault])));
    }
    // A second hit is enough to tell.
    (query.search.limit, query.limit_given, query.threshold) = (2, true, None);
    Ok(match caller.read().select_units(&query).await.as_deref() {
        Ok([id]) => Ok(*id),
        Ok([]) => Err((Status::NotFound, vec![messages::bulk_no_unit()])),
        Ok(_) => Err((Status::Ambiguous, vec![messages::bulk_several_units()])),
        Err(Error::Refused(_, faults)) => Err((Status::Refused, faults.clone())),
        Err(fault) => return Err(fault.clone()),
    })
}
