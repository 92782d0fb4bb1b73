//! Following operations, and fetching what they left. These routes name no access contract.

use std::ops::Bound;

use chartrier_core::Result;
use chartrier_core::logbook::Process;
use chartrier_core::operation::{Command, Download, Operation, State};
use chartrier_core::vitam_report::VITAM_REPORT;
use chartrier_policy::Caller;
use chartrier_ports::{Collection, OperationId};
use chartrier_query::{Filter, Instant, Search, Sort};
use jiff::civil::Date;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::messages;

/// The most ended operations in a list. The logbooks have the others.
const LISTED: usize = 1000;
const DAY_MS: i64 = 86_400_000;

/// Vitam's `ProcessQuery`. A list that is absent or empty allows anything.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct OperationFilter {
    id: Option<String>,
    #[schemars(extend("items" = {"enum": ["RUNNING", "PAUSE", "COMPLETED"]}))]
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
    let start = Instant::parse(&read_day(text)?.to_string());
    let start = start.ok_or_else(|| messages::day_unreadable(text))?;
    Ok(Some(Instant(start.0 + days_later * DAY_MS)))
}

/// A day written `10/12/2016`, or in ISO 8601 with or without a time.
pub(crate) fn read_day(text: &str) -> Result<Date> {
    let day = text.split_once('T').map_or(text, |(day, _)| day);
    let day = day.parse().or_else(|_| Date::strptime("%d/%m/%Y", day));
    Ok(day.map_err(|_| messages::day_unreadable(text))?)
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

/// All those that are open and the latest that have ended, newest first.
pub async fn list_operations(caller: &Caller, filter: &OperationFilter) -> Result<Vec<Operation>> {
    let (core, tenant) = (&caller.core, caller.tenant());
    let sort = vec![Sort::descending("#id")];
    let scope = caller.operations();
    let search = Search {
        sort,
        limit: LISTED,
        ..Search::new(Filter::all([filter.for_index()?, scope.filter()]))
    };
    let mut operations = core.open_operations(tenant).await?;
    if listed(&filter.states).is_none_or(|states| states.contains(&State::Completed.to_string())) {
        let hits = core.search(tenant, Collection::Operations, search).await?.hits;
        let ids: Vec<OperationId> = hits.iter().filter_map(|hit| hit.id.parse().ok()).collect();
        operations.extend(core.operations(tenant, &ids).await?);
    }
    operations.sort_by_key(|operation| std::cmp::Reverse(operation.id()));
    operations.dedup_by_key(|operation| operation.id());
    operations.retain(|operation| filter.allows(operation) && scope.contains(&operation.logbook));
    Ok(operations)
}

pub async fn steer(caller: &Caller, id: OperationId, command: Command) -> Result<Operation> {
    caller.operations().check_steering(id).await?;
    caller.core.steer(caller.tenant(), id, command).await
}

/// An operation's report, and its name. One that ran without `vitam_answers` has only its own shape.
pub async fn operation_report(
    caller: &Caller,
    id: OperationId,
    in_vitams_shape: bool,
) -> Result<(Download, String)> {
    let logbook = caller.operations().operation(id).await?.logbook;
    let named =
        |start| logbook.files.iter().map(|file| &*file.name).find(|name| name.starts_with(start));
    let name = match in_vitams_shape {
        true if logbook.process == Process::ExportDip => None,
        true => named(VITAM_REPORT).or(named("report.")),
        false => named("report."),
    };
    let name = name.unwrap_or("report");
    Ok((caller.core.operation_file(&logbook, name).await?, format!("{id}-{name}")))
}
