//! The transfer slip (bordereau de versement), to print and to sign.

use axum::extract::Path;
use chartrier_archive::collect::{Extent, Status};
use maud::{Markup, html};
use serde_json::json;

use super::result::logbook;
use super::terms::referential;
use super::{name, page_path, transaction};
use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::pages::referentials::RuleNames;
use crate::view::{Page, Section, facts, table, terms};
use crate::visit::Visit;

pub(super) fn totals(visit: &Visit, extent: &Extent) -> Markup {
    html! {
        dl.totals {
            div { dt { (visit.say("Files", "Fichiers")) } dd { (visit.number(extent.files)) } }
            div { dt { (visit.say("Units", "Unités")) } dd { (visit.number(extent.units)) } }
            div { dt { (visit.say("Volume", "Volume")) } dd { (visit.size(extent.bytes)) } }
        }
    }
}

fn period(visit: &Visit, start: Option<&String>, end: Option<&String>) -> String {
    let mut days: Vec<_> = [start, end].into_iter().flatten().map(|date| visit.day(date)).collect();
    days.dedup();
    days.join(" – ")
}

fn volume(visit: &Visit, extent: &Extent) -> String {
    let files = visit.count(extent.files, ["file", "fichier"], ["files", "fichiers"]);
    format!("{files}, {}", visit.size(extent.bytes))
}

pub(in crate::pages) async fn show(visit: Visit, Path(id): Path<String>) -> Result {
    let (visit, deposit) = (&visit, transaction(&visit, &id).await?);
    let is_archived = matches!(deposit.status, Status::AckOk | Status::AckWarning);
    let sent = deposit.summary.as_ref().zip(deposit.vitam_operation_id).filter(|_| is_archived);
    let (summary, operation) = sent.ok_or_else(Failure::not_found)?;
    let received =
        logbook(visit, &id, operation.as_str()).await?.closing.map(|it| it.at.to_string());
    let (header, extent, agencies) =
        (&deposit.terms, &summary.extent, referential(visit, "agencies").await);
    let agency = |id: Option<&String>| {
        let known =
            agencies.iter().find(|it| Some(it.text("Identifier")) == id.map(String::as_str));
        let name =
            known.map(|it| it.text("Name")).filter(|name| Some(*name) != id.map(String::as_str));
        html! { @if let Some(id) = id { @if let Some(name) = name { (name) " (" (id) ")" } @else { (id) } } }
    };
    let text = |text: &Option<String>| html! { (text.as_deref().unwrap_or_default()) };
    // What the archive does not know is left as a line to fill in by hand.
    let or_blank = |value: Markup| {
        if value.0.is_empty() {
            html! { span.blank {} }
        } else {
            value
        }
    };
    let producer = header.originating_agency_identifier.as_ref();
    let dates = period(
        visit,
        header.start_date.as_ref().or(extent.start_date.as_ref()),
        header.end_date.as_ref().or(extent.end_date.as_ref()),
    );
    let actions: Vec<_> =
        summary.final_actions.iter().map(|it| terms::code(visit, it.as_str())).collect();
    let rules = json!(header.management);
    let ids = ["AccessRule", "AppraisalRule"]
        .iter()
        .flat_map(|category| rules[category].list("Rules"))
        .map(|rule| rule.text("Rule"));
    let names = RuleNames::of(visit, &Vec::from_iter(ids)).await;
    let rule = |category: &str| {
        html! {
            @for rule in rules[category].list("Rules") {
                @let id = rule.text("Rule");
                p {
                    (names.duration(visit, id).unwrap_or_default())
                    @if let Some(start) = rule["StartDate"].as_str() { (visit.say(", from ", ", à compter du ")) (visit.day(start)) }
                    small { (names.title(id).unwrap_or_default()) " (" (id) ")" }
                }
            }
        }
    };
    let archive = match (&header.archival_agency_identifier, &visit.site.settings) {
        (None, Some(site)) => html! { (site.name) },
        (id, _) => agency(id.as_ref()),
    };
    let about = facts([
        (visit.say("Transfer", "Versement"), html! { (name(visit, &deposit)) }),
        (visit.say("Transfer number", "Numéro du versement"), html! { code { (operation) } }),
        (
            visit.say("Received on", "Pris en charge le"),
            visit.instant(&received.unwrap_or_default()),
        ),
        (
            visit.say("Transferring service", "Service versant"),
            agency(header.submission_agency_identifier.as_ref().or(producer)),
        ),
        (
            visit.say("Responsible officer", "Agent responsable"),
            or_blank(text(&header.responsible_officer)),
        ),
        (visit.say("Producer", "Service producteur"), agency(producer)),
        (visit.say("Receiving archive", "Service d'archives"), or_blank(archive)),
        (visit.say("Ingest contract", "Contrat d'entrée"), text(&header.archival_agreement)),
        (
            visit.say("Volume", "Volume"),
            html! { (volume(visit, extent)) ", " (visit.units(extent.units)) },
        ),
        (visit.say("Covering dates", "Dates extrêmes"), or_blank(html! { (dates) })),
        (visit.say("Access rule", "Délai de communicabilité"), rule("AccessRule")),
        (visit.say("Retention rule", "Durée d'utilité administrative"), rule("AppraisalRule")),
        (visit.say("Final disposition", "Sort final"), or_blank(html! { (actions.join(", ")) })),
        (visit.say("Summary", "Sommaire"), or_blank(text(&header.comment))),
    ]);
    let headings = [
        [">No.", ">N°"],
        ["Description", "Description"],
        ["Dates", "Dates"],
        [">Volume", ">Volume"],
    ];
    let signers = [
        ["The head of the transferring service", "Le chef du service versant"],
        ["The archivist, who takes charge of the records", "L'archiviste, pour prise en charge"],
    ];
    let page =
        Page::new(visit, Section::Deposits, visit.say("Transfer slip", "Bordereau de versement"))
            .trail(&[
                (visit.url("/deposits"), visit.say("Deposits", "Dépôts")),
                (visit.url(&page_path(&id)), name(visit, &deposit)),
            ])
            .actions(crate::view::print_button(visit));
    Ok(page.show(html! {
        div #slip.card.stack {
            (about)
            (table(visit, &headings, html! {
                @for ((title, part), number) in summary.parts.iter().zip(1u64..) {
                    tr {
                        td.figure { (number) }
                        td { (title) }
                        td.tight { (period(visit, part.start_date.as_ref(), part.end_date.as_ref())) }
                        td.figure.tight { (volume(visit, part)) }
                    }
                }
            }))
            @if summary.other_parts > 0 {
                p { (visit.say("Further items, which the manifest lists: ", "Autres articles, que liste le bordereau SEDA : ")) (visit.number(summary.other_parts as u64)) }
            }
            div.signatures {
                @for signer in signers {
                    div { strong { (visit.words(signer)) } p.hint { (visit.say("Name, date and signature", "Nom, date et signature")) } }
                }
            }
        }
    }))
}
