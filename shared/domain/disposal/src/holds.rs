//! When rules end, and which holds are still running.

use std::collections::BTreeMap;

use chartrier_core::commit::BATCH;
use chartrier_core::{Moment, Result};
use chartrier_holdings::inheritance::{InheritedRules, inherited_rules};
use chartrier_policy::Caller;
use chartrier_seda::{Rule, RuleCategory};
use jiff::civil::Date;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::messages;

pub(crate) fn today() -> Date {
    Moment::now().civil().date()
}

/// Whether the rule's last day is before `date`. A rule without an end never ends.
pub(crate) fn has_ended(rule: &Rule, date: Date) -> bool {
    let ends = [&rule.end_date, &rule.hold_end_date].into_iter().flatten();
    let mut days = ends.map(|end| end.get(..10)?.parse::<Date>().ok()).peekable();
    days.peek().is_some() && days.all(|day| day.is_some_and(|day| day < date))
}

/// A hold binds from the day when it is laid, even if its `StartDate` is still to come.
pub(crate) fn running_holds(rules: &InheritedRules, date: Date) -> impl Iterator<Item = &Rule> {
    let holds = rules.categories.get(&RuleCategory::Hold).into_iter().flat_map(|it| &it.rules);
    holds.map(|hold| &*hold.value).filter(move |hold| !has_ended(hold, date))
}

/// A hold that binds a unit today.
#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Hold {
    pub rule: String,
    pub reason: Option<String>,
    pub owner: Option<String>,
    pub end: Option<String>,
}

/// By id, the holds on those of the units that are visible and held, inherited ones included.
pub async fn holds_on(caller: &Caller, ids: &[String]) -> Result<BTreeMap<String, Vec<Hold>>> {
    if ids.len() > BATCH {
        return Err(messages::disposal_too_many_units(BATCH).into());
    }
    let units = caller.read().units(ids).await?;
    let rules = inherited_rules(&caller.core, caller.tenant(), &units).await?;
    let hold = |it: &Rule| Hold {
        rule: it.rule.clone(),
        reason: it.hold_reason.clone(),
        owner: it.hold_owner.clone(),
        end: it.hold_end_date.clone().max(it.end_date.clone()),
    };
    let all = units.iter().zip(&rules).map(|(unit, rules)| {
        (unit.id.to_string(), Vec::from_iter(running_holds(rules, today()).map(hold)))
    });
    Ok(all.filter(|(_, holds)| !holds.is_empty()).collect())
}
