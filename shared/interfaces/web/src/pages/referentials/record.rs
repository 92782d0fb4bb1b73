//! One record of a referential.

use axum::extract::{Path, Request};
use axum::http::Method;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::catalogue::Referential;
use super::{cell, heading, route};
use crate::download::attachment;
use crate::failure::Result;
use crate::json::Read;
use crate::pages::search::Producers;
use crate::pages::unit::Titles;
use crate::params::{Params, segment};
use crate::rest::{ADMIN, OWN};
use crate::view::{Icon, Page, Section, card, facts, fragment, notice};
use crate::visit::Visit;

const PRONOM: &str = "https://www.nationalarchives.gov.uk/PRONOM/";

const UNIT_FIELDS: [&str; 4] = ["RootUnits", "ExcludedRootUnits", "LinkParentId", "CheckParentId"];

pub(super) async fn read(visit: &Visit, referential: &Referential, id: &str) -> Result<Value> {
    let query = json!({"$query": {"$eq": {referential.key(): id}}});
    visit.find(&route(referential), query).await?.first()
}

/// A page under the list of a referential.
pub(super) fn page<'a>(visit: &'a Visit, referential: &Referential, title: &'a str) -> Page<'a> {
    Page::new(visit, Section::Referentials, title).trail(&[
        (visit.url("/referentials"), visit.say("Referentials", "Référentiels")),
        (visit.url(&referential.path()), visit.words(referential.title)),
    ])
}

pub(in crate::pages) async fn show(
    visit: Visit,
    Path((name, id)): Path<(String, String)>,
) -> Result {
    let (visit, referential) = (&visit, Referential::named(&name)?);
    let record = read(visit, referential, &id).await?;
    let producers = Producers::named(visit, &record.texts("OriginatingAgencies")).await;
    let titles = Titles::of(
        visit,
        &Vec::from_iter(UNIT_FIELDS.iter().flat_map(|field| record.texts(field))),
    )
    .await;
    // A profile's path is its place in the store.
    let is_shown = |field: &str| {
        !field.starts_with('#') && (visit.shows_ids || (&*name, field) != ("profiles", "Path"))
    };
    let members = record.as_object().into_iter().flatten();
    let rows = members.filter(|(field, _)| is_shown(field)).map(|(field, member)| {
        let shown = match (field.as_str(), serde_json::from_str::<Value>(record.text(field))) {
            ("ControlSchema", Ok(schema)) => {
                html! { pre.preview tabindex="0" { (format!("{schema:#}")) } }
            }
            (field, _) if field == referential.key() => super::identifier(referential, &record),
("OriginatingAgencies", _) => html! { @for id in record.texts(field) { p { (visit.record_link("agencies", id, producers.name(id))) } } },
            (field, _) if UNIT_FIELDS.contains(&field) => html! { @for id in record.texts(field) { p { (titles.link(visit, id)) } } },
            _ => cell(visit, field, member),
        };
        (
            heading(visit, referential, field),
            if shown.0.is_empty() {
                html! { "–" }
            } else {
                shown
            },
        )
    });
    let title = Some(super::record_name(visit, referential, &record))
        .filter(|title| !title.is_empty())
        .unwrap_or(&id);
    let edit_route = if referential.is_table() {
        format!("{OWN}/referentials/{name}/records")
    } else {
        format!("{}/id", route(referential))
    };
    let search = |criterion| visit.link("/search", &Params::default().with(criterion, &id));
    let actions = html! {
        @if referential.form.is_some() && visit.may_call(&Method::PUT, &edit_route) {
            a.button href=(visit.link(&format!("/forms/{name}"), &Params::default().with("id", &id))) {
                (Icon::Pencil) (visit.say("Edit", "Modifier"))
            }
        }
        @if name == "agencies" && visit.may("units:read") {
            a.button href=(search("agency")) { (visit.say("See its units", "Voir ses unités")) }
        }
        @if name == "rules" && visit.may("units:read") {
            a.button href=(search("rule-id")) { (visit.say("See its units", "Voir ses unités")) }
        }
        @if name == "formats" && is_in_pronom(&id) {
            a.button href={ (PRONOM) (id) } target="_blank" rel="noreferrer" {
                (visit.say("See it in PRONOM", "Voir la fiche PRONOM"))
            }
        }
    };
    Ok(page(visit, referential, title).actions(actions).show(html! {
        @if visit.query.given("saved").is_some() {
            (notice(visit.say("Your changes are saved.", "Vos modifications sont enregistrées.")))
        }
        div.card { (facts(rows)) }
        @if name == "formats" && visit.may_call(&Method::DELETE, &format!("{OWN}/referentials/formats/id")) { (deletion(visit, &id)) }
        @if name == "profiles" { (grammar(visit, &record)) }
    }))
}

fn is_in_pronom(puid: &str) -> bool {
    puid.trim_start_matches("x-")
        .strip_prefix("fmt/")
        .is_some_and(|number| number.parse::<u32>().is_ok())
}

fn deletion(visit: &Visit, puid: &str) -> Markup {
    html! {
        details {
            summary { (visit.say("Delete this format…", "Supprimer ce format…")) }
            form.card.stack method="post" action=(visit.action("/format-deletions")) {
                p {
                    (visit.say(
                        "Only a format that no object and no contract uses can be deleted.",
                        "Seul un format qu'aucun objet ni aucun contrat n'utilise peut être supprimé.",
                    ))
                }
                p { button.danger name="puid" value=(puid) { (visit.say("Delete ", "Supprimer ")) (puid) } }
            }
        }
    }
}

pub(in crate::pages) async fn delete_format(visit: Visit, form: Params) -> Result {
    let path = format!("{OWN}/referentials/formats/{}", segment(form.get("puid")));
    visit.call(visit.request(Method::DELETE, &path), ()).await?;
    Ok(visit.redirect("/referentials/formats?deleted=1"))
}

fn grammar(visit: &Visit, profile: &Value) -> Markup {
    let path = format!("/grammars/{}", segment(profile.text("Identifier")));
    card(
        visit.say("Its grammar", "Sa grammaire"),
        html! {
            @if !profile.text("Path").is_empty() {
                p {
                    a.button href=(visit.url(&path)) {
                        (Icon::Download) (visit.say("Download", "Télécharger"))
                    }
                }
            }
            @if visit.may("profiles:id:update:json") {
                (super::import::file_form(visit, &path, ".rng,.xsd,.xml", visit.say("Attach this file", "Joindre ce fichier")))
            }
        },
    )
}

pub(in crate::pages) async fn download_grammar(visit: Visit, Path(id): Path<String>) -> Result {
    let format =
        read(&visit, Referential::named("profiles")?, &id).await?.text("Format").to_lowercase();
    let file = visit.octets(&format!("{ADMIN}/profiles/{}", segment(&id))).await?;
    Ok(attachment(file, &format!("{id}.{format}")))
}

pub(in crate::pages) async fn attach_grammar(
    visit: Visit,
    Path(id): Path<String>,
    request: Request,
) -> Result {
    visit.relay(Method::PUT, &format!("{ADMIN}/profiles/{}", segment(&id)), request).await?;
    Ok(fragment(notice(visit.say("The file is attached.", "Le fichier est joint."))))
}
