//! The logbook of operations.

mod about;
mod detail;
mod files;
mod steps;

use maud::{Markup, html};
use serde_json::{Value, json};

use crate::failure::Result;
use crate::json::Read;
use crate::rest::{ACCESS, Found};
use crate::view::{
    Page, Paging, Section, day_input, input, no_result, outcome, select, table, terms,
};
use crate::visit::{Visit, Words};

pub(super) use detail::{logbook, show};
pub(super) use files::{Report, download, report_link};
pub(super) use steps::faults;

const DRY_RUN: &str = "CHECK_REFERENTIAL_FILE";
const PROCESSES: [&str; 19] = [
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
    "ELIMINATION_REQUEST",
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

/// The name that its sender gave an ingest.
pub(super) fn given_name(operation: &Value) -> String {
    serde_json::from_str::<Value>(operation.text("evDetData"))
        .unwrap_or_default()
        .text("Name")
        .into()
}

/// What a list shows of each operation.
pub(super) fn projection() -> Value {
    json!({"$fields": {
        "#id": 1, "#outcome": 1, "evType": 1, "evTypeProc": 1, "evDateTime": 1, "obIdIn": 1, "outMessg": 1,
        "evDetData": 1, "#person": 1,
    }})
}

/// What an operation is called, as a link, then its date and its outcome.
pub(super) fn row_cells(visit: &Visit, operation: &Value, (name, below): (&str, &str)) -> Markup {
    let id = operation.text("#id");
    html! {
        @if visit.shows_ids { td.id { a href=(visit.item("/operations", id)) { (id) } } }
        td { a.row-link href=(visit.item("/operations", id)) { (name) } @if below != name { small { (below) } } }
        td.when { (visit.instant(operation.text("evDateTime"))) small { (operation["#person"].text("name")) } }
        td { (outcome(visit, operation.text("#outcome"))) }
    }
}

pub(super) fn headings(visit: &Visit, name: Words) -> Vec<Words> {
    let all = [["Operation", "Id opération"], name, ["Date", "Date"], ["Status", "Statut"]];
    all[usize::from(!visit.shows_ids)..].into()
}

/// Whether an operation that names this one, under this key of its detail, has succeeded.
pub(super) async fn has_sequel(visit: &Visit, key: &str, id: &str) -> bool {
    let conditions = json!([{"$eq": {format!("evDetData.{key}"): id}}, {"$in": {"#outcome": ["OK", "WARNING"]}}]);
    let query = json!({"$query": {"$and": conditions}, "$filter": {"$limit": 1}, "$projection": {"$fields": {"#id": 1}}});
    visit
        .find(&format!("{ACCESS}/logbookoperations"), query)
        .await
        .is_ok_and(|found| found.total > 0)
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
    let headings = headings(visit, ["Kind", "Nature"]);
    let rows = html! {
        @for operation in &found.results {
            tr {
                (row_cells(
                    visit,
                    operation,
                    (kind(visit, operation), operation.text("obIdIn")),
                ))
            }
        }
    };
    Paging::of(visit).around(found.total, table(visit, &headings, rows))
}

/// The opening message is the operation's label, then a colon and "started".
fn kind<'a>(visit: &Visit, operation: &'a Value) -> &'a str {
    match operation.text("outMessg").split_once(':') {
        // That of a dry run names the import that it prepares.
        _ if operation["evType"] == DRY_RUN => terms::code(visit, DRY_RUN),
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
        query.day("from")?.map(|day| visit.day_bound("evDateTime", "$gte", day)),
        query.day("to")?.map(|day| visit.day_bound("evDateTime", "$lte", day)),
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
            (day_input(visit, query, "from", visit.say("From", "Du")))
            (day_input(visit, query, "to", visit.say("To", "Au")))
            button { (visit.say("Search", "Rechercher")) }
        }
        @if found.total == 0 { (no_result(visit)) } @else { (listing(visit, &found)) }
    }))
}
