//! Sending a package, and the list of ingests.

use axum::extract::Request;
use axum::http::Method;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::operations::{self, row_cells};
use crate::failure::Result;
use crate::guard::open_to_store;
use crate::json::Read;
use crate::params::Params;
use crate::rest::{ACCESS, Found, INGEST, OWN};
use crate::view::{
    Icon, Page, Paging, Section, empty, input, no_result, outcome, select, table, terms,
};
use crate::visit::{Visit, Words};

/// Ingests are recognised by their type, as that of a holding scheme is filed under referentials.
pub(super) const TYPES: [&str; 4] =
    ["PROCESS_SIP_UNITARY", "FILINGSCHEME", "HOLDINGSCHEME", "INGEST_BLANK_TEST"];
pub(super) const TRIAL: Words = ["A trial: nothing was kept.", "Un essai : rien n'a été conservé."];
const WORKFLOWS: [&str; 4] = ["DEFAULT_WORKFLOW", "FILING_SCHEME", "HOLDING_SCHEME", "BLANK_TEST"];

pub(super) async fn find(visit: &Visit, name: &str, filter: Value) -> Result<Found> {
    let mut conditions = vec![json!({"$in": {"evType": TYPES}})];
    conditions.extend((!name.is_empty()).then(|| operations::named(name)));
    let query = json!({
        "$query": {"$and": conditions},
        "$filter": filter,
        "$projection": operations::projection(),
    });
    visit.find(&format!("{ACCESS}/logbookoperations"), query).await
}

pub(super) async fn list(visit: Visit) -> Result {
    let visit = &visit;
    let (name, paging) = (visit.query.get("name"), Paging::of(visit));
    let found = find(visit, name, paging.filter(json!({"evDateTime": -1}))).await;
    let label = ["Name of the ingest", "Nom de l'entrée"];
    let headings = operations::headings(visit, label);
    let page = Page::new(visit, Section::Ingests, visit.say("Ingests", "Entrées")).show(html! {
        @if visit.query.given("registered").is_some() {
            (crate::view::notice(visit.say("They are registered. Send the package again.", "L'enregistrement est fait. Envoyez de nouveau le paquet.")))
        }
        @if visit.may("ingests:create") { (upload_form(visit)) }
        @if visit.may_open(Section::Deposits) {
            p.hint {
                (visit.say("No SIP? ", "Pas de SIP ? "))
                a href=(visit.url("/deposits")) { (visit.say("Deposit a folder", "Déposer un dossier")) }
            }
        }
        @if visit.may("logbookoperations:read") {
            h2 { (visit.say("All ingests", "Toutes les entrées")) }
            form.filters role="search" action=(visit.url("/ingests")) {
                (input(&visit.query, "name", "search", visit.words(label)))
                button { (visit.say("Search", "Rechercher")) }
            }
            @match found {
                Err(failure) => (crate::view::warnings(visit, &failure.findings())),
                Ok(found) if found.total > 0 => (paging.around(found.total, table(visit, &headings, html! {
                    @for ingest in &found.results {
                        tr { (row_cells(visit, ingest, (name_of(visit, ingest), &trial(visit, ingest).map_or_else(|| operations::given_name(ingest), String::from)))) }
                    }
                }))),
                Ok(_) if name.is_empty() => (none_yet(visit)),
                Ok(_) => (no_result(visit)),
            }
        }
    });
    Ok(open_to_store(visit, page).await)
}

fn name_of<'a>(visit: &Visit, ingest: &'a Value) -> &'a str {
    ingest["obIdIn"].as_str().unwrap_or(visit.say("Unnamed package", "Paquet sans nom"))
}

fn trial(visit: &Visit, ingest: &Value) -> Option<&'static str> {
    (ingest["evTypeProc"] == "INGEST_TEST").then(|| visit.words(TRIAL))
}

fn none_yet(visit: &Visit) -> Markup {
    empty(
        Icon::Upload,
        visit.say("No ingest yet", "Aucune entrée pour l'instant"),
        visit.say(
            "Each package that is sent will be listed here.",
            "Chaque paquet envoyé figurera ici.",
        ),
    )
}

pub(super) fn brief(visit: &Visit, found: &Found) -> Markup {
    html! {
        @if found.total == 0 { (none_yet(visit)) } @else {
            (table(visit, &[["Name", "Nom"], ["Date", "Date"], ["Status", "Statut"]], html! {
                @for ingest in &found.results {
                    tr {
                        td {
                            a.row-link href=(visit.item("/operations", ingest.text("#id"))) {
                                (name_of(visit, ingest))
                            }
                            small { (trial(visit, ingest).unwrap_or_default()) }
                        }
                        td.tight { (visit.day_of(ingest.text("evDateTime"))) }
                        td { (outcome(visit, ingest.text("#outcome"))) }
                    }
                }
            }))
        }
    }
}

fn upload_form(visit: &Visit) -> Markup {
    let blank = Params::default();
    html! {
        form #upload.card action=(visit.action("/ingests")) data-offer=(visit.action("/ingests/offer"))
            data-operations=(visit.url("/operations/")) {
            label.drop {
                (Icon::Upload)
                strong {
                    (visit.say(
                        "Drop a package (SIP) here, or choose a file",
                        "Déposez un paquet (SIP) ici, ou choisissez un fichier",
                    ))
                }
                span.hint { "zip, tar, tar.gz, tar.bz2 · SEDA 0.2, 1.0, 2.0 – 2.3" }
                input type="file" name="package" required;
            }
            div.stack {
                (input(&blank, "title", "text", visit.say("Name (optional)", "Nom (facultatif)")))
                (select(
                    &blank,
                    "workflow",
                    visit.say("Kind of ingest", "Type d'entrée"),
                    terms::choices(visit, &WORKFLOWS),
                ))
                label.control {
                    span {
                        (visit.say(
                            "Attachments, if the file is a SEDA 1.0 or 0.2 message",
                            "Pièces jointes, si le fichier est un bordereau SEDA 1.0 ou 0.2",
                        ))
                    }
                    input type="file" name="attachments" multiple;
                }
                button.primary { (visit.say("Send the package", "Envoyer le paquet")) }
            }
            progress hidden value="0" max="1" aria-label=(visit.say("Upload", "Envoi")) {}
            div.answer {}
        }
    }
}

pub(super) async fn offer(visit: Visit, request: Request) -> Result {
    visit.relay(Method::POST, &format!("{OWN}/uploads"), request).await
}

pub(super) async fn receive(visit: Visit, request: Request) -> Result {
    visit.relay(Method::POST, &format!("{INGEST}/ingests"), request).await
}
