//! The rules that a unit declares: their dates, their categories and their ends.

use chartrier_finding::Finding;
use chartrier_seda::{Management, Rule, RuleCategory, parse_date};
use jiff::Span;
use jiff::civil::Date;

use super::checker::{Objection, UnitCheck, invalid_unit};
use super::messages;
use crate::referential::{List, ManagementRule, RuleDuration};

/// The first year that no rule may be dated in, so that each end has a year of four digits.
const TOO_LATE: i16 = 9000;

/// Cuts the dates of rules to days, and takes their ends away until [`compute`].
pub(super) fn check_forms(management: &mut Management, out: &mut Vec<Objection>) {
    for (&category, declared) in &mut management.categories {
        let at = |field: &str| format!("#management.{category}.{field}");
        let mut refuse =
            |fault: Finding, field: &str| out.push(invalid_unit(fault.at_field(at(field))));
        if let Some(action) =
            declared.final_action.filter(|action| !category.final_actions().contains(action))
        {
            refuse(messages::final_action_misplaced(action.as_str(), category), "FinalAction");
        }
        if let Err(fault) = cut_to_day(&mut declared.classification_reassessing_date) {
            refuse(fault, "ClassificationReassessingDate");
        }
        for (index, rule) in declared.rules.iter_mut().enumerate() {
            rule.end_date = None;
            if category != RuleCategory::Hold && has_hold_details(rule) {
                refuse(messages::hold_detail_elsewhere(category), &format!("Rules.{index}"));
            }
            for (name, date) in [
                ("StartDate", &mut rule.start_date),
                ("HoldEndDate", &mut rule.hold_end_date),
                ("HoldReassessingDate", &mut rule.hold_reassessing_date),
            ] {
                if let Err(fault) = cut_to_day(date) {
                    refuse(fault, &format!("Rules.{index}.{name}"));
                }
            }
        }
    }
}

fn has_hold_details(rule: &Rule) -> bool {
    let texts =
        [&rule.hold_end_date, &rule.hold_owner, &rule.hold_reassessing_date, &rule.hold_reason];
    texts.iter().any(|text| text.is_some()) || rule.prevent_rearrangement.is_some()
}

/// Keeps the day as it is written, whatever time or zone follows it.
fn cut_to_day(date: &mut Option<String>) -> Result<(), Finding> {
    let Some(text) = date else { return Ok(()) };
    let day = parse_date(text).and_then(|_| day_of(text)).filter(|day| day.year() < TOO_LATE);
    let day = day.ok_or_else(|| messages::rule_date_invalid(&text))?;
    if text.len() != "2024-03-31".len() {
        *text = day.to_string();
    }
    Ok(())
}

fn day_of(text: &str) -> Option<Date> {
    text.trim().get(.."2024-03-31".len()).filter(|day| !day.contains(':'))?.parse().ok()
}

/// A hold that ends before it starts is refused whatever the referential says.
pub(super) fn check_holds(management: &Management, out: &mut Vec<Objection>) {
    let holds = management.categories.get(&RuleCategory::Hold).into_iter();
    for (index, rule) in holds.flat_map(|declared| &declared.rules).enumerate() {
        if let Err(fault) = end_of(rule, RuleDuration::Open) {
            let field = format!("#management.HoldRule.Rules.{index}.HoldEndDate");
            out.push(UnitCheck::Rules.objects("CONSISTENCY")(fault.at_field(field)));
        }
    }
}

/// Finds each rule in the referential, and gives it its end.
pub(super) fn compute(
    management: &mut Management,
    known: &List<ManagementRule>,
    out: &mut Vec<Objection>,
) {
    for (&category, declared) in &mut management.categories {
        let mut refuse = |(variant, fault): (&'static str, Finding), field: String| {
            let fault = fault.at_field(format!("#management.{category}.{field}"));
            out.push(UnitCheck::Rules.objects(variant)(fault));
        };
        let find = |id: &str, misplaced: &'static str| match known.get(id) {
            Some(found) if found.category == category => Ok(found),
            Some(found) => {
                Err((misplaced, messages::rule_of_another_category(id, found.category, category)))
            }
            None => Err(("UNKNOWN", messages::rule_unknown(id))),
        };
        for (index, rule) in declared.rules.iter_mut().enumerate() {
            match find(&rule.rule, "CONSISTENCY").map(|found| end_of(rule, found.duration)) {
                Ok(Ok(end)) => rule.end_date = end,
                Ok(Err(fault)) => {
                    refuse(("CONSISTENCY", fault), format!("Rules.{index}.HoldEndDate"))
                }
                Err(fault) => refuse(fault, format!("Rules.{index}.Rule")),
            }
        }
        let blocked = declared.inheritance.iter().flat_map(|block| &block.prevent_rules_id);
        for (index, id) in blocked.enumerate() {
            if let Err(fault) = find(id, "REF_INCONSISTENCY") {
                refuse(fault, format!("Inheritance.PreventRulesId.{index}"));
            }
        }
    }
}

/// A day that the last month lacks becomes that month's last. An error is about `HoldEndDate`.
pub(crate) fn end_of(rule: &Rule, duration: RuleDuration) -> Result<Option<String>, Finding> {
    let length = match (duration, &rule.hold_end_date) {
        (RuleDuration::Open, Some(end)) => {
            return match &rule.start_date {
                Some(start) if end < start => Err(messages::ends_before_start(end, start)),
                _ => Ok(Some(end.clone())),
            };
        }
        (_, Some(_)) => return Err(messages::hold_has_a_duration(&rule.rule)),
        (RuleDuration::Open | RuleDuration::Unlimited, None) => return Ok(None),
        (RuleDuration::Years(count), None) => Span::new().try_years(count),
        (RuleDuration::Months(count), None) => Span::new().try_months(count),
        (RuleDuration::Days(count), None) => Span::new().try_days(count),
    };
    let start = rule.start_date.as_deref().and_then(day_of);
    Ok(start.zip(length.ok()).map(|(start, length)| start.saturating_add(length).to_string()))
}
