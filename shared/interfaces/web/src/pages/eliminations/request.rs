//! The page of one request.

use axum::extract::Path;
use chartrier_archive::disposal::procedure::{Act, EliminationRequest, State, Step};
use maud::{Markup, html};

use super::{badge, page_path, route, steps, units, volume};
use crate::failure::Result;
use crate::pages::operations;
use crate::view::{Icon, Page, Section, card, outcome};
use crate::visit::{Visit, Words};

/// The parameter that names the operation which the page follows.
pub(super) const RUNNING: &str = "operation";

pub(in crate::pages) async fn show(visit: Visit, Path(id): Path<String>) -> Result {
    let visit = &visit;
    let logbook = match visit.query.given(RUNNING) {
        Some(operation) => operations::logbook(visit, operation).await.ok(),
        None => None,
    };
    let is_running = logbook.as_ref().is_some_and(|it| it.closing.is_none());
    let faults = html! { @if let Some(logbook) = logbook.as_ref().filter(|it| !it.is_committed()) { (operations::faults(visit, logbook)) } };
    let (title, state, body) = match visit.get::<EliminationRequest>(&route(&id, "")).await {
        Err(failure) if logbook.is_none() => return Err(failure),
        Ok(request) if !is_running => (
            super::name(visit, &request),
            badge(visit, request.state),
            body(visit, &request).await?,
        ),
        _ => {
            let state = outcome(visit, if is_running { "STARTED" } else { "KO" });
            (visit.say("Elimination request", "Demande d'élimination").into(), state, html! {})
        }
    };
    Ok(Page::new(visit, Section::Eliminations, &title).under_section().show(html! {
        p #state role="status" { (state) }
        div #live data-running[is_running] { (faults) (body) }
    }))
}

async fn body(visit: &Visit, request: &EliminationRequest) -> Result<Markup> {
    let (page, units) = (page_path(request.operation.as_str()), units::list(visit, request).await?);
    Ok(html! {
        div.heading {
            p.count { (volume(visit, request.extent())) }
            p.actions {
                a.button href=(visit.url(&format!("{page}/slip"))) { (visit.say("Elimination slip", "Bordereau d'élimination")) }
                @if request.state == State::Destroyed {
                    a.button.primary href=(visit.url(&format!("{page}/certificate"))) { (visit.say("Certificate", "Procès-verbal")) }
                }
            }
        }
        div.beside {
            (units)
            div { (steps::forms(visit, request)) (history(visit, request)) }
        }
    })
}

pub(super) fn step_name(step: &Step) -> Words {
    match (step.act, step.extent.units > 0, step.taken_out.is_empty()) {
        (Act::Drafting, ..) => ["Prepared", "Préparée"],
        (Act::Amendment, ..) => ["Amended", "Modifiée"],
        (Act::Submission, ..) => ["Submitted", "Transmise"],
        (Act::Agreement, false, _) => ["Refused by the producer", "Refus du service producteur"],
        (Act::Agreement, _, true) => ["Agreed by the producer", "Accord du service producteur"],
        (Act::Agreement, ..) => {
            ["Agreed in part by the producer", "Accord partiel du service producteur"]
        }
        (Act::Visa, false, _) => ["Visa refused", "Visa refusé"],
        (Act::Visa, _, true) => ["Visa given", "Visa accordé"],
        (Act::Visa, ..) => ["Visa given in part", "Visa partiel"],
        (Act::Destruction, ..) => ["Destroyed", "Destruction"],
        (Act::Withdrawal, ..) => ["Withdrawn", "Retirée"],
    }
}

/// Who took a step and when, and what they wrote.
pub(super) fn signature(visit: &Visit, step: &Step) -> Markup {
    html! {
        @match &step.signed {
            Some(paper) => p {
                (paper.signatory) (visit.say(", on a paper of ", ", sur papier du ")) (visit.day(&paper.date))
                small { (visit.say("Recorded on ", "Enregistré le ")) (visit.instant(&step.at.to_string())) @if let Some(person) = &step.person { ", " (person.name) } }
            },
            None => p { (step.author()) ", " (visit.instant(&step.at.to_string())) },
        }
        @if !step.comment.is_empty() { p.comment { (step.comment) } }
    }
}

fn history(visit: &Visit, request: &EliminationRequest) -> Markup {
    let page = page_path(request.operation.as_str());
    let file = |name: &str, label: Words| {
        html! {
            p { a href=(visit.url(&format!("{page}/files/{name}"))) { (Icon::Download) " " (visit.words(label)) } }
        }
    };
    card(
        visit.say("Steps", "Étapes"),
        html! {
            ol.timeline {
                @for step in &request.steps {
                    li {
                        h3 { (visit.words(step_name(step))) }
                        (signature(visit, step))
                        @if step.signed.is_some() { (file(if step.act == Act::Visa { "visa" } else { "agreement" }, ["The signed paper", "Le papier signé"])) }
                        @for (name, label) in messages(step) { (file(name, label)) }
                    }
                }
            }
        },
    )
}

fn messages(step: &Step) -> Vec<(&'static str, Words)> {
    let (own, asking) = match step.act {
        Act::Submission => (
            None,
            Some((
                "producer-request",
                ["SEDA request to the producer", "Demande SEDA au producteur"],
            )),
        ),
        Act::Agreement => (
            Some(("producer-reply", ["SEDA reply of the producer", "Réponse SEDA du producteur"])),
            Some((
                "control-request",
                ["SEDA request to the controller", "Demande SEDA au contrôle"],
            )),
        ),
        Act::Visa => (
            Some(("control-reply", ["SEDA reply of the controller", "Réponse SEDA du contrôle"])),
            None,
        ),
        Act::Destruction => {
            (None, Some(("destruction", ["SEDA notification", "Notification SEDA"])))
        }
        _ => (None, None),
    };
    own.into_iter().chain(asking.filter(|_| step.extent.units > 0)).collect()
}
