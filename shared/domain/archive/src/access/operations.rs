//! Following operations, and fetching what they left. These routes name no access contract.

use std::ops::Bound;

use chartrier_ports::{Collection, OperationId};
use chartrier_query::{Filter, Instant, Search, Sort};
use jiff::civil::Date;
use serde::Deserialize;

use super::{Caller, messages};
use crate::logbook::{Logbook, Process};
use crate::operation::{Command, Download, Operation, State};
use crate::referential::{self, ADMINISTRATOR_CONTEXT, Context};
use crate::{Refusal, Result};

/// The most ended operations in a list. The logbooks have the others.
const LISTED: usize = 1000;
const DAY_MS: i64 = 86_400_000;

/// Vitam's `ProcessQuery`. A list that is absent or empty allows anything.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct OperationFilter {
    id: Option<String>,
    states: Option<Vec<String>>,
    statuses: Option<Vec<String>>,
    workflows: Option<Vec<String>>,
    list_steps: Option<Vec<String>>,
    list_process_types: Option<Vec<String>>,
    start_date_min: Option<String>,
    start_date_max: Option<String>,
}

fn listed(list: &Option<Vec<String>>) -> Option<&Vec<String>> {
    list.as_ref().filter(|list| !list.is_empty())
}

/// The first moment of a day written `2016-12-10` or `10/12/2016`, or of a later one.
fn day_start(text: &Option<String>, days_later: i64) -> Result<Option<Instant>> {
    let Some(text) = text else { return Ok(None) };
    let day = text.parse::<Date>().or_else(|_| Date::strptime("%d/%m/%Y", text)).ok();
    let start = day.and_then(|day| Instant::parse(&day.to_string()));
    let start = start.ok_or_else(|| messages::day_unreadable(text))?;
    Ok(Some(Instant(start.0 + days_later * DAY_MS)))
}

impl OperationFilter {
    fn period(&self) -> Result<(Bound<Instant>, Bound<Instant>)> {
        let from = day_start(&self.start_date_min, 0)?.map_or(Bound::Unbounded, Bound::Included);
        Ok((from, day_start(&self.start_date_max, 1)?.map_or(Bound::Unbounded, Bound::Excluded)))
    }

    /// As much of it as the index can test.
    fn for_index(&self) -> Result<Filter> {
        let lists = [
            ("#outcome", &self.statuses),
            ("evType", &self.workflows),
            ("evTypeProc", &self.list_process_types),
        ];
        let lists =
            lists.map(|(field, list)| listed(list).map(|list| Filter::keywords(field, list)));
        let id = self.id.as_ref().map(|id| Filter::keyword("#id", id));
        let period = Filter::date_range("evDateTime", self.period()?);
        Ok(Filter::all(lists.into_iter().flatten().chain(id).chain([period])))
    }

    fn allows(&self, operation: &Operation) -> bool {
        let Operation { logbook, .. } = operation;
        let values = [
            (&self.states, operation.state().to_string()),
            (&self.statuses, logbook.outcome().to_string()),
            (&self.workflows, logbook.opening.code.clone()),
            (&self.list_steps, operation.last_step().unwrap_or_default().to_owned()),
            (&self.list_process_types, logbook.process.to_string()),
        ];
        let start = Instant(logbook.opening.at.millis());
        values.iter().all(|(list, value)| listed(list).is_none_or(|list| list.contains(value)))
            && self.id.as_ref().is_none_or(|id| id == operation.id().as_str())
            && self.period().is_ok_and(|period| std::ops::RangeBounds::contains(&period, &start))
    }
}

impl Operation {
    /// The code of the last step that it logged.
    pub fn last_step(&self) -> Option<&str> {
        let steps = self.logbook.events.iter().filter(|event| event.depth == 0);
        steps.rev().find(|step| !step.is_announcement()).map(|step| step.code.as_str())
    }
}

impl Context {
    fn shares(&self, logbook: &Logbook) -> bool {
        let tenant = logbook.origin.tenant;
        let agreement = logbook.opening.detail.get("ArchivalAgreement").and_then(|id| id.as_str());
        match (&logbook.origin.access_contract, agreement) {
            _ if !self.enable_control || self.identifier == ADMINISTRATOR_CONTEXT => true,
            (Some(contract), _) => self.allows_access_contract(tenant, contract),
            (None, Some(contract)) => self.allows_ingest_contract(tenant, contract),
            // What the archive does by itself, such as an audit, spans the whole tenant.
            (None, None) => logbook.process == Process::Masterdata,
        }
    }
}

impl Caller {
    /// All those that are open and the latest that have ended, newest first.
    pub async fn list_operations(&self, filter: &OperationFilter) -> Result<Vec<Operation>> {
        let (archive, tenant) = (&self.archive, self.tenant());
        let sort = vec![Sort::descending("#id")];
        let search = Search { sort, limit: LISTED, ..Search::new(filter.for_index()?) };
        let mut operations = archive.open_operations(tenant).await?;
        if listed(&filter.states)
            .is_none_or(|states| states.contains(&State::Completed.to_string()))
        {
            let hits = archive.search(tenant, Collection::Operations, search).await?.hits;
            let ids: Vec<OperationId> = hits.iter().filter_map(|hit| hit.id.parse().ok()).collect();
            operations.extend(archive.operations(tenant, &ids).await?);
        }
        operations.sort_by_key(|operation| std::cmp::Reverse(operation.id()));
        operations.dedup_by_key(|operation| operation.id());
        operations.retain(|operation| filter.allows(operation));
        Ok(operations)
    }

    /// Another context's operation is not found, unless the two share what it ran under.
    pub(crate) async fn readable_operation(&self, id: OperationId) -> Result<Operation> {
        let operation = self.archive.known_operation(self.tenant(), id).await?;
        let contexts = referential::contexts(&self.archive).await?;
        let shared =
            contexts.get(self.context_id()).is_some_and(|own| own.shares(&operation.logbook));
        if shared || operation.logbook.origin.context == self.origin.context {
            return Ok(operation);
        }
        Err(Refusal::NotFound.with(crate::messages::unknown_operation(id)))
    }

    pub async fn steer(&self, id: OperationId, command: Command) -> Result<Operation> {
        self.readable_operation(id).await?;
        self.archive.steer(self.tenant(), id, command).await
    }

    /// An operation's report, and its name.
    pub async fn report(&self, id: OperationId) -> Result<(Download, String)> {
        let logbook = self.readable_operation(id).await?.logbook;
        let mut names = logbook.files.iter().map(|file| file.name.as_str());
        let name = names.find(|name| name.starts_with("report.")).unwrap_or("report");
        Ok((self.archive.operation_file(&logbook, name).await?, format!("{id}-{name}")))
    }
}
