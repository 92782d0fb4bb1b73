//! Searching the units.

mod criteria;
mod form;
mod spreadsheet;

use axum::response::IntoResponse;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::unit::title;
use crate::failure::Result;
use crate::json::{Read, plain};
use crate::rest::Found;
use crate::view::{Icon, Page, Paging, Section, findings, no_result, terms};
use crate::visit::{Visit, Words};
use criteria::DATES;
pub(super) use criteria::{Criteria, DUE_PASSED, DUE_SOON, due_query};
pub(super) use form::{chips, search_box};
pub(super) use spreadsheet::export;

const COLUMNS: [(&str, Words); 3] =
    [("id", ["ID", "ID"]), ("title", ["Title", "Titre"]), ("date", ["Dates", "Dates"])];

/// What a list shows of each unit.
pub(super) fn projection() -> Value {
    let own =
        ["#id", "#object", "#originating_agency", "Title", "Title_", "DescriptionLevel", "EndDate"];
    json!({"$fields": own.iter().chain(&DATES).map(|field| (*field, 1)).collect::<Value>()})
}

/// The day of a unit, or the period that it covers.
pub(super) fn dates(visit: &Visit, unit: &Value) -> String {
    let day = |field: &str| visit.day(&plain(&unit[field]));
    match DATES.into_iter().find(|field| !unit[field].is_null()) {
        Some("StartDate") if !unit["EndDate"].is_null() => {
            let years = (
                unit.text("StartDate").split_once("-01-01"),
                unit.text("EndDate").split_once("-12-31"),
            );
            match years {
                (Some((first, _)), Some((last, _))) if first == last => first.into(),
                (Some((first, _)), Some((last, _))) => format!("{first} – {last}"),
                _ if day("StartDate") == day("EndDate") => day("StartDate"),
                _ => format!("{} – {}", day("StartDate"), day("EndDate")),
            }
        }
        field => day(field.unwrap_or("EndDate")),
    }
}

/// `sort` names a column, after a minus for the reverse order. Without it, words rank the results.
fn order(visit: &Visit) -> Value {
    let sort = visit.query.get("sort");
    let (column, direction) = sort.strip_prefix('-').map_or((sort, 1), |column| (column, -1));
    let fields: &[&str] = match column {
        "id" => &["#id"],
        "date" => &DATES,
        "" if visit.query.given("q").is_some() => &[],
        _ => &["#title"],
    };
    fields.iter().map(|field| (*field, direction)).collect()
}

pub(super) async fn show(visit: Visit) -> Result {
    let visit = &visit;
    let (criteria, paging) = (Criteria::of(&visit.query), Paging::of(visit));
    let query = json!({
        "$query": [criteria.query()],
        "$filter": paging.filter(order(visit)),
        "$projection": projection(),
        "$facets": form::facet_queries(),
    });
    let (found, form, chips) = tokio::join!(
        visit.find_units(query),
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
    Ok(page.show(html! {
        (form) (chips)
        @if found.total == 0 { (no_result(visit)) } @else {
            div.results {
                div { (paging.around(found.total, results(visit, &found))) }
                aside aria-label=(visit.say("Refine and act", "Affiner et agir")) {
                    (form::facets(visit, &found))
                    h2 { (visit.say("With these results", "Avec ces résultats")) }
                    ul.facet {
                        li {
                            a href=(visit.link("/search.csv", &visit.query.with("page", ""))) {
                                (spreadsheet::offer(visit, found.total))
                            }
                        }
                        @for (path, name) in super::disposal::ACTS {
                            li { a href=(visit.link(path, &criteria.0)) { (visit.words(name)) "…" } }
                        }
                    }
                }
            }
        }
    }))
}

fn results(visit: &Visit, found: &Found) -> Markup {
    html! {
        div.scroll {
            table #results {
                thead {
                    tr {
                        @for (column, name) in COLUMNS { (heading(visit, column, visit.words(name))) }
                        th.mark scope="col" { (visit.say("Object(s) available", "Objet(s) disponible(s)")) }
                    }
                }
                tbody { @for unit in &found.results { (row(visit, unit)) } }
            }
        }
    }
}

fn heading(visit: &Visit, column: &str, name: &str) -> Markup {
    let (sort, reverse) = (visit.query.get("sort"), format!("-{column}"));
    let state =
        [(column, "ascending"), (&reverse, "descending")].into_iter().find(|by| by.0 == sort);
    let params =
        visit.query.with("page", "").with("sort", if sort == column { &reverse } else { column });
    html! {
        th scope="col" aria-sort=[state.map(|state| state.1)] {
            a.sort href=(visit.link("/search", &params)) { (name) }
        }
    }
}

/// A unit opens in a new tab, so that the results stay.
fn row(visit: &Visit, unit: &Value) -> Markup {
    let url = visit.item("/units", unit.text("#id"));
    let about =
        [terms::code(visit, unit.text("DescriptionLevel")), unit.text("#originating_agency")];
    html! {
        tr {
            td.id.short {
                a href=(url) target="_blank" tabindex="-1" title=(unit.text("#id")) {
                    bdi { (unit.text("#id")) }
                }
            }
            td {
                a.row-link href=(url) target="_blank" { (title(visit, unit)) }
                small {
                    (about.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · "))
                }
            }
            td.date { (dates(visit, unit)) }
            @if unit["#object"].is_null() {
                td.mark.absent { (Icon::Cross) span.unseen { (visit.say("No", "Non")) } }
            } @else { td.mark.present { (Icon::Check) span.unseen { (visit.say("Yes", "Oui")) } } }
        }
    }
}
