//! What the logbook says of an operation on a referential.

use std::collections::BTreeMap;

use chartrier_core::logbook::{Label, Logbook, Outcome};
use chartrier_core::{Error, Refusal};
use chartrier_finding::{Finding, Language, Text};
use serde::Serialize;
use serde_json::json;

use super::import::ImportOptions;
use super::review::Review;
use super::{Kind, Report};

pub(super) const DRY_RUN: Label = Label::new(
    "CHECK_REFERENTIAL_FILE",
    "Check of a referential's file",
    "Vérification du fichier d'un référentiel",
);
const FIRST_RULES: Label = Label::new(
    "STP_IMPORT_RULES",
    "First import of the management rules",
    "Import initial des règles de gestion",
);
/// The most identifiers, or faults under one key, that an event names.
const NAMED: usize = 100;

/// The findings that say that the file itself, and not one of its values, is at fault.
const MALFORMED: [&str; 9] =
    ["FILE_", "ENCODING_", "HEADER_", "COLUMN", "CELL_", "ROW_", "QUOTE_", "WORKBOOK_", "SEVERAL_"];

fn file(options: &ImportOptions) -> String {
    options.file_name.as_ref().map(|name| format!(" {name}")).unwrap_or_default()
}

fn sentence(subject: &Text, english: &str, french: &str) -> Text {
    Text::new(format!("{}: {english}", subject.en), format!("{} : {french}", subject.fr))
}

pub(super) fn announce(logbook: &mut Logbook, options: &ImportOptions, is_first: bool) {
    let is_first_rules = is_first && options.kind == Kind::Rules;
    let label = if is_first_rules { FIRST_RULES } else { options.kind.labels().import };
    let (subject, file) = (label.event(Outcome::Started).label, file(options));
    logbook.opening.message = Some(sentence(
        &subject,
        &format!("file{file} submitted to be checked, then imported"),
        &format!("soumission du fichier{file} pour vérification puis importation"),
    ));
    logbook.opening.add_detail(ImportDetail { referential: options.kind });
    if !options.dry_run {
        logbook.opening.label = subject;
    }
}

/// Words the closing event of an import.
pub(super) fn conclude(logbook: &mut Logbook, options: &ImportOptions, error: Option<&Error>) {
    let floor = if error.is_some() { Outcome::Ko } else { Outcome::Ok };
    let mut closing = logbook.closing.take().unwrap_or_else(|| logbook.closing_event(floor));
    let (subject, file) = (&logbook.opening.label, file(options));
    let is_malformed =
        |finding: &Finding| MALFORMED.iter().any(|start| finding.code.starts_with(start));
    let say = |english: String, french: String| sentence(subject, &english, &french);
    closing.message = Some(match error {
        None if options.dry_run => {
            say(format!("file{file} is valid"), format!("fichier{file} valide"))
        }
        None => say(
            format!("file{file} is valid and was imported"),
            format!("fichier{file} valide et importé avec succès"),
        ),
        Some(Error::Fault(_)) => Text::new(
            format!("{}: failed through a technical fault", subject.en),
            format!("Échec de l'{} suite à un problème technique", subject.fr.to_lowercase()),
        ),
        Some(Error::Refused(_, findings)) if findings[0].code == "REFERENTIAL_EXISTS" => say(
            "a referential exists already, import cancelled".into(),
            format!(
                "un référentiel{} existe déjà, importation annulée",
                if options.kind == Kind::Rules { " de gestion" } else { "" }
            ),
        ),
        Some(Error::Refused(Refusal::Conflict, _)) => {
            say("import cancelled".into(), "importation annulée".into())
        }
        Some(Error::Refused(_, findings)) if findings.iter().any(is_malformed) => say(
            format!("file{file} is malformed, import cancelled"),
            format!("fichier{file} mal formé, importation annulée"),
        ),
        Some(Error::Refused(..)) => say(
            format!("file{file} has invalid values, import cancelled"),
            format!("le fichier{file} comporte des valeurs invalides, importation annulée"),
        ),
    });
    logbook.closing = Some(closing);
}

/// Logs the faults of a review, and returns them as the refusal.
pub(super) fn refuse(logbook: &mut Logbook, review: &mut Review, refusal: Refusal) -> Error {
    let (kind, findings) = (review.kind, review.faults.findings());
    let mut check = kind.labels().check.event(Outcome::Ko);
    check.variant = review.faults.variant.or_else(|| file_variant(kind, &findings)).map(Into::into);
    logbook.log_step_as(check, Vec::new());
    let mut closing = logbook.closing_event(Outcome::Ko).with_findings(findings.clone());
    closing.variant = review.faults.variant.map(Into::into);
    closing.add_detail(by_key(review, review.core.settings().language));
    logbook.closing = Some(closing);
    Error::Refused(refusal, findings)
}

fn file_variant(kind: Kind, findings: &[Finding]) -> Option<&'static str> {
    // Vitam gives one code to all that keeps it from reading a header.
    let is_unreadable = |f: &Finding| f.code.starts_with("ENCODING_") || f.code == "COLUMN_UNNAMED";
    match findings.iter().any(is_unreadable) {
        _ if !kind.is_tabular() || findings[0].code == "REFERENTIAL_EXISTS" => None,
        true => Some("INVALID_CSV_ENCODING_NOT_UTF_EIGHT"),
        false => Some("INVALID_CSV"),
    }
}

/// The faults as text, under the keys that Vitam sorts them by.
fn by_key(review: &Review, language: Language) -> BTreeMap<&'static str, String> {
    let mut lines = BTreeMap::<&str, Vec<String>>::new();
    for (record, finding) in &review.faults.list {
        let key = match finding.code.as_str() {
            _ if !review.kind.is_editable() => review.kind.check_key(),
            "VALUE_MISSING" | "DATE_UNREADABLE" => "Mandatory Fields",
            "IDENTIFIER_REPEATED" | "IDENTIFIER_TAKEN" => "Duplicate Field",
            "AGENCY_NOT_FOUND" => "Agency not found",
            _ => review.kind.check_key(),
        };
        let lines = lines.entry(key).or_default();
        if lines.len() < NAMED {
            lines.push(format!("{record} {}", finding.render(language)).trim_start().into());
        }
    }
    lines.into_iter().map(|(key, lines)| (key, lines.join("\n"))).collect()
}

/// Logs a check that has passed, with the difference that it found.
pub(super) fn accept(logbook: &mut Logbook, kind: Kind, report: &Report) {
    // The other warnings are advice to the sender, and no cause for an auditor's attention.
    let needs_attention =
        |warning: &Finding| matches!(&*warning.code, "END_DATES_CHANGE" | "GRIFFIN_IN_USE");
    let outcome =
        if report.warnings.iter().any(needs_attention) { Outcome::Warning } else { Outcome::Ok };
    let has_diff = kind.is_editable() && report.changes.len() == 1;
    let detail = CheckDetail {
        added: Identifiers::of(&report.added),
        changed: Identifiers::of(&report.changed),
        removed: Identifiers::of(&report.removed),
        diff: has_diff.then(|| json!(report.changes).to_string().chars().take(20_000).collect()),
    };
    let check = kind
        .labels()
        .check
        .event(outcome)
        .with_findings(report.warnings.clone())
        .with_detail(detail);
    logbook.log_step_as(check, Vec::new());
}

pub(super) fn back_up(logbook: &mut Logbook, kind: Kind, is_done: bool) {
    let outcome = if is_done { Outcome::Ok } else { Outcome::Ko };
    logbook.log_step_as(kind.labels().backup.event(outcome), Vec::new());
}

#[derive(Serialize)]
struct ImportDetail {
    referential: Kind,
}

#[derive(Serialize)]
struct CheckDetail<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    added: Option<Identifiers<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    changed: Option<Identifiers<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    removed: Option<Identifiers<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diff: Option<String>,
}

#[derive(Serialize)]
struct Identifiers<'a> {
    count: usize,
    first: &'a [String],
}

impl<'a> Identifiers<'a> {
    fn of(all: &'a [String]) -> Option<Self> {
        (!all.is_empty()).then(|| Self { count: all.len(), first: &all[..all.len().min(NAMED)] })
    }
}
