//! The facts of an operation: who asked for it, when, and the details that it logged.

use chartrier_archive::logbook::{Logbook, Process};
use maud::{Markup, html};
use serde_json::Value;

use crate::pages::search::Producers;
use crate::pages::{preservation, proof, referentials};
use crate::rights::link_if;
use crate::view::{Section, card, facts, member, terms};
use crate::visit::Visit;

/// Details that only a program reads. The seal's own file has them.
const IN_THE_SEAL: [&str; 5] =
    ["TimeStampToken", "SecurisationVersion", "DigestAlgorithm", "MaxEntriesReached", "FileName"];

pub(super) async fn about(visit: &Visit, logbook: &Logbook) -> Markup {
    let agencies = logbook.opening.detail.iter().filter(|(key, _)| key.ends_with("Agency"));
    let producers =
        Producers::named(visit, &Vec::from_iter(agencies.filter_map(|(_, id)| id.as_str()))).await;
    let origin = &logbook.origin;
    let text = |text: &Option<String>| html! { (text.as_deref().unwrap_or_default()) };
    let end = logbook.closing.as_ref().map(|closing| visit.instant(&closing.at.to_string()));
    let mut rows = vec![
        (
            visit.say("Operation", "Id opération"),
            html! { @if visit.shows_ids { code { (origin.id) } } },
        ),
        (visit.say("Kind", "Nature"), html! { (logbook.opening.label.get(visit.language)) }),
        (visit.say("Subject", "Objet"), text(&logbook.name)),
        (visit.say("Start", "Début"), visit.instant(&logbook.opening.at.to_string())),
        (visit.say("End", "Fin"), end.unwrap_or_default()),
        (
            visit.say("Asked by", "Demandée par"),
            match (&origin.person, &origin.context) {
                (Some(person), _) => html! { (person.name) },
                (None, Some(context)) => {
                    html! { (visit.say("No named person, under ", "Aucune personne nommée, sous ")) code { (context) } }
                }
                (None, None) => html! { (visit.say("The archive itself", "L'archive elle-même")) },
            },
        ),
        (visit.say("Application", "Application"), text(&origin.application)),
        (
            visit.say("Access contract", "Contrat d'accès"),
            text(
                &origin
                    .access_contract
                    .clone()
                    .filter(|it| Some(it) != origin.context.as_ref() || origin.person.is_none()),
            ),
        ),
    ];
    let details =
        [&logbook.opening].into_iter().chain(&logbook.closing).flat_map(|event| &event.detail);
    let is_shown = |key: &str| {
        key != proof::DAMAGED_UNITS && !key.ends_with("Check") && !IN_THE_SEAL.contains(&key)
    };
    let details = details.filter(|(key, _)| is_shown(key));
    for (key, value) in Vec::from_iter(details) {
        rows.push(detail(visit, logbook.process, &producers, (key, value)).await);
    }
    card(visit.say("About", "Détails"), facts(rows))
}

/// One detail, under its name. `producers` has the agencies that the details name.
async fn detail<'a>(
    visit: &Visit,
    process: Process,
    producers: &Producers,
    (key, value): (&'a str, &Value),
) -> (&'a str, Markup) {
    let is_seal = process == Process::Traceability;
    let shown = match (key, value.as_str()) {
        ("Signer", _) if is_seal => {
            return (visit.say("Time-stamped by", "Horodatage par"), member(visit, key, value));
        }
        ("StartDate" | "EndDate", Some(instant)) if is_seal => visit.instant(instant),
        ("requestId", Some(id)) => link_if(
            visit.may_open(Section::Eliminations),
            &visit.item("/eliminations", id),
            visit.say("See the request", "Voir la demande"),
        ),
        ("analysisId" | "operationId", Some(id)) => {
            visit.operation_link(id, visit.say("See that operation", "Voir cette opération"))
        }
        ("referential", Some(name)) => html! { (referentials::title(visit, name)) },
        ("scenarioId", Some(id)) => html! { (preservation::scenario_name(visit, id).await) },
        (_, Some(id)) if key.ends_with("Agency") => html! { (producers.name(id)) },
        // An audit logs the tallies of a verification, and leaves most of them at zero.
        _ if process == Process::Audit && *value == 0 && key != "problems" => html! {},
        _ => member(visit, key, value),
    };
    (terms::field(visit, key), shown)
}
