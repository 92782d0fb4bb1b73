//! Searching the units.

mod criteria;
mod facets;
mod form;
mod producers;
mod results;
mod spreadsheet;

use axum::response::IntoResponse;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::unit::Holds;
use crate::failure::Result;
use crate::json::{Read, plain};
use crate::params::Params;
use crate::rest::{Found, OWN};
use crate::view::{Page, Paging, Section, findings, hidden, no_result, terms};
use crate::visit::Visit;
use criteria::DATES;

pub(super) use criteria::{Criteria, DUE_PASSED, DUE_SOON, due_query};
pub(super) use form::{chips, search_box};
pub(super) use producers::Producers;
pub(super) use spreadsheet::export;

/// The archive's reference code, then the producer's.
const CODES: [&str; 2] =
    ["ArchivalAgencyArchiveUnitIdentifier", "OriginatingAgencyArchiveUnitIdentifier"];

pub(super) fn reference_code(unit: &Value) -> &str {
    CODES.iter().find_map(|field| unit.texts(field).first().copied()).unwrap_or_default()
}

/// What a list shows of each unit.
pub(super) fn projection() -> Value {
    let own = [
        "#id",
        "#object",
        "#originating_agency",
        "Title",
        "Title_",
        "DescriptionLevel",
        "EndDate",
        CODES[0],
        CODES[1],
    ];
    json!({"$fields": own.iter().chain(&DATES).map(|field| (*field, 1)).collect::<Value>()})
}

/// The day of a unit, or the period that it covers.
pub(super) fn dates(visit: &Visit, unit: &Value) -> String {
    let day = |field: &str| visit.day(&plain(&unit[field]));
    match DATES.into_iter().find(|field| !unit[field].is_null()) {
        Some("StartDate") if !unit["EndDate"].is_null() => {
            visit.period(unit.text("StartDate"), unit.text("EndDate"))
        }
        field => day(field.unwrap_or("EndDate")),
    }
}

/// What tells a unit from another of the same title.
pub(super) fn summary(visit: &Visit, unit: &Value, producers: &Producers) -> String {
    let parts = [
        reference_code(unit),
        terms::code(visit, unit.text("DescriptionLevel")),
        &dates(visit, unit),
        producers.name(unit.text("#originating_agency")),
    ];
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(" · ")
}

/// `sort` names a column, after a minus for the reverse order. Without it, words rank the results.
pub(super) fn order(search: &Params) -> Value {
    let sort = search.get("sort");
    let (column, direction) = sort.strip_prefix('-').map_or((sort, 1), |column| (column, -1));
    let fields: &[&str] = match column {
        "id" => &["#id"],
        "date" => &DATES,
        "" if search.given("q").is_some() => &[],
        _ => &["#title"],
    };
    fields.iter().map(|field| (*field, direction)).collect()
}

pub(super) async fn show(visit: Visit) -> Result {
    let visit = &visit;
    let criteria = Criteria::of(&visit.query);
    let query = json!({
        "$find": criteria.find(),
        "$query": [criteria.conditions()],
        "$filter": Paging::of(visit).filter(order(&visit.query)),
        "$projection": projection(),
        "$facets": facets::queries(),
    });
    let route = format!("{OWN}/search");
    let (found, form, chips) = tokio::join!(
        visit.find(&route, query),
        form::form(visit, &criteria),
        chips(visit, &criteria)
    );
    let page = Page::new(visit, Section::Search, visit.say("Search", "Recherche"));
    let found = match found {
        Err(failure) if failure.status() == 400 => {
            let body = html! { (form) (chips) (findings(visit, &failure.findings())) };
            return Ok((failure.status(), page.show(body)).into_response());
        }
        other => other?,
    };
    if found.total == 0 {
        return Ok(page.show(html! { (form) (chips) (no_result(visit)) (offer_contents(visit)) }));
    }
    // Links, and so what operations select, follow the words that gave these results.
    let mut answered = visit.clone();
    if let Some(words) = &found.corrected {
        answered.query = visit.query.with("q", words);
    }
    let listing = listing(&answered, &found).await;
    Ok(page.show(html! {
        (form) (chips)
        @if let Some(words) = &found.corrected {
            p.corrected {
                (visit.say("Nothing is found for ", "Rien n'est trouvé pour ")) q { (visit.query.get("q")) }
                (visit.say(". These are the results for ", ". Voici les résultats pour "))
                a href=(answered.url(&answered.here())) { strong { (words) } } "."
            }
            (offer_contents(visit))
        }
        (listing)
    }))
}

fn offer_contents(visit: &Visit) -> Markup {
    html! {
        @if visit.query.given("q").is_some() && visit.query.given("contents").is_none() {
            p.corrected {
                a href=(visit.link("/search", &visit.query.with("contents", "yes"))) {
                    (visit.say("Look for these words inside the documents", "Chercher ces mots dans les documents"))
                }
            }
        }
    }
}

async fn listing(visit: &Visit, found: &Found) -> Markup {
    let ids = Vec::from_iter(found.results.iter().map(|unit| unit.text("#id")));
    let (producers, holds) = tokio::join!(Producers::of(visit, found), Holds::on(visit, &ids));
    html! {
        div.results {
            div { (Paging::of(visit).around(found.total, results::table(visit, found, &producers, &holds))) }
            aside aria-label=(visit.say("Refine and act", "Affiner et agir")) {
                h2 { (visit.say("With these results", "Avec ces résultats")) }
                form #selection action=(visit.url("/selection")) {
                    p.hint { (visit.say("On those that are ticked, or else on all.", "Sur ceux qui sont cochés, ou sinon sur tous.")) }
                    (hidden(&Criteria::of(&visit.query).0))
                    ul.facet {
                        @for act in super::acts(visit) {
                            li { button.plain name="act" value=(act.path) { (visit.words(act.name)) "…" } }
                        }
                    }
                }
                ul.facet {
                    li { a href=(visit.link("/search.csv", &visit.query.with("page", ""))) { (spreadsheet::offer(visit, found.total)) } }
                }
                (facets::all(visit, found, &producers).await)
            }
        }
    }
}
