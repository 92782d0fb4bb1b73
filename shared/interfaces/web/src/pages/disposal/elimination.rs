//! Elimination: first an analysis, then the question, and only then the destruction.

use axum::extract::Path;
use chartrier_archive::logbook::Logbook;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::figures;
use crate::failure::{Failure, Result};
use crate::json::{Read, plain};
use crate::messages;
use crate::pages::operations::{self, Report};
use crate::pages::search::{Criteria, Producers};
use crate::pages::selection::{act_page, selection};
use crate::pages::unit::Titles;
use crate::params::Params;
use crate::rest::ACCESS;
use crate::view::{Paging, Section, card, checkbox, day_input, notice, table, terms, today};
use crate::visit::Visit;

const DESTROYABLE: &str = "DESTROYABLE";
const DESTROYED: &str = "DELETED";

pub(in crate::pages) async fn show(visit: Visit) -> Result {
    let date = Params::default().with("date", today());
    let controls = html! {
        (day_input(&visit, &date, "date", visit.say("Rules that have ended by", "Règles échues au")))
        p.hint {
            (visit.say(
                "A later date shows what will become destroyable.",
                "Une date future montre ce qui deviendra éliminable.",
            ))
        }
        p { button.primary { (visit.say("Run the analysis", "Lancer l'analyse")) } }
    };
    let due =
        crate::pages::eliminations::due_by_producer(&visit, &Criteria::of(&visit.query)).await;
    act_page(&visit, html! { (due) h2 { (visit.say("Analysis", "Analyse")) } }, controls).await
}

pub(in crate::pages) async fn analyse(visit: Visit, form: Params) -> Result {
    let body =
        json!({"date": form.day("date")?.unwrap_or_else(today), "dslRequest": selection(&form)});
    visit.start(&format!("{ACCESS}/elimination/analysis"), &body).await
}

/// Destroys no more than the analysis announced, whatever has come in since.
pub(in crate::pages) async fn destroy(
    visit: Visit,
    Path(analysis): Path<String>,
    form: Params,
) -> Result {
    let announced = Report::summary(&visit, &analysis).await?.summary["units"].number(DESTROYABLE);
    let typed: String = form.get("count").chars().filter(char::is_ascii_digit).collect();
    if typed != announced.to_string() {
        return Err(Failure::invalid(messages::web_unconfirmed(form.get("count"), announced)));
    }
    let body = json!({"analysisId": analysis, "redactManifests": !form.get("redact").is_empty()});
    visit.start(&format!("{ACCESS}/elimination/action"), &body).await
}

pub(super) async fn results(visit: &Visit, logbook: &Logbook, report: &Report) -> Markup {
    let (id, summary) = (logbook.origin.id, &report.summary);
    let (paging, wanted) = (Paging::of(visit), visit.query.given("status"));
    // Of a destroyed unit only the id is left, so it is listed on request.
    let is_listed =
        |status: &str| wanted.map_or(status != DESTROYED || visit.shows_ids, |it| it == status);
    let is_wanted = |line: &Value| line["type"] == "unit" && is_listed(line.text("status"));
    let lines =
        Report::read(visit, id.as_str(), is_wanted, paging.range()).await.unwrap_or_default().lines;
    let units = Vec::from_iter(&lines);
    let counts =
        summary["units"].as_object().into_iter().flatten().filter(|(status, _)| is_listed(status));
    let total: u64 = counts.filter_map(|(_, count)| count.as_u64()).sum();
    let producers = Producers::named(
        visit,
        &Vec::from_iter(units.iter().map(|unit| unit.text("originatingAgency"))),
    )
    .await;
    let titles = Titles::of(visit, &named_units(&units)).await;
    let rows = html! {
        @for unit in &units {
            @let status = unit.text("status");
            tr {
                td { (titles.link(visit, unit.text("id"))) small { (producers.name(unit.text("originatingAgency"))) } }
                td {
                    span.badge.ko[status == DESTROYABLE || status == DESTROYED].warning[status.ends_with("CONFLICT")] {
                        (terms::code(visit, status))
                    }
                }
                td {
                    @for reason in unit["analysis"].list("ExtendedInfo") {
                        (conflict(visit, reason, &titles))
                    }
                }
            }
        }
    };
    let request = logbook.opening.detail.get("requestId").and_then(Value::as_str);
    let title =
        format!("{}{}", visit.say("Units, at ", "Unités, au "), visit.day(summary.text("date")));
    html! {
        dl.totals {
            @for (status, count) in summary["units"].as_object().into_iter().flatten() {
                div {
                    dt { (terms::code(visit, status)) } dd { a href=(visit.link(&visit.path, &Params::default().with("status", status))) { (visit.number(count.as_u64().unwrap_or(0))) } }
                }
            }
        }
        (card(&title, html! {
            @if wanted.is_some() { p { a href=(visit.url(&visit.path)) { (visit.say("Show every verdict", "Afficher tous les sorts")) } } }
            @if summary["units"].number(DESTROYED) > 0 {
                p {
                    (visit.say("The descriptions went with the units. ", "Les descriptions ont disparu avec les unités. "))
                    @if let Some(request) = request.filter(|_| visit.may_open(Section::Eliminations)) {
                        a href={ (visit.item("/eliminations", request)) "/certificate" } { (visit.say("The certificate lists what was destroyed.", "Le procès-verbal liste ce qui a été détruit.")) }
                    }
                }
            }
            @if total > 0 { (paging.around(total, table(visit, &[["Unit", "Unité"], ["Verdict", "Sort"], ["Reason", "Motif"]], rows))) }
            (operations::report_link(visit, id.as_str()))
        }))
        @if logbook.opening.code == "ELIMINATION_ANALYSIS" { (question(visit, id.as_str(), report).await) }
        @else { (figures(visit, report, &["objects", "bytes"])) }
    }
}

/// The units of these lines, and the parents that their conflicts name.
fn named_units<'a>(lines: &[&'a Value]) -> Vec<&'a str> {
    let reasons = lines.iter().flat_map(|line| line["analysis"].list("ExtendedInfo"));
    let parents =
        reasons.filter_map(|reason| reason["ExtendedInfoDetails"]["ParentUnitId"].as_str());
    lines.iter().map(|line| line.text("id")).chain(parents).collect()
}

fn conflict(visit: &Visit, reason: &Value, titles: &Titles) -> Markup {
    let details = &reason["ExtendedInfoDetails"];
    html! {
        p { (terms::code(visit, reason.text("ExtendedInfoType"))) }
        small {
            @if let Some(parent) = details["ParentUnitId"].as_str() { (titles.link(visit, parent)) }
            @else { (plain(details)) }
        }
    }
}

async fn question(visit: &Visit, analysis: &str, report: &Report) -> Markup {
    let summary = &report.summary;
    let count = summary["units"].number(DESTROYABLE);
    let (units, size) = (visit.units(count), visit.size(summary.number("bytes")));
    let objects =
        visit.count(summary.number("objects"), ["object", "objet"], ["objects", "objets"]);
    let is_ahead = summary.text("date").get(..10).is_some_and(|day| *day > *today().to_string());
    if operations::has_sequel(visit, "analysisId", analysis).await {
        return notice(visit.say(
            "The elimination of this analysis has been carried out.",
            "L'élimination de cette analyse a été effectuée.",
        ));
    }
    let is_required =
        crate::pages::eliminations::open_requests(visit).await.settings.procedure_required;
    html! {
        @if count == 0 {
            p.lead {
                (visit.say(
                    "Nothing in this selection may be destroyed.",
                    "Rien dans cette sélection n'est éliminable.",
                ))
            }
        } @else if is_ahead {
            p.lead {
                (visit.say(
                    "This analysis looks ahead: nothing can be destroyed before its date.",
                    "Cette analyse anticipe : rien ne peut être détruit avant sa date.",
                ))
            }
        } @else if is_required || !visit.may_manage("elimination:action") {
            p.lead {
                (visit.say("Destroying these takes a request and its visa. ", "Les détruire suppose une demande d'élimination et son visa. "))
                @if visit.may_open(Section::Eliminations) { a href=(visit.url("/eliminations")) { (visit.say("See what is due", "Voir ce qui est échu")) } }
            }
        } @else {
            form.card.stack.grave method="post" action=(visit.action(&format!("/elimination/{analysis}"))) {
                h2 { (visit.say("Destroy for good", "Détruire définitivement")) }
                p {
                    (visit.say(
                        format!("This destroys {units} and {objects} ({size}), in every copy. It cannot be undone."),
                        format!("Ceci détruit {units} et {objects} ({size}), dans toutes les copies. C'est irréversible."),
                    ))
                }
                (redaction_choice(visit))
                div.filters {
                    label.control {
                        span {
                            (visit.say(
                                "To confirm, type the number of units",
                                "Pour confirmer, saisissez le nombre d'unités",
                            ))
                        }
                        input name="count" inputmode="numeric" required autocomplete="off";
                    }
                    button.danger { (visit.say("Destroy ", "Détruire ")) (units) }
                }
            }
        }
    }
}

pub(in crate::pages) fn redaction_choice(visit: &Visit) -> Markup {
    html! {
        (checkbox("redact", "yes", true, visit.say(
            "Also remove their descriptions and file names from the manifests of their transfers",
            "Retirer aussi leurs descriptions et noms de fichiers des bordereaux de versement",
        )))
        p.hint { (visit.say(
            "Otherwise each manifest stays as it was received, and can still be read.",
            "Sinon, chaque bordereau reste tel qu'il a été reçu, et peut encore être lu.",
        )) }
    }
}
