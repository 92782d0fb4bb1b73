//! Changing many units at once: what will change is shown first, and can be undone afterwards.

pub(super) mod fields;
pub(super) mod rules;

use axum::extract::Path;
use axum::http::Method;
use axum::response::Response;
use chartrier_archive::logbook::Logbook;
use chartrier_archive::update::Preview;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::operations;
use super::unit::Titles;
use crate::failure::Result;
use crate::params::{Params, segment};
use crate::rest::{ACCESS, OWN};
use crate::view::{Page, Section, card, differences, hidden, notice, terms, warnings};
use crate::visit::Visit;

/// The parameter of a form whose effect has been seen.
pub(super) const CONFIRMED: &str = "confirmed";

/// `route` is `units` for fields, or `rules`.
async fn preview_or_start(visit: &Visit, form: &Params, route: &str, body: &Value) -> Result {
    if form.given(CONFIRMED).is_some() {
        return visit
            .start(
                &format!("{ACCESS}/{}", if route == "rules" { "units/rules" } else { "units" }),
                body,
            )
            .await;
    }
    let preview: Preview =
        visit.ask(Method::POST, &format!("{OWN}/previews/{route}"), body).await?;
    let titles =
        Titles::of(visit, &Vec::from_iter(preview.units.iter().map(|unit| &*unit.id))).await;
    let effects = html! {
        @for unit in &preview.units {
            section {
                h3 { (titles.link(visit, &unit.id)) }
                (warnings(visit, &unit.findings))
                @if !unit.changes.is_empty() { (differences(visit, &unit.changes, ["before", "after"])) }
                @else { p.hint { (visit.say("It stays as it is.", "Elle reste telle quelle.")) } }
            }
        }
    };
    if preview.units.len() as u64 == preview.total
        && preview.units.iter().all(|unit| unit.changes.is_empty())
    {
        let page = Page::new(
            visit,
            Section::Search,
            visit.say("Nothing would change", "Rien ne changerait"),
        );
        return Ok(page.show(html! { p.actions { (back_link(visit, form)) } (card(&visit.units(preview.total), effects)) }));
    }
    Ok(confirmation(visit, form, (preview.units.len() as u64, preview.total), effects))
}

fn back_link(visit: &Visit, form: &Params) -> Markup {
    let back = visit.link(&visit.path, &form.keeping(|name| name != "selected"));
    html! { a href=(back) { (visit.say("Go back", "Revenir")) } }
}

/// The page that shows the effect on the first units, and sends the form again to confirm it.
pub(super) fn confirmation(
    visit: &Visit,
    form: &Params,
    (shown, total): (u64, u64),
    effects: Markup,
) -> Response {
    let (units, first) = (visit.units(total), visit.number(shown));
    let heading = match shown < total {
        true => visit.say(
            format!("The first {first} of {units}"),
            format!("Les {first} premières de {units}"),
        ),
        false => units.clone(),
    };
    let page =
        Page::new(visit, Section::Search, visit.say("What will change", "Ce qui va changer"));
    page.lead(visit.say(
        "Nothing has changed yet. It can be undone afterwards.",
        "Rien n'a encore changé. Vous pourrez l'annuler ensuite.",
    ))
    .show(html! {
        form.actions method="post" action=(visit.action(&visit.path)) {
            (hidden(&form.with(CONFIRMED, true)))
            button.primary { (visit.say("Apply to ", "Appliquer à ")) (units) }
            (back_link(visit, form))
        }
        (card(&heading, effects))
    })
}

pub(super) fn undo_form(visit: &Visit, path: &str) -> Markup {
    html! { form method="post" action=(visit.action(path)) { button { (visit.say("Undo", "Annuler cette modification")) } } }
}

/// What an update's own page shows: its counts, and the way back.
pub(super) async fn results(visit: &Visit, logbook: &Logbook) -> Markup {
    let Some(counts) =
        logbook.closing.as_ref().and_then(|end| end.detail.get("units")?.as_object())
    else {
        return html! {};
    };
    let id = logbook.origin.id.as_str();
    let is_undone = operations::has_sequel(visit, "operationId", id).await;
    html! {
        dl.totals {
            @for (status, count) in counts {
                div { dt { (terms::code(visit, status)) } dd { (visit.number(count.as_u64().unwrap_or(0))) } }
            }
        }
        @if is_undone { (notice(visit.say("This has been undone.", "Cette modification a été annulée."))) }
        @else if counts.contains_key("UPDATED") && visit.may_describe("units:update:revert") {
            (undo_form(visit, &format!("/changes/undo/{}", segment(id))))
        }
    }
}

/// Refused if a unit has been changed again since.
pub(super) async fn undo(visit: Visit, Path(id): Path<String>) -> Result {
    let changed = json!({"$query": [{"$eq": {"#operations": id}}]});
    visit
        .start(
            &format!("{ACCESS}/revert/units"),
            &json!({"operationId": id, "dslRequest": changed}),
        )
        .await
}
