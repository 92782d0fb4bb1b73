//! When rules end, and which holds are still running.

use chartrier_core::Moment;
use chartrier_holdings::inheritance::InheritedRules;
use chartrier_seda::{Rule, RuleCategory};
use jiff::civil::Date;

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
