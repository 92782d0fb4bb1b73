//! The logbook of operations.

mod detail;
mod files;
mod steps;

use maud::{Markup, html};
use serde_json::{Value, json};

use crate::failure::Result;
use crate::json::Read;
use crate::rest::{ACCESS, Found};
use crate::view::{Page, Paging, Section, input, no_result, outcome, select, table, terms};
use crate::visit::Visit;
pub(super) use detail::show;
pub(super) use files::{Report, download, report_link};
pub(super) use steps::faults;

const PROCESSES: [&str; 18] = [
    "INGEST",
    "INGEST_TEST",
    "MASTERDATA",
    "UPDATE",
    "MASS_UPDATE",
    "BULK_UPDATE",
    "RECLASSIFICATION",
    "COMPUTE_INHERITED_RULES",
    "TEXT_EXTRACTION",
    "PRESERVATION",
    "DELETE_GOT_VERSIONS",
    "ELIMINATION",
    "EXPORT_DIP",
    "ARCHIVE_TRANSFER",
    "AUDIT",
    "CHECK",
    "TRACEABILITY",
    "EXTERNAL_LOGBOOK",
];

/// The operations that have this name, or its start, or this id.
pub(super) fn named(name: &str) -> Value {
    json!({"$or": [
        {"$match_phrase_prefix": {"obIdIn": name}},
        {"$match_phrase_prefix": {"evDetData.Name": name}},
        {"$eq": {"#id": name}},
    ]})
}

/// The manifest's name for an ingest, over the one that its sender gave if that differs.
pub(super) fn names(operation: &Value) -> Markup {
    let detail: Value = serde_json::from_str(operation.text("evDetData")).unwrap_or_default();
    let (name, given) = (operation.text("obIdIn"), detail.text("Name"));
    html! { (name) @if given != name { small { (given) } } }
}

/// What a list shows of each operation.
pub(super) fn projection() -> Value {
    json!({"$fields": {
        "#id": 1, "#outcome": 1, "evType": 1, "evTypeProc": 1, "evDateTime": 1, "obIdIn": 1, "outMessg": 1,
        "evDetData": 1, "#person": 1,
    }})
}

/// An operation's id, the given cells, its date and its outcome.
pub(super) fn row_cells(visit: &Visit, operation: &Value, middle: Markup) -> Markup {
    let id = operation.text("#id");
    html! {
        td.id { a.row-link href=(visit.item("/operations", id)) { (id) } }
        (middle)
        td.tight { (visit.instant(operation.text("evDateTime"))) small { (operation["#person"].text("name")) } }
        td { (outcome(visit, operation.text("#outcome"))) }
    }
}

/// The page of operations that the visitor asks for, newest first.
pub(super) async fn find(visit: &Visit, mut conditions: Vec<Value>) -> Result<Found> {
    conditions.push(json!({"$exists": "evType"}));
    let filter = Paging::of(visit).filter(json!({"evDateTime": -1}));
    let query =
        json!({"$query": {"$and": conditions}, "$filter": filter, "$projection": projection()});
    visit.find(&format!("{ACCESS}/logbookoperations"), query).await
}

pub(super) fn listing(visit: &Visit, found: &Found) -> Markup {
    let headings =
        [["Operation", "Id opération"], ["Kind", "Nature"], ["Date", "Date"], ["Status", "Statut"]];
    let rows = html! {
        @for operation in &found.results {
            tr {
                (row_cells(
                    visit,
                    operation,
                    html! { td { (kind(visit, operation)) small { (operation.text("obIdIn")) } } },
                ))
            }
        }
    };
    Paging::of(visit).around(found.total, table(visit, &headings, rows))
}

/// The opening message is the operation's label, then a colon and "started".
fn kind<'a>(visit: &Visit, operation: &'a Value) -> &'a str {
    match operation.text("outMessg").split_once(':') {
        Some((label, _)) => label.trim_end(),
        None => terms::code(visit, operation.text("evTypeProc")),
    }
}

pub(super) async fn list(visit: Visit) -> Result {
    let (visit, query) = (&visit, &visit.query);
    let conditions = [
        query.given("name").map(named),
        query.given("process").map(|process| json!({"$eq": {"evTypeProc": process}})),
        query.given("outcome").map(|outcome| match outcome {
            "KO" => json!({"$in": {"#outcome": ["KO", "FATAL"]}}),
            _ => json!({"$eq": {"#outcome": outcome}}),
        }),
        query.given("from").map(|day| json!({"$gte": {"evDateTime": day}})),
        query.given("to").map(|day| json!({"$lte": {"evDateTime": format!("{day}T23:59:59.999")}})),
    ];
    let found = find(visit, conditions.into_iter().flatten().collect()).await?;
    let title = visit.say("Logbook of operations", "Journal des opérations");
    Ok(Page::new(visit, Section::Logbook, title).show(html! {
        form.filters role="search" action=(visit.url("/operations")) {
            (input(query, "name", "search", visit.say("Name or identifier", "Nom ou identifiant")))
            (select(query, "process", visit.say("Kind", "Nature"), terms::any_of(visit, &PROCESSES)))
            (select(
                query,
                "outcome",
                visit.say("Status", "Statut"),
                terms::any_of(visit, &["OK", "WARNING", "KO"]),
            ))
            (input(query, "from", "date", visit.say("From", "Du")))
            (input(query, "to", "date", visit.say("To", "Au")))
            button { (visit.say("Search", "Rechercher")) }
        }
        @if found.total == 0 { (no_result(visit)) } @else { (listing(visit, &found)) }
    }))
}
