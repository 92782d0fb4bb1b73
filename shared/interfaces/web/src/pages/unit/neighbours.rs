//! Stepping to the unit before or after this one: among the results that led to it, or in its file.

use maud::{Markup, html};
use serde_json::{Value, json};

use super::Sheet;
use crate::json::Read;
use crate::pages::search::{Criteria, order};
use crate::params::{Params, segment};
use crate::rest::{self, OWN};
use crate::view::Icon;
use crate::visit::Visit;

/// The parameter that carries a search from its results to their units.
const SEARCH: &str = "search";

/// What a link from the results of this search adds to a unit's address.
pub(in crate::pages) fn from_search(search: &Params) -> Params {
    Params::default().with(SEARCH, format_args!("?{}", search.keeping(|name| name != "page")))
}

/// What links to this unit's views and neighbours carry on.
pub(super) fn carried(visit: &Visit) -> Params {
    visit.query.keeping(|name| name == SEARCH)
}

fn search_of(visit: &Visit) -> Option<Params> {
    Some(Params::parse(visit.query.given(SEARCH)?.trim_start_matches('?').as_bytes()))
}

/// Null for a unit that has no visible parent and that no search led to.
pub(super) async fn around(visit: &Visit, id: &str, parent: Option<&str>) -> Value {
    let (query, order) = match (search_of(visit), parent) {
        (Some(search), _) => (Criteria::of(&search).query(), order(&search)),
        (None, Some(parent)) => (json!({"$eq": {"#unitups": parent}}), json!({"#title": 1})),
        (None, None) => return Value::Null,
    };
    let body = json!({"$query": [query], "$filter": {"$orderby": order}, "$projection": {}});
    let path = format!("{OWN}/units/{}/neighbours", segment(id));
    let Ok(answer) = visit.send(axum::http::Method::GET, &path, &body).await else {
        return Value::Null;
    };
    rest::read(answer).await.unwrap_or_default()
}

pub(super) fn links(sheet: &Sheet, view: &str) -> Markup {
    let (visit, around) = (sheet.visit, &sheet.neighbours);
    let Some(position) = around["position"].as_u64().filter(|_| around.number("total") > 1) else {
        return html! {};
    };
    let url = |side: &str| {
        Some(carried(visit).after(&(visit.item("/units", around[side].as_str()?) + view)))
    };
    let (position, total) = (visit.number(position), visit.number(around.number("total")));
    html! {
        nav.neighbours aria-label=(visit.say("Previous and next units", "Unités précédente et suivante")) {
            @if let Some(url) = url("previous") {
                a href=(url) rel="prev" { (Icon::Left) (visit.say("Previous", "Précédente")) }
            }
            @if let Some(search) = search_of(visit) {
                a href=(visit.link("/search", &search)) {
                    (visit.say(format!("Result {position} of {total}"), format!("Résultat {position} sur {total}")))
                }
            } @else {
                span { (visit.say(format!("{position} of {total} in its file"), format!("{position} sur {total} dans son dossier"))) }
            }
            @if let Some(url) = url("next") {
                a href=(url) rel="next" { (visit.say("Next", "Suivante")) (Icon::Right) }
            }
        }
    }
}
