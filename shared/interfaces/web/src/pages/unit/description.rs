//! A unit's description, drawn from its scheme, and edited in place.

use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use maud::{Markup, html};

use super::fields::{Description, Form, Refused};
use super::{Sheet, draft, objects};
use crate::failure::{Failure, Result};
use crate::guard::open_to_store;
use crate::json::{Read, changes};
use crate::pages::tree;
use crate::params::{Params, segment};
use crate::view::{Icon, card, facts, fragment, notice, terms};
use crate::visit::Visit;

pub(in crate::pages) async fn show(visit: Visit, Path(id): Path<String>) -> Result {
    page(&Sheet::open(&visit, &id).await?, Refused::default()).await
}

/// The row of a field that the unit does not have yet, for the script to add to the form.
pub(in crate::pages) async fn new_field(visit: Visit, Path(id): Path<String>) -> Result {
    let description = Description::read(&visit, &id).await?;
    let form = Form { visit: &visit, description, refused: Refused::default(), may_write: true };
    let field = form.description.fields.iter().find(|field| field.name == visit.query.get("name"));
    Ok(fragment(form.row(field.ok_or_else(Failure::not_found)?)))
}

pub(in crate::pages) async fn save(visit: Visit, Path(id): Path<String>, form: Params) -> Result {
    let sheet = Sheet::open(&visit, &id).await?;
    let typed = draft::read(&form)?;
    let (actions, path) = (changes(&sheet.unit, &typed), format!("/units/{}", segment(&id)));
    if actions.is_empty() {
        return Ok(visit.redirect(&path));
    }
    let Err(failure) = sheet.update(form.get("version"), actions).await else {
        return Ok(visit.redirect(&format!("{path}?saved=1")));
    };
    let is_outdated = failure.status() == StatusCode::CONFLICT;
    let page = page(&sheet, Refused { typed, faults: failure.findings(), is_outdated }).await?;
    Ok((failure.status(), page).into_response())
}

async fn page(sheet: &Sheet<'_>, refused: Refused) -> Result {
    let visit = sheet.visit;
    let (description, place, objects_summary) =
        tokio::join!(Description::read(visit, sheet.id()), place(sheet), objects::summary(sheet));
    let may_write = visit.may_describe("units:id:update");
    let form = Form { visit, description: description?, refused, may_write };
    let body = html! {
        @if visit.query.given("saved").is_some() {
            (notice(visit.say(
                "Your changes are saved, and written in the life cycle.",
                "Vos modifications sont enregistrées, et inscrites au cycle de vie.",
            )))
        }
        div.beside {
            div { (form.show(sheet)) (in_the_archive(sheet, &form.description)) }
            div { (objects_summary) (place?) }
        }
    };
    Ok(open_to_store(visit, sheet.show("", body)).await)
}

fn in_the_archive(sheet: &Sheet, description: &Description) -> Markup {
    let (visit, unit) = (sheet.visit, &sheet.unit);
    let link = |referential, id: &str| html! { @if !id.is_empty() { (visit.record_link(referential, id, id)) } };
    let agencies = html! {
        @if !unit.list("#originating_agencies").is_empty() {
            ul.values {
                @for agency in unit.texts("#originating_agencies") {
                    li { (visit.record_link("agencies", agency, sheet.producers.name(agency))) }
                }
            }
        }
    };
    let rows = [
        (terms::field(visit, "#id"), html! { @if visit.shows_ids { code { (sheet.id()) } } }),
        (
            visit.say("Ingest", "Entrée"),
            visit.operation_link(
                unit.text("#opi"),
                visit.day_of(unit.text("#approximate_creation_date")),
            ),
        ),
        (terms::field(visit, "OriginatingAgencies"), agencies),
        (
            terms::field(visit, "ArchiveUnitProfile"),
            link("archiveunitprofiles", unit.text("ArchiveUnitProfile")),
        ),
        (terms::field(visit, "DescriptionScheme"), html! { (description.scheme.text("label")) }),
        (terms::field(visit, "SedaVersion"), html! { (unit.text("#sedaVersion")) }),
        (terms::field(visit, "LastUpdate"), visit.instant(unit.text("#approximate_update_date"))),
    ];
    card(visit.say("In the archive", "Dans l'archive"), facts(rows))
}

async fn place(sheet: &Sheet<'_>) -> Result<Markup> {
    let visit = sheet.visit;
    let below = tree::branch(visit, Some(sheet.id()), 0).await?;
    let path = sheet.ancestors.path_to(&sheet.unit);
    let is_other = |id: &&str| {
        path.last().is_none_or(|parent| parent.0 != *id) && sheet.ancestors.get(id).is_some()
    };
    let others: Vec<&str> = sheet.unit.texts("#unitups").into_iter().filter(is_other).collect();
    let within = visit.link("/search", &Params::default().with("within", sheet.id()));
    let has_children = !below.0.is_empty();
    let own = html! {
        li {
            div.node { strong aria-current="true" { (super::title(visit, &sheet.unit)) } }
            @if has_children { ul { (below) } }
        }
    };
    let nested = path.iter().rfold(own, |inner, (id, _)| {
        html! { li { div.node { (Icon::Folder) (sheet.ancestors.link(visit, id)) } ul { (inner) } } }
    });
    Ok(card(
        visit.say("Place in the holdings", "Place dans les fonds"),
        html! {
            ul.tree { (nested) }
            @for id in others {
                p { (visit.say("Also under ", "Également sous ")) (sheet.ancestors.link(visit, id)) }
            }
            @if has_children {
                p {
                    a href=(within) {
                        (visit.say("Search within this unit", "Rechercher dans cette unité"))
                    }
                }
            }
        },
    ))
}
