//! A unit's description, drawn from its scheme, and edited in place.

use axum::extract::Path;
use axum::http::{Method, header};
use axum::response::{IntoResponse, Response};
use chartrier_finding::Finding;
use chartrier_profile::field::Field;
use maud::{Markup, html};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{Sheet, draft, form, objects, route};
use crate::failure::Result;
use crate::guard::open_to_store;
use crate::json::{Read, changes, plain};
use crate::pages::tree;
use crate::params::{Params, segment};
use crate::rest::{JSON, OWN};
use crate::view::{Icon, card, facts, findings, notice, terms};
use crate::visit::Visit;

#[derive(Deserialize)]
struct Description {
    scheme: Value,
    fields: Vec<Field>,
    values: Value,
    rows: Vec<Value>,
}

/// What was typed and refused, to be shown again.
#[derive(Default)]
struct Refused {
    typed: Map<String, Value>,
    faults: Vec<Finding>,
}

pub(in crate::pages) async fn show(visit: Visit, Path(id): Path<String>) -> Result {
    page(&Sheet::open(&visit, &id).await?, &Refused::default()).await
}

pub(in crate::pages) async fn save(visit: Visit, Path(id): Path<String>, form: Params) -> Result {
    let sheet = Sheet::open(&visit, &id).await?;
    let typed = draft::read(&form)?;
    let (actions, path) = (changes(&sheet.unit, &typed), format!("/units/{}", segment(&id)));
    if actions.is_empty() {
        return Ok(visit.redirect(&path));
    }
    let request = visit.request(Method::PUT, &route(&id)).header(header::CONTENT_TYPE, JSON);
    let request = request.header(header::IF_MATCH, format!("\"{}\"", form.get("version")));
    match visit.call(request, json!({"$action": actions}).to_string()).await {
        Ok(_) => Ok(visit.redirect(&format!("{path}?saved=1"))),
        Err(failure) => {
            let page = page(&sheet, &Refused { typed, faults: failure.findings() }).await?;
            Ok((failure.status(), page).into_response())
        }
    }
}

async fn page(sheet: &Sheet<'_>, refused: &Refused) -> Result<Response> {
    let visit = sheet.visit;
    let path = format!("{OWN}/units/{}/description", segment(sheet.id()));
    let (description, place, glimpse, may_write) = tokio::join!(
        visit.get::<Description>(&path),
        place(sheet),
        objects::glimpse(sheet),
        visit.may_write()
    );
    let description = description?;
    let body = html! {
        @if visit.query.given("saved").is_some() {
            (notice(visit.say("Your changes are saved, and written in the life cycle.", "Vos modifications sont enregistrées, et inscrites au cycle de vie.")))
        }
        div.beside {
            div { (fields(sheet, &description, refused, may_write)) (in_the_archive(sheet, &description)) }
            div { (glimpse) (place?) }
        }
    };
    Ok(open_to_store(visit, sheet.show("", body)).await)
}

/// The field at the top of the description that a fault is about.
fn faulty_field(fault: &Finding) -> &str {
    let path = fault.place.field.as_deref().unwrap_or_default().trim_start_matches('/');
    path.split(['.', '/', '[']).next().unwrap_or_default()
}

fn fields(sheet: &Sheet, description: &Description, refused: &Refused, may_write: bool) -> Markup {
    let visit = sheet.visit;
    let fields = form::with_undeclared(&description.fields, &description.values);
    let row = |field: &Field| description.rows.iter().find(|row| row.text("path") == field.name);
    let faults = |name: &str| -> Vec<Finding> {
        refused.faults.iter().filter(|fault| faulty_field(fault) == name).cloned().collect()
    };
    let is_open =
        |field: &Field| refused.typed.contains_key(&field.name) || !faults(&field.name).is_empty();
    let is_absent = |field: &Field| {
        row(field).is_none() && description.values[&field.name].is_null() && !is_open(field)
    };
    let is_editable = |field: &Field| may_write && !field.read_only;
    let is_field = |name: &str| fields.iter().any(|field| field.name == name);
    let unplaced: Vec<Finding> =
        refused.faults.iter().filter(|fault| !is_field(faulty_field(fault))).cloned().collect();
    html! {
        form #description.card method="post" action=(visit.action(&format!("/units/{}", segment(sheet.id())))) {
            h2 { (visit.say("Description", "Description")) }
            (findings(visit, &unplaced))
            input type="hidden" name="version" value=(plain(&sheet.unit["#version"]));
            dl.facts.editable {
                @for field in fields.iter().filter(|field| is_editable(field) || !is_absent(field)) {
                    div data-field=(field.name) hidden[is_absent(field)] {
                        dt title=[Some(&field.description).filter(|text| !text.is_empty())] { (form::label(visit, field)) }
                        dd {
                            div.shown hidden[is_open(field) && is_editable(field)] {
                                div { (row(field).map_or_else(|| crate::view::value(visit, &description.values[&field.name]), |row| shown(visit, row))) }
                                @if is_editable(field) {
                                    button.quiet type="button" data-edit aria-label={ (visit.say("Edit ", "Modifier ")) (field.label) } { (Icon::Pencil) }
                                }
                            }
                            @if is_editable(field) {
                                fieldset hidden[!is_open(field)] disabled[!is_open(field)] {
                                    (form::controls(visit, field, refused.typed.get(&field.name).unwrap_or(&description.values[&field.name])))
                                    @if !field.description.is_empty() { p.hint { (field.description) } }
                                }
                            }
                            (findings(visit, &faults(&field.name)))
                        }
                    }
                }
                @for row in description.rows.iter().filter(|row| !is_field(row.text("path"))) {
                    div { dt { (row.text("label")) } dd { (shown(visit, row)) } }
                }
            }
            @if may_write {
                div.save-bar {
                    select #new-field aria-label=(visit.say("Field to add", "Champ à ajouter")) {
                        @for field in fields.iter().filter(|field| is_editable(field) && is_absent(field)) {
                            option value=(field.name) { (field.label) }
                        }
                    }
                    button #add-field type="button" { (Icon::Plus) (visit.say("Add the field", "Ajouter le champ")) }
                    a href=(sheet.url("")) data-cancel { (visit.say("Cancel", "Annuler")) }
                    button.primary { (visit.say("Save", "Valider")) }
                }
            }
        }
    }
}

fn shown(visit: &Visit, row: &Value) -> Markup {
    html! {
        ul.values {
            @for text in row.texts("values") {
                li { (if row.text("path") == "DescriptionLevel" { terms::code(visit, text) } else { text }) }
            }
            @for group in row.list("groups") {
                li { (facts(crate::json::items(group).iter().map(|row| (row.text("label"), shown(visit, row))))) }
            }
        }
    }
}

fn in_the_archive(sheet: &Sheet, description: &Description) -> Markup {
    let (visit, unit) = (sheet.visit, &sheet.unit);
    let link = |collection, id: &str| html! { @if !id.is_empty() { a href=(visit.item(collection, id)) { (id) } } };
    let agencies = html! {
        @if !unit.list("#originating_agencies").is_empty() {
            ul.values { @for agency in unit.texts("#originating_agencies") { li { (link("/referentials/agencies", agency)) } } }
        }
    };
    let rows = [
        (terms::field(visit, "#id"), html! { code { (sheet.id()) } }),
        (visit.say("Ingest", "Entrée"), link("/operations", unit.text("#opi"))),
        (terms::field(visit, "OriginatingAgencies"), agencies),
        (
            terms::field(visit, "ArchiveUnitProfile"),
            link("/referentials/archiveunitprofiles", unit.text("ArchiveUnitProfile")),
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
        li { div.node { strong aria-current="true" { (super::title(visit, &sheet.unit)) } } @if has_children { ul { (below) } } }
    };
    let nested = path.iter().rfold(own, |inner, (id, _)| {
        html! { li { div.node { (Icon::Folder) (sheet.ancestors.link(visit, id)) } ul { (inner) } } }
    });
    Ok(card(
        visit.say("Place in the holdings", "Place dans les fonds"),
        html! {
            ul.tree { (nested) }
            @for id in others { p { (visit.say("Also under ", "Également sous ")) (sheet.ancestors.link(visit, id)) } }
            @if has_children { p { a href=(within) { (visit.say("Search within this unit", "Rechercher dans cette unité")) } } }
        },
    ))
}
