//! An operation's steps and tasks, each green or red, and the faults that they found.

use chartrier_archive::ingest::is_unscanned;
use chartrier_archive::logbook::{Event, Logbook, Outcome};
use maud::{Markup, html};

use crate::view::{Icon, card, findings, outcome, table, warnings};
use crate::visit::Visit;

pub(in crate::pages) fn faults(visit: &Visit, logbook: &Logbook) -> Markup {
    let events = logbook.events.iter().chain(&logbook.closing);
    // A step takes the outcome of its tasks, so only a warning with none under it says something.
    let next = logbook.events.iter().skip(1).map(Some).chain([None]);
    let is_leaf = |(event, next): &(&Event, Option<&Event>)| {
        next.is_none_or(|next| next.depth <= event.depth)
    };
    let leaves = logbook.events.iter().zip(next).filter(is_leaf).map(|(event, _)| event);
    let mut unexplained = Vec::from_iter(
        leaves.filter(|it| it.outcome == Outcome::Warning && it.findings.is_empty()),
    );
    unexplained.dedup_by_key(|event| event.summary(visit.language));
    let mut at_fault: Vec<&Event> = events.filter(|event| !event.findings.is_empty()).collect();
    // A task repeats what its subtask found.
    at_fault.reverse();
    at_fault.dedup_by(|one, other| one.findings == other.findings);
    at_fault.reverse();
    at_fault.sort_by_key(|event| event.outcome.is_success());
    let title = match logbook.outcome() >= Outcome::Ko {
        true => visit.say("What to mend", "Ce qu'il faut corriger"),
        false => visit.say("Warnings", "Avertissements"),
    };
    html! {
        @if !at_fault.is_empty() || !unexplained.is_empty() {
            (card(title, html! {
                @for event in unexplained { p.findings.mild { (event.message.as_ref().unwrap_or(&event.label).get(visit.language)) } }
                @for event in at_fault {
                    h3 { (event.label.get(visit.language)) }
                    @if event.outcome.is_success() { (warnings(visit, &event.findings)) }
                    @else { (findings(visit, &event.findings)) }
                    @if let Some(omitted) = event.detail.get("omitted") {
                        p.hint {
                            (visit.say("Others of this kind: ", "Autres du même genre : "))
                            (omitted.to_string())
                        }
                    }
                }
            }))
        }
    }
}

fn not_scanned(visit: &Visit) -> Markup {
    html! { span.badge { (Icon::Warning) (visit.say("Not scanned", "Non analysé")) } }
}

pub(super) fn steps(visit: &Visit, logbook: &Logbook) -> Markup {
    let headings = [["Step", "Étape"], ["Time", "Heure"], ["Status", "Statut"]];
    let events = logbook.events.iter().filter(|event| !event.is_announcement());
    let has_message = |closing: &&Event| closing.message.is_some() || logbook.events.is_empty();
    let rows = html! {
        @for event in events.chain(logbook.closing.iter().filter(has_message)) {
            @let code = if is_unscanned(event) { "UNSCANNED".into() } else { event.outcome.to_string() };
            tr class={ "step depth-" (event.depth) " " (code.to_lowercase()) } data-code=(event.code) {
                th scope="row" {
                    (event.label.get(visit.language))
                    @if event.outcome != Outcome::Ok && visit.shows_ids { " " code { (event.outcome_detail()) } }
                    @if let Some(message) = &event.message { small { (message.get(visit.language)) } }
                }

                td.tight { (visit.local(&event.at.to_string()).map(|at| at.strftime("%T").to_string()).unwrap_or_default()) }
                td { @if is_unscanned(event) { (not_scanned(visit)) } @else { (outcome(visit, &code)) } }
            }
        }
        @if logbook.closing.is_none() {
            tr.step.depth-0 {
                th scope="row" colspan="2" { (visit.say("Next steps", "Étapes suivantes")) }
                td { (outcome(visit, "STARTED")) }
            }
        }
    };
    // Once all is well, what matters is above and must not be lost among these.
    html! {
    details #steps.card open[!logbook.is_committed()] {
    summary { (visit.say("Steps", "Étapes")) }
    (table(visit, &headings, rows))
    }
    }
}
