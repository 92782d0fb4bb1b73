//! The report of an import of rules, in Vitam's shape.

use std::collections::{BTreeMap, HashMap, HashSet};

use chartrier_core::commit::Change;
use chartrier_core::logbook::Outcome;
use chartrier_core::store::blocking;
use chartrier_core::vitam_report::attach_document;
use chartrier_core::{Error, Result};
use chartrier_finding::{Finding, Language};
use chartrier_ports::Fault;
use serde_json::{Value, json};

use super::fields;
use crate::referential::import::ImportOptions;
use crate::referential::read::{Candidate, read_table};
use crate::referential::review::Review;
use crate::referential::{Kind, Report, text};

/// To be called before the commit, while the stored rules are the old ones.
pub(in crate::referential) async fn attach_vitam_report(
    change: &mut Change,
    options: &ImportOptions,
    result: &Result<Report>,
) -> Result<(), Fault> {
    let core = change.core().clone();
    let (strict, language) = (core.settings().strict, core.settings().language);
    let review = Review::open(&core, &change.logbook.origin, options).await?;
    let file = options.source.as_ref().map(|(.., bytes)| bytes.clone()).unwrap_or_default();
    let given =
        blocking(move || Ok::<_, Fault>(read_table(Kind::Rules, &file, strict).candidates)).await?;
    let mut report = match result {
        Ok(report) => changes(&review, report, options.sees_whole_tenant).await?,
        Err(Error::Refused(_, findings)) => faults(&review, &given, findings, language).await?,
        Err(Error::Fault(_)) => return Ok(()),
    };
    let end = change.logbook.closing_event(if result.is_ok() { Outcome::Ok } else { Outcome::Ko });
    report["Operation"] = json!({
        "evType": end.code, "evDateTime": change.logbook.opening.at, "evId": change.id(),
        "outMessg": end.summary(language),
    });
    if let Some(members) = report.as_object_mut() {
        members.retain(|_, value| *value != json!([]) && *value != json!({}));
    }
    attach_document(change, report).await
}

/// Those of `ids` that units name in one of these places.
async fn used(review: &Review, places: &[&str], ids: &[&str]) -> Result<Vec<String>, Fault> {
    Ok(review.uses(&fields(places), ids).await?.into_keys().collect())
}

fn described(review: &Review, ids: &[String]) -> Vec<String> {
    ids.iter().filter_map(|id| review.stored.get(id)).map(|rule| json!(rule).to_string()).collect()
}

async fn changes(review: &Review, report: &Report, sees_units: bool) -> Result<Value, Fault> {
    let changed: Vec<_> =
        report.changed.iter().map(String::as_str).filter(|_| sees_units).collect();
    let used = used(review, &["Rules.Rule"], &changed).await?;
    let has_new_duration = |id: &&String| {
        let mut changes = report.changes.get(*id).into_iter().flatten();
        changes.any(|change| matches!(&*change.field, "RuleDuration" | "RuleMeasurement"))
    };
    Ok(json!({
        "insertedRules": report.added, "updatedRules": report.changed, "deletedRules": report.removed,
        "usedRulesWithDurationModeUpdate": Vec::from_iter(used.iter().filter(has_new_duration)),
        "usedFileRulesToUpdate": described(review, &used),
    }))
}

async fn faults(
    review: &Review,
    given: &[Candidate],
    findings: &[Finding],
    language: Language,
) -> Result<Value, Fault> {
    let (in_use, of_file): (Vec<_>, Vec<_>) =
        findings.iter().partition(|it| it.code == "RULE_IN_USE");
    let kept: HashSet<_> = given.iter().map(|rule| rule.identifier(Kind::Rules).trim()).collect();
    let stored = review.stored.records().iter().map(|rule| text(rule, "RuleId"));
    let removed: Vec<_> = stored.filter(|id| !in_use.is_empty() && !kept.contains(id)).collect();
    let removed = used(review, &["Rules.Rule", "Inheritance.PreventRulesId"], &removed).await?;
    let rows: HashMap<_, _> = given.iter().map(|rule| (rule.line, &rule.row)).collect();
    let mut errors = BTreeMap::<String, Vec<Value>>::new();
    for finding in of_file {
        let (line, field) =
            (finding.place.line, finding.place.field.as_deref().unwrap_or_default());
        errors.entry(format!("line {}", line.unwrap_or(1))).or_default().push(json!({
            "Code": format!("STP_IMPORT_RULES_{}.KO", cause(&finding.code, field)),
            "Message": finding.cause.get(language),
            "Information additionnelle": rows.get(&line).and_then(|row| row.get(field)),
        }));
    }
    Ok(json!({"usedFileRulesToDelete": described(review, &removed), "error": errors}))
}

/// Vitam's name for a fault.
fn cause(code: &str, field: &str) -> &'static str {
    match (code, field) {
        ("VALUE_MISSING" | "DURATION_INCOMPLETE", _) => "MISSING_INFORMATION",
        ("IDENTIFIER_REPEATED", _) => "RULEID_DUPLICATION",
        ("VALUE_NOT_ALLOWED", "RuleMeasurement") => "WRONG_RULEMEASUREMENT",
        ("VALUE_NOT_ALLOWED" | "RULE_CATEGORY_IN_USE", _) => "WRONG_RULETYPE_UNKNOW",
        ("DURATION_TOO_LONG", _) => "WRONG_TOTALDURATION",
        ("DURATION_UNREADABLE" | "OPEN_HOLD_IN_USE", _) => "WRONG_RULEDURATION",
        _ => "NOT_CSV_FORMAT",
    }
}
