//! The accession register: what each agency has in the archive, and each accession.

pub(super) mod entries;
mod vocabulary;
mod years;

pub(super) use vocabulary::{ACTIVITIES, PRODUCER_KINDS};

use axum::response::Response;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::search::Producers;
use crate::failure::Result;
use crate::json::Read;
use crate::pages::choices::RecordChoices;
use crate::params::Params;
use crate::rest::{ADMIN, Found};
use crate::view::{
    Icon, Page, Paging, Section, day_input, empty, input, no_result, table, tabs, terms,
};
use crate::visit::{Visit, Words};

const TALLIES: [(&str, Words); 4] = [
    ("TotalUnits", [">Units", ">Unités"]),
    ("TotalObjectGroups", [">Object groups", ">Groupes d'objets"]),
    ("TotalObjects", [">Objects", ">Objets"]),
    ("ObjectSize", [">Volume", ">Volume"]),
];

pub(super) async fn summaries(visit: &Visit) -> Result<Found> {
    visit.find(&format!("{ADMIN}/accessionregisters"), json!({"$query": {}})).await
}

pub(super) fn remaining(agencies: &[Value], tally: &str) -> u64 {
    agencies.iter().map(|agency| agency[tally].number("remained")).sum()
}

fn quantity(visit: &Visit, tally: &str, amount: u64) -> String {
    if tally == "ObjectSize" { visit.size(amount) } else { visit.number(amount) }
}

pub(super) fn totals(visit: &Visit, agencies: &[Value]) -> Markup {
    html! {
        dl.totals {
            @for (tally, name) in [TALLIES[0], TALLIES[2], TALLIES[3]] {
                div {
                    dt { (visit.words(name).trim_start_matches('>')) }
                    dd { (quantity(visit, tally, remaining(agencies, tally))) }
                }
            }
            div {
                dt { (visit.say("Originating agencies", "Services producteurs")) }
                dd { (visit.number(agencies.len() as u64)) }
            }
        }
    }
}

fn tallies(visit: &Visit, entry: &Value) -> Markup {
    html! {
        @for (tally, _) in TALLIES {
            td.figure {
                (quantity(visit, tally, entry[tally].number("remained")))
                @if entry[tally].number("deleted") > 0 {
                    small {
                        (visit.say("of ", "sur ")) (quantity(visit, tally, entry[tally].number("ingested")))
                    }
                }
            }
        }
    }
}

fn page(visit: &Visit, lead: &str, body: Markup) -> Response {
    let views = [
        ("/register", visit.say("By agency", "Par service producteur")),
        ("/register/accessions", visit.say("Accessions", "Entrées")),
        ("/register/entries", visit.say("Register of entries", "Registre des entrées")),
    ];
    let title = visit.say("Accession register", "Registre des fonds");
    Page::new(visit, Section::Register, title).lead(lead).show(html! {
        (tabs(title, views.map(|(path, name)| (visit.url(path), name, visit.path == path))))
        (body)
    })
}

fn frame(visit: &Visit, lead: &str, filters: Markup, total: u64, listing: Markup) -> Response {
    page(
        visit,
        lead,
        html! {
            (filters)
            @if total == 0 && !visit.query.is_empty() { (no_result(visit)) } @else if total == 0 {
                (empty(
                    Icon::Book,
                    visit.say("The register is empty", "Le registre est vide"),
                    visit.say("Each accepted ingest is entered here.", "Chaque entrée acceptée s'inscrit ici."),
                ))
            } @else { (Paging::of(visit).around(total, listing)) }
        },
    )
}

pub(super) async fn by_agency(visit: Visit) -> Result {
    let visit = &visit;
    let filter = Paging::of(visit).filter(json!({"OriginatingAgency": 1}));
    let query = json!({"$query": {}, "$filter": filter});
    let found = visit.find(&format!("{ADMIN}/accessionregisters"), query).await?;
    let ids: Vec<&str> =
        found.results.iter().map(|entry| entry.text("OriginatingAgency")).collect();
    let names = Producers::named(visit, &ids).await;
    let first = [["Originating agency", "Service producteur"]];
    let rows = html! {
        @for (entry, id) in found.results.iter().zip(ids) {
            tr {
                td {
                    a.row-link
                        href=(visit.link("/register/accessions", &Params::default().with("agency", id))) {
                        (names.name(id))
                    }
                    @if visit.shows_ids { small { (id) } }
                }
                (tallies(visit, entry))
            }
        }
    };
    let listing = table(visit, &[&first[..], &TALLIES.map(|tally| tally.1)].concat(), rows);
    let lead = visit.say(
        "What the archive holds for each originating agency.",
        "Ce que l'archive conserve pour chaque service producteur.",
    );
    Ok(frame(visit, lead, html! {}, found.total, listing))
}

/// The fields that are searched by their exact value, each with its parameter and its label.
const EXACT: [(&str, &str, Words); 5] = [
    ("agency", "OriginatingAgency", ["Originating agency", "Service producteur"]),
    ("submitter", "SubmissionAgency", ["Submission agency", "Service versant"]),
    ("contract", "ArchivalAgreement", ["Contract", "Contrat"]),
    ("level", "ServiceLevel", ["Service level", "Niveau de service"]),
    ("context", "Context", ["Sending application", "Application versante"]),
];

fn conditions(visit: &Visit) -> Result<Vec<Value>> {
    let query = &visit.query;
    let named = |name: &str| {
        let texts = ["obIdIn", "Name", "Comment"]
            .map(|field| json!({"$match_phrase_prefix": {field: name}}));
        let ids = ["#id", "BusinessId"].map(|field| json!({"$eq": {field: name}}));
        json!({"$or": ([&texts[..], &ids].concat())})
    };
    let exact =
        EXACT.map(|(name, field, _)| query.given(name).map(|value| json!({"$eq": {field: value}})));
    let others = [
        Some(json!({"$exists": "#id"})),
        query.given("name").map(named),
        query.day("from")?.map(|day| visit.day_bound("StartDate", "$gte", day)),
        query.day("to")?.map(|day| visit.day_bound("StartDate", "$lte", day)),
    ];
    Ok(exact.into_iter().chain(others).flatten().collect())
}

async fn search_form(visit: &Visit) -> Markup {
    let (query, any) = (&visit.query, visit.say("Any", "Indifférent"));
    let (agencies, contracts) = tokio::join!(
        RecordChoices::of(visit, "agencies"),
        RecordChoices::of(visit, "ingestcontracts")
    );
    html! {
        form.grid role="search" action=(visit.url("/register/accessions")) {
            (input(query, "name", "search", visit.say("Name or identifier", "Nom ou identifiant")))
            @for (name, _, label) in EXACT {
                @match name {
                    "agency" | "submitter" => (agencies.select(query, name, visit.words(label), any)),
                    "contract" => (contracts.select(query, name, visit.words(label), any)),
                    _ => (input(query, name, "text", visit.words(label))),
                }
            }
            (day_input(visit, query, "from", visit.say("From", "Du")))
            (day_input(visit, query, "to", visit.say("To", "Au")))
            button { (visit.say("Search", "Rechercher")) }
        }
    }
}

pub(super) async fn accessions(visit: Visit) -> Result {
    let visit = &visit;
    let agency = visit.query.given("agency");
    let query = json!({
        "$query": {"$and": conditions(visit)?},
        "$filter": Paging::of(visit).filter(json!({"StartDate": -1})),
    });
    let found = visit.find(&format!("{ADMIN}/accessionregisterdetails"), query).await?;
    let first = [
        ["Date", "Date"],
        ["Accession", "Entrée"],
        ["Originating agency", "Service producteur"],
        ["Status", "Statut"],
    ];
    let agencies = found
        .results
        .iter()
        .flat_map(|entry| [entry.text("OriginatingAgency"), entry.text("SubmissionAgency")]);
    let names = Producers::named(visit, &Vec::from_iter(agencies.chain(agency))).await;
    let rows = html! {
        @for entry in &found.results {
            tr {
                td.tight { (visit.day_of(entry.text("StartDate"))) }
                td {
                    a.row-link href=(visit.item("/operations", entry.text("Opi"))) {
                        @if entry["OpType"] == "INGEST" { (entry.text("BusinessId")) } @else { (terms::code(visit, entry.text("OpType"))) }
                    }
                    @let comment = entry.texts("Comment").join(" ");
                    @if comment != entry.text("BusinessId") { small { (comment) } }
                }
                td {
                    (names.name(entry.text("OriginatingAgency")))
                    @if entry["SubmissionAgency"] != entry["OriginatingAgency"] {
                        small { (visit.say("Sent by ", "Versé par ")) (names.name(entry.text("SubmissionAgency"))) }
                    }
                    @if visit.shows_ids { small { (entry.text("ArchivalAgreement")) } }
                }
                td { (terms::code(visit, entry.text("Status"))) }
                (tallies(visit, entry))
            }
        }
    };
    let listing = table(visit, &[&first[..], &TALLIES.map(|tally| tally.1)].concat(), rows);
    let lead = match agency.map(|id| names.name(id)) {
        Some(agency) => {
            visit.say(format!("The accessions of {agency}."), format!("Les entrées de {agency}."))
        }
        None => visit
            .say(
                "Every accession, newest first.",
                "Toutes les entrées, de la plus récente à la plus ancienne.",
            )
            .into(),
    };
    Ok(frame(visit, &lead, search_form(visit).await, found.total, listing))
}
