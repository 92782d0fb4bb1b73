//! The table of results: each unit, its thumbnail, and why it matches.

use maud::{Markup, html};
use serde_json::Value;

use super::dates;
use super::producers::Producers;
use crate::json::{Read, plain};
use crate::pages::unit::{self, Holds, title};
use crate::params::segment;
use crate::rest::Found;
use crate::view::{Icon, terms};
use crate::visit::{Visit, Words};

const COLUMNS: [(&str, Words); 3] =
    [("id", ["ID", "ID"]), ("title", ["Title", "Titre"]), ("date", ["Dates", "Dates"])];

pub(super) fn table(visit: &Visit, found: &Found, producers: &Producers, holds: &Holds) -> Markup {
    html! {
        div.scroll {
            table #results {
                thead {
                    tr {
                        th.pick scope="col" { input type="checkbox" data-all="ticked" aria-label=(visit.say("Tick all on this page", "Tout cocher sur cette page")); }
                        @for (column, name) in COLUMNS.into_iter().skip(usize::from(!visit.shows_ids)) { (heading(visit, column, visit.words(name))) }
                        th.mark scope="col" { (visit.say("Object(s) available", "Objet(s) disponible(s)")) }
                    }
                }
                tbody { @for unit in &found.results { (row(visit, unit, producers, holds)) } }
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
fn row(visit: &Visit, unit: &Value, producers: &Producers, holds: &Holds) -> Markup {
    let address = visit.item("/units", unit.text("#id"));
    let url = unit::from_search(&visit.query).after(&address);
    let level = terms::code(visit, unit.text("DescriptionLevel"));
    let about =
        [super::reference_code(unit), level, producers.name(unit.text("#originating_agency"))];
    let title = title(visit, unit);
    let is_title = |found: &&Value| {
        found.text("field").starts_with("Title") && found.texts("passage").concat() == title
    };
    let (in_title, others): (Vec<_>, Vec<_>) = unit.list("#matches").iter().partition(is_title);
    html! {
        tr {
            td.pick { input type="checkbox" form="selection" name="ticked" value=(unit.text("#id")) aria-label=(title); }
            @if visit.shows_ids {
                td.id.short { a href=(url) target="_blank" tabindex="-1" title=(unit.text("#id")) { bdi { (unit.text("#id")) } } }
            }
            td {
                @if let Some(version) = unit["#thumbnail"].as_str() {
                    img.thumbnail src={ (address) "/objects/" (segment(version)) "/thumbnail" } alt="" loading="lazy";
                }
                a.row-link href=(url) target="_blank" {
                    @if let Some(found) = in_title.first() { (passage(found)) } @else { (title) }
                }
                (holds.badge(visit, unit.text("#id")))
                small {
                    (about.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · "))
                }
                @if !others.is_empty() {
                    ul.matches { @for found in others { li { span { (place(visit, found)) } " " (passage(found)) } } }
                }
            }
            td.date { (dates(visit, unit)) }
            @if unit["#object"].is_null() {
                td.mark.absent { (Icon::Cross) span.unseen { (visit.say("No", "Non")) } }
            } @else { td.mark.present { (Icon::Check) span.unseen { (visit.say("Yes", "Oui")) } } }
        }
    }
}

fn place(visit: &Visit, found: &Value) -> String {
    let name = match found.text("field") {
        "#file" => visit.say("File name", "Nom du fichier"),
        "#producer" => visit.say("Originating agency", "Service producteur"),
        "#contents" => found["file"].as_str().filter(|name| !name.is_empty()).unwrap_or("Document"),
        path => terms::field(visit, path.split('.').next().unwrap_or(path).trim_end_matches('_')),
    };
    format!("{name}{}", visit.say(":", " :"))
}

fn passage(found: &Value) -> Markup {
    html! {
        @for (number, piece) in found.list("passage").iter().map(plain).enumerate() {
            @if number % 2 == 1 { mark { (piece) } } @else { (piece) }
        }
    }
}
