//! Export, elimination and reclassification. Each works on the units that a search selects.

pub(super) mod elimination;
pub(super) mod export;
pub(super) mod reclassification;

use chartrier_archive::logbook::{Logbook, Process};
use maud::{Markup, html};
use serde_json::json;

use super::operations::{self, Report};
use crate::failure::Result;
use crate::json::Read;
use crate::view::{Icon, Page, Section, empty, terms, warnings};
use crate::visit::Visit;

pub(super) async fn index(visit: Visit) -> Result {
    let visit = &visit;
    let kinds = ["EXPORT_DIP", "ARCHIVE_TRANSFER", "ELIMINATION", "RECLASSIFICATION"];
    let found = operations::find(visit, vec![json!({"$in": {"evTypeProc": kinds}})])
        .await
        .unwrap_or_default();
    let lead = visit.say(
        "Start from a search or from a unit to work on a part of the holdings, or from here for all of them.",
        "Partez d'une recherche ou d'une unité pour agir sur une partie des fonds, ou d'ici pour le tout.",
    );
    let page = Page::new(visit, Section::Disposal, visit.say("Export and disposal", "Sorties"));
    Ok(page.lead(lead).show(html! {
        ul.tiles {
            @for act in super::acts(visit).filter(|act| act.section == Section::Disposal) {
                li.card {
                    h2 { a href=(visit.url(act.path)) { (visit.words(act.name)) } } p { (visit.words(act.purpose)) }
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

/// What an operation's own page shows of its report.
pub(super) async fn results(visit: &Visit, logbook: &Logbook) -> Markup {
    if !logbook.is_committed() || !visit.may("batchreport:id:read") {
        return html! {};
    }
    let id = logbook.origin.id.as_str();
    let report = match Report::summary(visit, id).await {
        Ok(report) => report,
        Err(failure) => return warnings(visit, &failure.findings()),
    };
    match logbook.process {
        Process::Elimination => elimination::results(visit, logbook, &report).await,
        Process::Reclassification => html! {
        (figures(visit, &report, &["moved", "descendants"]))
        @if report.summary.number("moved") > 0 && visit.may_manage("reclassification:update") {
        (super::changes::undo_form(visit, &format!("/reclassification/undo/{id}")))
        }
        },
        process => html! {
            (figures(visit, &report, &["units", "objects", "bytes"]))
            @if logbook.origin.access_contract.as_ref() == Some(&visit.credentials.contract) { (export::package(visit, id, process)) }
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
