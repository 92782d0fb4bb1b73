//! Management rules: their durations, and what units that bear them forbid.

mod report;

use chartrier_finding::Finding;
use chartrier_ports::Fault;
use chartrier_seda::RuleCategory;
use serde_json::Value;

use crate::referential::form::Form;
use crate::referential::read::fold;
use crate::referential::review::Review;
use crate::referential::revision::Revision;
use crate::referential::row::{edit, typed};
use crate::referential::{ManagementRule, Measurement, Row, RuleDuration, RuleRecord, messages};

pub(in crate::referential) use report::attach_vitam_report;

const UNLIMITED: &str = "unlimited";
const MOST_YEARS: u32 = 999;

/// Brings a row of a table to the stored form of a rule.
pub(in crate::referential) fn normalize(form: &mut Form, mut given: Row) -> Result<Row, Fault> {
    // Vitam takes this column in any case, and no other.
    if let Some(Value::String(measurement)) = given.get_mut("RuleMeasurement") {
        measurement.make_ascii_uppercase();
    }
    let has_measurement = given.contains_key("RuleMeasurement");
    let mut row = form.record(crate::referential::Kind::Rules.fields(), given, "");
    match duration(&typed(&row)?, has_measurement, form.is_strict()) {
        Ok(duration) => edit(&mut row, |rule: &mut RuleRecord| rule.rule_duration = duration)?,
        Err((field, finding)) => form.faults.push((field.into(), finding)),
    }
    Ok(row)
}

/// The duration in its plain spelling, or the field at fault.
fn duration(
    rule: &RuleRecord,
    has_measurement: bool,
    strict: bool,
) -> Result<Option<String>, (&'static str, Finding)> {
    let given = rule.rule_duration.as_deref().unwrap_or_default();
    let missing = |field| Err((field, messages::duration_incomplete()));
    let is_unlimited = !given.starts_with(|first: char| first.is_ascii_digit())
        && match fold(given).as_str() {
            UNLIMITED => true,
            "illimite" | "illimitee" => !strict,
            _ => false,
        };
    match (given, rule.rule_type) {
        ("", Some(RuleCategory::Hold) | None) if !has_measurement => return Ok(None),
        ("", _) => return missing("RuleDuration"),
        _ if !has_measurement && (strict || !is_unlimited) => return missing("RuleMeasurement"),
        _ if is_unlimited => return Ok(Some(UNLIMITED.into())),
        _ => {}
    }
    let most = match rule.rule_measurement {
        Some(Measurement::Year) => MOST_YEARS,
        Some(Measurement::Month) => MOST_YEARS * 12,
        _ => MOST_YEARS * 365,
    };
    match whole_number(given, strict) {
        Some(count) if count <= u64::from(most) => Ok(Some(count.to_string())),
        Some(_) => Err(("RuleDuration", messages::duration_too_long(given, MOST_YEARS))),
        None => Err(("RuleDuration", messages::duration_unreadable(given))),
    }
}

/// Spreadsheets write `80,00` and `3 650`. `1.000` could be one or a thousand, and is neither.
fn whole_number(text: &str, strict: bool) -> Option<u64> {
    if strict {
        return text.parse().ok();
    }
    let whole = match text.split_once(['.', ',']) {
        Some((whole, "0" | "00")) => whole,
        _ => text,
    };
    let mut groups = whole.split(char::is_whitespace);
    let mut digits = groups.next()?.to_owned();
    for group in groups {
        digits += Some(group).filter(|group| group.len() == 3)?;
    }
    digits.parse().ok()
}

pub(in crate::referential) fn rule(row: &Row) -> Option<ManagementRule> {
    let record: RuleRecord = typed(row).ok()?;
    let duration =
        match (record.rule_duration.as_deref().unwrap_or_default(), record.rule_measurement) {
            ("", _) => RuleDuration::Open,
            (UNLIMITED, _) => RuleDuration::Unlimited,
            (count, Some(Measurement::Year)) => RuleDuration::Years(count.parse().ok()?),
            (count, Some(Measurement::Month)) => RuleDuration::Months(count.parse().ok()?),
            (count, _) => RuleDuration::Days(count.parse().ok()?),
        };
    Some(ManagementRule {
        identifier: record.rule_id,
        title: record.rule_value,
        category: record.rule_type?,
        duration,
    })
}

/// Whether they differ in more than their words.
pub(super) fn differ(old: &Row, new: &Row) -> bool {
    let meaning = |row| rule(row).map(|rule| (rule.category, rule.duration));
    meaning(old) != meaning(new)
}

/// The rules that keep their category and change their duration, as they become.
pub(super) fn with_new_duration(review: &Review, revision: &Revision) -> Vec<ManagementRule> {
    let pairs = revision.changed(review).filter_map(|(old, new)| rule(old).zip(rule(new)));
    let changed =
        pairs.filter(|(old, new)| old.category == new.category && old.duration != new.duration);
    changed.map(|(_, new)| new).collect()
}

/// Where units name rules, below each category.
pub(super) fn fields(places: &[&str]) -> Vec<String> {
    let of = |category| places.iter().map(move |place| format!("#management.{category}.{place}"));
    RuleCategory::ALL.into_iter().map(RuleCategory::as_str).flat_map(of).collect()
}

pub(super) async fn check_impact(review: &mut Review, revision: &Revision) -> Result<(), Fault> {
    let named = fields(&["Rules.Rule", "Inheritance.PreventRulesId"]);
    let removed: Vec<_> = revision.report.removed.iter().map(String::as_str).collect();
    let pairs = revision.changed(review).filter_map(|(old, new)| rule(old).zip(rule(new)));
    let moved: Vec<_> = pairs.filter(|(old, new)| old.category != new.category).collect();
    let moved: Vec<_> = moved.iter().map(|(old, _)| old.identifier.as_str()).collect();
    let (removed, moved) =
        (review.uses(&named, &removed).await?, review.uses(&named, &moved).await?);
    for (rule, units) in removed {
        review.faults.variant = Some("DELETION");
        review.faults.add(messages::rule_in_use(rule, units));
    }
    for (rule, units) in moved {
        review.faults.variant.get_or_insert("RULE_IN_USE");
        review.faults.add(messages::rule_category_in_use(rule, units));
    }
    let changed = with_new_duration(review, revision);
    let changed: Vec<_> = changed.iter().map(|rule| rule.identifier.as_str()).collect();
    for (rule, units) in review.uses(&fields(&["Rules.Rule"]), &changed).await? {
        // Units may have given such a hold end dates of their own, which a duration would contradict.
        if review.stored.record::<RuleRecord>(&rule)?.is_some_and(|old| old.rule_duration.is_none())
        {
            review.faults.variant.get_or_insert("RULE_IN_USE");
            review.faults.add(messages::open_hold_in_use(rule, units));
        } else {
            review.warnings.push(messages::end_dates_change(rule, units));
        }
    }
    Ok(())
}
