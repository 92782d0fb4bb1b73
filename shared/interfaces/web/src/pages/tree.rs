//! The holdings as a tree, whose branches load when they are opened.

use maud::{Markup, html};
use serde_json::{Value, json};

use super::search::{dates, projection};
use super::unit::title;
use crate::failure::Result;
use crate::json::Read;
use crate::params::Params;
use crate::view::{Icon, Page, Section, empty, fragment};
use crate::visit::Visit;

const BRANCH_UNITS: u64 = 50;
/// How far the search for units whose parents are hidden goes: so many depths, of so many units.
const TOP_DEPTHS: usize = 10;
const TOP_UNITS: usize = 1000;

pub(super) async fn show(visit: Visit) -> Result {
    let visit = &visit;
    let top = branch(visit, None, 0).await?;
    let page = Page::new(visit, Section::Tree, visit.say("Holdings", "Fonds"));
    Ok(page.actions(super::search::search_box(visit)).show(html! {
        @if top.0.is_empty() {
            (empty(
                Icon::Tree,
                visit.say("No unit to show", "Aucune unité à afficher"),
                html! {
                    @if visit.may("ingests:create") { a href=(visit.url("/ingests")) { (visit.say("Ingest a package", "Verser un paquet")) } }
                },
            ))
        } @else { div.card { ul.tree { (top) } } }
    }))
}

pub(super) async fn more(visit: Visit) -> Result {
    let offset = visit.query.get("offset").parse::<u32>().unwrap_or(0);
    Ok(fragment(branch(&visit, visit.query.given("parent"), offset.into()).await?))
}

/// The items of a list: some children of a unit, or the units at the top.
pub(super) async fn branch(visit: &Visit, parent: Option<&str>, offset: u64) -> Result<Markup> {
    let condition = match parent {
        Some(parent) => json!({"$eq": {"#unitups": parent}}),
        None => at_the_top(visit).await?,
    };
    let filter = json!({"$offset": offset, "$limit": BRANCH_UNITS, "$orderby": {"#title": 1}});
    let found = visit
        .find_units(json!({"$query": [condition], "$filter": filter, "$projection": projection()}))
        .await?;
    let ids: Vec<&str> = found.results.iter().map(|unit| unit.text("#id")).collect();
    if ids.is_empty() {
        return Ok(html! {});
    }
    let filters: Vec<Value> =
        ids.iter().map(|id| json!({"$name": id, "$query": {"$eq": {"#unitups": id}}})).collect();
    let query = json!({
        "$query": [{"$in": {"#unitups": ids}}],
        "$filter": {"$limit": 1},
        "$projection": {"$fields": {"#id": 1}},
        "$facets": [{"$name": "children", "$filters": {"$query_filters": filters}}],
    });
    let (below, holds) = tokio::join!(visit.find_units(query), super::unit::Holds::on(visit, &ids));
    let below = below?;
    let url = |parent: &str, offset: u64| {
        visit.link("/tree/branch", &Params::default().with("parent", parent).with("offset", offset))
    };
    let left = found.total.saturating_sub(offset + BRANCH_UNITS);
    Ok(html! {
        @for (unit, id) in found.results.iter().zip(ids) {
            @let (children, title) = (below.count("children", id), title(visit, unit));
            li {
                div.node {
                    @if children > 0 {
                        button.quiet type="button" aria-expanded="false" data-branch=(url(id, 0))
                            aria-label={ (visit.say("Contents of ", "Contenu de ")) (title) } {
                                (Icon::Right)
                            }
                    } @else if unit["#object"].is_null() { (Icon::Folder) } @else { (Icon::File) }
                    a href=(visit.item("/units", id)) { (title) }
                    small.reference { (super::search::reference_code(unit)) }
                    (holds.badge(visit, id))
                    @if children > 0 { span.badge { (visit.number(children)) } }
                    span.hint { (dates(visit, unit)) }
                }
            }
        }
        @if left > 0 {
            li {
                button.plain type="button"
                    data-more=(url(parent.unwrap_or_default(), offset + BRANCH_UNITS)) {
                    (visit.say("Show more", "Afficher la suite")) " (" (visit.number(left)) ")"
                }
            }
        }
    })
}

/// The units with no parent, and those whose parents the contract hides.
async fn at_the_top(visit: &Visit) -> Result<Value> {
    let mut tops: Vec<String> = Vec::new();
    for _ in 0..TOP_DEPTHS {
        let query = json!({
            "$query": [{"$not": [{"$in": {"#id": tops}}, {"$in": {"#allunitups": tops}}]}],
            "$filter": {"$limit": TOP_UNITS, "$orderby": {"#minDepth": 1}},
            "$projection": {"$fields": {"#id": 1, "#minDepth": 1}},
        });
        let others = visit.find_units(query).await?.results;
        let Some(highest) =
            others.chunk_by(|one, other| one["#minDepth"] == other["#minDepth"]).next()
        else {
            break;
        };
        tops.extend(highest.iter().map(|unit| unit.text("#id").into()));
        if highest.len() == TOP_UNITS {
            break;
        }
    }
    Ok(json!({"$or": [{"$missing": "#unitups"}, {"$in": {"#id": tops}}]}))
}
