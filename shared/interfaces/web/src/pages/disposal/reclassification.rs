//! Attaching units to a parent, and detaching them from theirs.

use maud::html;
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::messages;
use crate::pages::search::Criteria;
use crate::pages::selection::{act_page, selection};
use crate::pages::unit::{Titles, title};
use crate::params::Params;
use crate::rest::ACCESS;
use crate::view::{checkbox, hidden, input, terms};
use crate::visit::Visit;

const CHOICES: u64 = 20;

pub(in crate::pages) async fn show(visit: Visit) -> Result {
    let (visit, criteria) = (&visit, Criteria::of(&visit.query));
    let facet = json!({
        "$name": "parents",
        "$terms": {"$field": "#unitups", "$size": CHOICES, "$order": "DESC"},
    });
    let query = json!({
        "$query": [criteria.query()],
        "$filter": {"$limit": 1},
        "$projection": {},
        "$facets": [facet],
    });
    let selected = visit.find_units(query).await?;
    let parents: Vec<&str> =
        selected.buckets("parents").into_iter().map(|parent| parent.0).collect();
    let titles = Titles::of(visit, &parents).await;
    let words = visit.query.given("parent");
    let candidates = crate::pages::search::find_by_words(visit, words).await;
    let finder = html! {
        form.filters role="search" action=(visit.url("/reclassification")) {
            (hidden(&criteria.0))
            (input(
                &visit.query,
                "parent",
                "search",
                visit.say("Find the new parent", "Trouver le nouveau parent"),
            ))
            button { (visit.say("Search", "Rechercher")) }
        }
    };
    let controls = html! {
        @if words.is_some() {
            fieldset.ticks.listed {
                legend { (visit.say("Attach to", "Rattacher à")) }
                @if candidates.total == 0 {
                    p.hint { (visit.say("No unit has these words.", "Aucune unité ne contient ces mots.")) }
                }
                @for unit in &candidates.results {
                    label.tick {
                        input type="radio" name="attach" value=(unit.text("#id"));
                        (title(visit, unit)) " "
                        span.hint {
                            (terms::code(visit, unit.text("DescriptionLevel"))) " · "
                            (unit.text("#originating_agency"))
                        }
                    }
                }
            }
        }
        @if !parents.is_empty() {
            fieldset.ticks.listed {
                legend { (visit.say("Detach from", "Détacher de")) }
                @for id in parents {
                    @if let Some(title) = titles.get(id) { (checkbox("detach", id, false, title)) }
                }
            }
        }
        p { button.primary { (visit.say("Reclassify", "Reclasser")) } }
    };
    act_page(visit, finder, controls).await
}

pub(in crate::pages) async fn start(visit: Visit, form: Params) -> Result {
    let moves = [("$add", form.all("attach")), ("$pull", form.all("detach"))];
    let asked = moves.into_iter().filter(|(_, parents)| !parents.is_empty());
    let actions: Vec<_> =
        asked.map(|(action, parents)| json!({action: {"#unitups": parents}})).collect();
    if actions.is_empty() {
        return Err(Failure::invalid(messages::web_no_move()));
    }
    let mut request = selection(&form);
    request["$action"] = actions.into();
    visit.start(&format!("{ACCESS}/reclassification"), &json!([request])).await
}
