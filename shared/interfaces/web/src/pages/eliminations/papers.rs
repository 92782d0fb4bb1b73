//! The slip (bordereau d'élimination) and the certificate, to print; and the files of a request.

use axum::extract::Path;
use chartrier_archive::disposal::procedure::{Act, Article, EliminationRequest, Paper, State};
use maud::{Markup, html};
use serde_json::{Value, json};

use super::request::{signature, step_name};
use super::{page_path, route, volume};
use crate::download::attachment;
use crate::failure::Result;
use crate::params::segment;
use crate::view::{Page, Section, facts, print_button, table};
use crate::visit::{Visit, Words, text};

const SIGNERS: [(Act, Words); 3] = [
    (Act::Submission, ["The archivist", "L'archiviste"]),
    (
        Act::Agreement,
        [
            "The head of the producing service, for agreement",
            "Le chef du service producteur, pour accord",
        ],
    ),
    (
        Act::Visa,
        [
            "The scientific and technical controller, for visa",
            "Le contrôle scientifique et technique, pour visa",
        ],
    ),
];

/// What the certificate still knows of these units, in the shape of units.
pub(super) async fn destroyed_units(
    visit: &Visit,
    request: &EliminationRequest,
    ids: &[&str],
) -> Vec<Value> {
    if request.state != State::Destroyed {
        return Vec::new();
    }
    let paper = visit.get::<Paper>(&route(request.operation.as_str(), "/certificate")).await;
    let articles =
        paper.into_iter().flat_map(|paper| paper.articles).filter(|it| ids.contains(&&*it.id));
    let unit = |Article { id, title, reference_code, dates, .. }| {
        let (start, end) = dates.unzip();
        json!({"#id": id, "Title": title, "ArchivalAgencyArchiveUnitIdentifier": reference_code, "StartDate": start, "EndDate": end})
    };
    articles.map(unit).collect()
}

/// `duration` is such as `P10Y`.
fn duration_in_words(visit: &Visit, duration: &str) -> String {
    let count = duration.trim_matches(|it: char| it.is_ascii_alphabetic()).parse().unwrap_or(0);
    visit.duration(count, duration.chars().last().unwrap_or_default())
}

fn articles(visit: &Visit, articles: &[Article], is_certificate: bool) -> Markup {
    let last = if is_certificate { ["Destroyed", "Détruit"] } else { ["Remarks", "Observations"] };
    let headings = [
        [">No.", ">N°"],
        ["Records", "Documents"],
        ["Dates", "Dates extrêmes"],
        ["Retention", "DUA"],
        ["Volume", "Volume"],
        last,
    ];
    table(
        visit,
        &headings,
        html! {
            @for (article, number) in articles.iter().zip(1u64..) {
                tr {
                    td.figure { (number) }
                    td.records { (article.title) small { (article.reference_code.as_deref().unwrap_or_default()) } }
                    td { @if let Some((start, end)) = &article.dates { (visit.period(start, end)) } }
                    td {
                        @for (title, duration) in &article.rules { p { (duration_in_words(visit, duration)) small { (title) } } }
                        @if let Some(end) = &article.retention_end { small { (visit.say("Ended on ", "Échue le ")) (visit.day(end)) } }
                    }
                    td.tight { @for part in volume(visit, article.requested).split(", ") { p { (part) } } }
                    td {
                        @match (is_certificate, article.retained) {
                            (true, all) if all == article.requested => (visit.say("All", "En totalité")),
                            (true, none) if none.units == 0 => (visit.say("Nothing", "Rien")),
                            (true, part) => (volume(visit, part)),
                            (false, all) if all == article.requested => {}
                            (false, none) if none.units == 0 => (visit.say("Refused", "Refusé")),
                            (false, part) => { (visit.say("Refused in part. Left: ", "Refusé en partie. Reste : ")) (volume(visit, part)) }
                        }
                    }
                }
            }
        },
    )
}

async fn show(visit: &Visit, id: &str, is_certificate: bool) -> Result {
    let (name, title) = match is_certificate {
        true => {
            ("/certificate", visit.say("Certificate of elimination", "Procès-verbal d'élimination"))
        }
        false => ("/slip", visit.say("Elimination slip", "Bordereau d'élimination")),
    };
    let Paper { request, articles: listed } = visit.get(&route(id, name)).await?;
    let extent =
        |act| html! { @if let Some(step) = request.step(act) { (volume(visit, step.extent)) } };
    let destruction = request.step(Act::Destruction).filter(|_| is_certificate);
    let about = facts([
        (
            visit.say("Request", "Demande"),
            html! { (request.number) " " code { (request.operation) } },
        ),
        (visit.say("Producer", "Service producteur"), html! { (request.agency_name) }),
        (visit.say("Archive", "Service d'archives"), html! { (request.archive) }),
        (visit.say("Controlling authority", "Autorité de contrôle"), html! { (request.authority) }),
        (
            visit.say("Justifying texts", "Textes justificatifs"),
            html! { @if let Some(step) = request.step(Act::Submission) { (step.comment) } },
        ),
        (visit.say("Requested", "Volume demandé"), extent(Act::Drafting)),
        (visit.say("With the visa", "Volume visé"), extent(Act::Visa)),
        (
            visit.say("Destroyed", "Volume détruit"),
            html! { @if destruction.is_some() { (extent(Act::Destruction)) } },
        ),
    ]);
    let name = super::name(visit, &request);
    let trail = [
        (visit.url("/eliminations"), visit.say("Eliminations", "Éliminations")),
        (visit.url(&page_path(id)), &*name),
    ];
    Ok(Page::new(visit, Section::Eliminations, title).trail(&trail).actions(print_button(visit)).show(html! {
        div #slip.card.stack {
            @if matches!(request.state, State::Draft | State::Withdrawn | State::Refused) { p { (super::badge(visit, request.state)) } }
            @if let Some(step) = destruction {
                p {
                    (visit.say("On ", "Le ")) (visit.instant(&step.at.to_string())) ", " strong { (step.author()) }
                    (visit.say(
                        " had the records below destroyed, with their descriptions, in the archive and in each of its replicas, after the agreement and the visa that follow.",
                        " a fait détruire les documents ci-dessous, avec leurs descriptions, dans l'archive et dans chacune de ses répliques, après l'accord et le visa qui suivent.",
                    ))
                }
            }
            (about)
            (articles(visit, &listed, is_certificate))
            div.signatures {
                @for (act, signer) in SIGNERS {
                    div {
                        strong { (visit.words(signer)) }
                        @match request.step(act) {
                            Some(step) if act == Act::Submission => p { (step.author()) ", " (visit.instant(&step.at.to_string())) },
                            Some(step) => { p { (visit.words(step_name(step))) } (signature(visit, step)) }
                            None => p.hint { (visit.say("Name, date and signature", "Nom, date et signature")) },
                        }
                    }
                }
            }
        }
    }))
}

pub(in crate::pages) async fn slip(visit: Visit, Path(id): Path<String>) -> Result {
    show(&visit, &id, false).await
}

pub(in crate::pages) async fn certificate(visit: Visit, Path(id): Path<String>) -> Result {
    show(&visit, &id, true).await
}

pub(in crate::pages) async fn file(
    visit: Visit,
    Path((id, name)): Path<(String, String)>,
) -> Result {
    let rest = if ["agreement", "visa"].contains(&&*name) {
        format!("/{name}")
    } else {
        format!("/messages/{}", segment(&name))
    };
    let answer = visit.octets(&route(&id, &rest)).await?;
    let name = percent_encoding::percent_decode_str(text(answer.headers(), "x-filename"))
        .decode_utf8_lossy()
        .into_owned();
    Ok(attachment(answer, &name))
}
