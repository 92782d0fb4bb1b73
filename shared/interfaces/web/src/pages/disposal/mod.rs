//! Export, elimination and reclassification. Each works on the units that a search selects.

pub(super) mod elimination;
pub(super) mod export;
pub(super) mod reclassification;

use chartrier_archive::logbook::{Logbook, Process};
use maud::{Markup, html};
use serde_json::{Value, json};

use super::operations::{self, Report};
use super::search::{Criteria, chips};
use super::unit::title;
use crate::failure::Result;
use crate::json::Read;
use crate::params::Params;
use crate::view::{Icon, Page, Section, card, empty, hidden, no_result, terms, warnings};
use crate::visit::{Visit, Words};

pub(super) const ACTS: [(&str, Words); 3] = [
    ("/export", ["Export", "Exporter"]),
    ("/reclassification", ["Reclassify", "Reclasser"]),
    ("/elimination", ["Eliminate", "Éliminer"]),
];
const PURPOSES: [Words; 3] = [
    [
        "Make a SEDA package of units and their objects, for a reader or for another archive.",
        "Constituer un paquet SEDA d'unités et de leurs objets, pour un lecteur ou un autre service d'archives.",
    ],
    [
        "Attach units to another parent, or detach them. What is under them follows.",
        "Rattacher des unités à un autre parent, ou les en détacher. Ce qu'elles contiennent les suit.",
    ],
    [
        "Find what the rules allow to be destroyed. Nothing goes until you have read the analysis and confirmed.",
        "Trouver ce que les règles permettent de détruire. Rien ne disparaît avant que vous ayez lu l'analyse et confirmé.",
    ],
];
const SAMPLE_UNITS: u64 = 5;
/// The parameter that says how many units the page announced.
const SELECTED: &str = "selected";

pub(super) async fn index(visit: Visit) -> Result {
    let visit = &visit;
    let kinds = ["EXPORT_DIP", "ARCHIVE_TRANSFER", "ELIMINATION", "RECLASSIFICATION"];
    let found = operations::find(visit, vec![json!({"$in": {"evTypeProc": kinds}})]).await?;
    let lead = visit.say(
        "Start from a search or from a unit to work on a part of the holdings, or from here for all of them.",
        "Partez d'une recherche ou d'une unité pour agir sur une partie des fonds, ou d'ici pour le tout.",
    );
    let page = Page::new(visit, Section::Disposal, visit.say("Export and disposal", "Sorties"));
    Ok(page.lead(lead).show(html! {
        ul.tiles {
            @for ((path, name), purpose) in ACTS.into_iter().zip(PURPOSES) {
                li.card {
                    h2 { a href=(visit.url(path)) { (visit.words(name)) } } p { (visit.words(purpose)) }
                }
            }
        }
        h2 { (visit.say("Past operations", "Opérations passées")) }
        @if found.total > 0 { (operations::listing(visit, &found)) } @else {
            (empty(
                Icon::Leave,
                visit.say("Nothing has left or moved", "Rien n'est sorti ni n'a été déplacé"),
                visit.say(
                    "Exports, eliminations and reclassifications will be listed here.",
                    "Les exports, les éliminations et les reclassements figureront ici.",
                ),
            ))
        }
    }))
}

/// The page of an action: the selection, beside the form that `controls` fill.
async fn act_page(visit: &Visit, before: Markup, controls: Markup) -> Result {
    let criteria = Criteria::of(&visit.query);
    let query = json!({
        "$query": [criteria.query()],
        "$filter": {"$limit": SAMPLE_UNITS, "$orderby": {"#minDepth": 1}},
        "$projection": {},
    });
    let found = visit.find_units(query).await?;
    let act = ACTS.iter().position(|act| act.0 == visit.path).unwrap_or_default();
    let chips = chips(visit, &criteria).await;
    let selection = html! {
        @if criteria.0.is_empty() {
            p {
                (visit.say(
                    "All the units that your contract shows.",
                    "Toutes les unités que montre votre contrat.",
                ))
            }
        }
        (chips)
        ul.values {
            @for unit in &found.results {
                li { a href=(visit.item("/units", unit.text("#id"))) { (title(visit, unit)) } }
            }
            @if found.total > SAMPLE_UNITS { li { "…" } }
        }
        p {
            a.button href=(visit.link("/search", &criteria.0)) {
                (visit.say("Review or narrow the selection", "Revoir ou restreindre la sélection"))
            }
        }
    };
    let page = Page::new(visit, Section::Disposal, visit.words(ACTS[act].1)).under_section();
    Ok(page.lead(visit.words(PURPOSES[act])).show(html! {
        div.beside {
            @if found.total == 0 { (no_result(visit)) } @else {
                div.card {
                    (before)
                    form.stack method="post" action=(visit.action(&visit.path)) {
                        (hidden(&criteria.0.with(SELECTED, found.total))) (controls)
                    }
                }
            }
            (card(
                &format!("{}{}", visit.say("Selection: ", "Sélection : "), visit.units(found.total)),
                selection,
            ))
        }
    }))
}

/// The selection of a form. The operation is refused if it has grown since the page was shown.
fn selection(form: &Params) -> Value {
    let mut selection = Criteria::of(form).selection();
    if let Ok(announced) = form.get(SELECTED).parse::<u64>() {
        selection["$threshold"] = announced.into();
    }
    selection
}

/// What an operation's own page shows of its report.
pub(super) async fn results(visit: &Visit, logbook: &Logbook) -> Markup {
    if !logbook.closing.as_ref().is_some_and(|closing| closing.outcome.is_success()) {
        return html! {};
    }
    let id = logbook.origin.id.as_str();
    let report = match Report::read(visit, id).await {
        Ok(report) => report,
        Err(failure) => return warnings(visit, &failure.findings()),
    };
    match logbook.process {
        Process::Elimination => elimination::results(visit, logbook, &report).await,
        Process::Reclassification => figures(visit, &report, &["moved", "descendants"]),
        process => html! {
            (figures(visit, &report, &["units", "objects", "bytes"]))
            (export::package(visit, id, process))
        },
    }
}

fn figures(visit: &Visit, report: &Report, keys: &[&str]) -> Markup {
    html! {
        dl.totals {
            @for key in keys {
                @let amount = report.summary.number(key);
                div {
                    dt { (terms::field(visit, key)) }
                    dd { @if *key == "bytes" { (visit.size(amount)) } @else { (visit.number(amount)) } }
                }
            }
        }
    }
}
