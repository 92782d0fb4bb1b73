//! Attaching units to a parent, and detaching them from theirs.

use std::collections::BTreeMap;

use axum::extract::Path;
use maud::html;
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::messages;
use crate::pages::changes;
use crate::pages::choices::UnitChoices;
use crate::pages::operations::Report;
use crate::pages::search::Criteria;
use crate::pages::selection::{act_page, selection};
use crate::pages::unit::{Titles, title};
use crate::params::Params;
use crate::rest::ACCESS;
use crate::view::{checkbox, hidden, input, table};
use crate::visit::Visit;

const CHOICES: u64 = 20;
const PREVIEWED: u64 = 50;
const UNITS_IN_AN_ORDER: usize = 1000;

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
    let candidates = UnitChoices::find(visit, &[], words).await;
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
                (candidates.controls("radio", "attach"))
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
        p { button.primary { (visit.say("See what will change", "Voir ce qui va changer")) } }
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
    if form.given(changes::CONFIRMED).is_none() {
        return preview(&visit, &form, request).await;
    }
    request["$action"] = actions.into();
    visit.start(&format!("{ACCESS}/reclassification"), &json!([request])).await
}

async fn preview(visit: &Visit, form: &Params, mut query: Value) -> Result {
    query["$filter"] = json!({"$limit": PREVIEWED});
    query["$projection"] = json!({"$fields": {"#id": 1, "#unitups": 1, "Title": 1, "Title_": 1}});
    let (found, attached, detached) =
        (visit.find_units(query).await?, form.all("attach"), form.all("detach"));
    let parents = found.results.iter().flat_map(|unit| unit.texts("#unitups"));
    let titles = Titles::of(visit, &Vec::from_iter(parents.chain(attached.iter().copied()))).await;
    let links = |ids: &[&str]| html! { @for id in ids { p { (titles.link(visit, id)) } } };
    let rows = html! {
        @for unit in &found.results {
            @let before = unit.texts("#unitups");
            @let staying = before.iter().filter(|id| !detached.contains(id) && !attached.contains(id));
            tr { th scope="row" { (title(visit, unit)) } td { (links(&before)) } td { (links(&Vec::from_iter(staying.chain(&attached).copied()))) } }
        }
    };
    let headings =
        [["Unit", "Unité"], ["Now under", "Actuellement sous"], ["Then under", "Ensuite sous"]];
    Ok(changes::confirmation(
        visit,
        form,
        (found.results.len() as u64, found.total),
        table(visit, &headings, rows),
    ))
}

/// Gives each unit of the report back the parents that it lost, and takes away those that it gained.
pub(in crate::pages) async fn undo(visit: Visit, Path(id): Path<String>) -> Result {
    let report = Report::read(&visit, &id, |line| line["type"] == "unit", 0..usize::MAX).await?;
    let mut alike = BTreeMap::<_, Vec<&str>>::new();
    for line in &report.lines {
        alike
            .entry((line.texts("attached"), line.texts("detached")))
            .or_default()
            .push(line.text("id"));
    }
    let orders = alike.iter().flat_map(|((attached, detached), ids)| {
        let action = json!([{"$add": {"#unitups": detached}, "$pull": {"#unitups": attached}}]);
        ids.chunks(UNITS_IN_AN_ORDER)
            .map(move |ids| json!({"$query": [{"$in": {"#id": ids}}], "$action": action}))
    });
    visit.start(&format!("{ACCESS}/reclassification"), &orders.collect()).await
}
