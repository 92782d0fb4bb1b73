//! Tells how an ingest went, step by step.

use chartrier_archive::ingest::is_unscanned;
use chartrier_archive::logbook::{Event, Logbook, Outcome};
use chartrier_finding::Language;
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

pub(super) fn print(logbook: &Logbook, reply: Option<&str>, session: &Session) -> Result<()> {
    let (outcome, language, operation) = (logbook.outcome(), session.language(), logbook.origin.id);
    let count = |key| {
        logbook.closing.as_ref().and_then(|closing| closing.detail.get(key)?.as_u64()).unwrap_or(0)
    };
    let (units, objects) = (count("units"), count("objects"));
    let is_left_unscanned = logbook.events.iter().any(is_unscanned);
    if session.json {
        let mut report = json!({"operation": operation, "outcome": outcome, "units": units, "objects": objects, "reply": reply});
        report["findings"] = logbook.findings().map(|finding| json!(finding)).collect::<Value>();
        report["scanned"] = (!is_left_unscanned).into();
        output::json(&report);
    } else {
        logbook
            .events
            .iter()
            .filter(|event| is_worth_a_line(event))
            .for_each(|event| print_step(event, language));
        output::line("");
        logbook
            .events
            .iter()
            .chain(&logbook.closing)
            .for_each(|event| print_findings(event, language));
        let kept = match outcome.is_success() {
            true => output::units_and_objects(units, objects, language),
            false => language.pick("nothing was kept", "rien n'a été conservé").into(),
        };
        let caveat = language.pick(" (not scanned for viruses)", " (sans analyse antivirus)");
        let caveat = if is_left_unscanned && outcome.is_success() { caveat } else { "" };
        output::line(format_args!("{}: {kept}{caveat}", output::paint(outcome, severity(outcome))));
        output::line(format_args!("{} {operation}", language.pick("Operation:", "Opération :")));
        reply.inspect(|reply| {
            output::line(format_args!("{} {reply}", language.pick("Reply:", "Réponse :")))
        });
    }
    match outcome.is_success() {
        true => Ok(()),
        false if logbook.has_fault() => Err(Failure::Fault(String::new())),
        false => Err(Failure::Refused(Vec::new())),
    }
}

/// Prints every step, and the tasks that have findings.
fn is_worth_a_line(event: &Event) -> bool {
    !event.is_announcement()
        && (event.depth == 0 || event.outcome != Outcome::Ok || !event.detail.is_empty())
}

fn severity(outcome: Outcome) -> Severity {
    match outcome {
        Outcome::Ko | Outcome::Fatal => Severity::Error,
        Outcome::Warning => Severity::Warning,
        _ => Severity::Fine,
    }
}

fn print_step(event: &Event, language: Language) {
    let text = event.message.as_ref().unwrap_or(&event.label).get(language);
    let text = format!("{}{}", "  ".repeat(event.depth.into()), output::plain(text));
    let outcome = match is_unscanned(event) {
        true => output::paint(language.pick("not scanned", "non analysé"), Severity::Warning),
        false => output::paint(format!("{:7}", event.outcome.to_string()), severity(event.outcome)),
    };
    let code = if event.depth == 0 || is_unscanned(event) {
        event.code.clone()
    } else {
        event.outcome_detail()
    };
    output::line(format_args!("{outcome} {text:34} {code}"));
}

fn print_findings(event: &Event, language: Language) {
    for finding in &event.findings {
        output::line(output::finding(finding, severity(event.outcome), language));
    }
    if let Some(omitted) = event.detail.get("omitted") {
        output::line(format_args!(
            "... {} {omitted} {}",
            language.pick("and", "et"),
            language.pick("more", "de plus")
        ));
    }
}
