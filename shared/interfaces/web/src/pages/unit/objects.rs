//! A unit's objects: their technical metadata and their download.

use axum::extract::{Path, Request};
use axum::http::{Method, header};
use axum::response::Response;
use futures_util::future::join_all;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::preview::{preview_among, thumbnail};
use super::{Sheet, route};
use crate::download::attachment;
use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::params::{Params, segment};
use crate::rest::{ACCESS, OCTETS};
use crate::view::{Icon, card, empty, facts, terms};
use crate::visit::Visit;

/// The previews of one page. Any further object is offered for download.
const PREVIEWS: usize = 8;

async fn versions(visit: &Visit, unit: &str) -> Result<Vec<Value>> {
    let group = visit.one(&format!("{}/objects", route(unit))).await?;
    Ok(group.list("#qualifiers").iter().flat_map(|usage| usage.list("versions")).cloned().collect())
}

pub(in crate::pages) fn file_name(object: &Value) -> &str {
    let from_path = object.text("Uri").rsplit('/').next().unwrap_or_default();
    let names = [
        object["FileInfo"].text("Filename"),
        from_path,
        object.text("PhysicalId"),
        object.text("#id"),
    ];
    names.into_iter().find(|name| !name.is_empty()).unwrap_or_default()
}

pub(super) fn is_file(object: &Value) -> bool {
    object["Size"].is_number()
}

pub(super) fn url(sheet: &Sheet, object: &Value) -> String {
    sheet.url(&format!("/objects/{}", segment(object.text("DataObjectVersion"))))
}

/// The objects in brief, beside the description.
pub(super) async fn summary(sheet: &Sheet<'_>) -> Markup {
    let visit = sheet.visit;
    if sheet.unit["#object"].is_null() {
        return html! {};
    }
    let objects = versions(visit, sheet.id()).await.unwrap_or_default();
    card(
        visit.say("Objects", "Objets"),
        html! {
            (thumbnail(sheet, &objects))
            ul.values {
                @for object in &objects {
                    li {
                        (Icon::File) " " a href=(super::neighbours::carried(visit).after(&sheet.url("/objects"))) { (file_name(object)) }
                        @if is_file(object) { " " span.hint { (visit.size(object.number("Size"))) } }
                    }
                }
            }
        },
    )
}

pub(super) async fn all(sheet: &Sheet<'_>) -> Result<Markup> {
    let visit = sheet.visit;
    let objects = match sheet.unit["#object"].is_null() {
        true => Vec::new(),
        false => versions(visit, sheet.id()).await?,
    };
    let previews = join_all(
        objects.iter().take(PREVIEWS).map(|object| preview_among(sheet, object, &objects)),
    )
    .await;
    let may_delete = visit.may_manage("objects:deleteGotVersions");
    Ok(html! {
        @if objects.is_empty() {
            (empty(
                Icon::File,
                visit.say("No object", "Aucun objet"),
                visit.say(
                    "This unit has no file or physical object that your contract shows.",
                    "Cette unité n'a ni fichier ni objet physique que votre contrat montre.",
                ),
            ))
        }
        @for (position, object) in objects.iter().enumerate() {
            section.card.object id=(object.text("DataObjectVersion")) {
                div.heading {
                    h2 { (file_name(object)) }
                    @if is_file(object) && visit.may("units:id:objects:read:binary") {
                        a.button href=(url(sheet, object)) {
                            (Icon::Download) (visit.say("Download", "Télécharger"))
                        }
                    }
                }
                div.beside {
                    div { @if let Some(preview) = previews.get(position) { (preview) } }
                    div {
                        (metadata(visit, object))
                        @if is_file(object) && visit.may("units:id:objects:read:binary") {
                            p { a href={ (url(sheet, object)) "/attestation" } { (visit.say("Attestation of integrity", "Attestation d'intégrité")) } }
                        }
                        @if may_delete && is_superseded(object, &objects) { (deletion(sheet, object)) }
                    }
                }
            }
        }
    })
}

fn version_name(visit: &Visit, version: &str) -> String {
    let (usage, rank) = version.split_once('_').unwrap_or((version, "1"));
    format!("{}, version {rank}", terms::code(visit, usage))
}

/// Whether its usage has a later version, and it is not an original.
fn is_superseded(object: &Value, all: &[Value]) -> bool {
    let usage =
        |object: &Value| object.text("DataObjectVersion").split('_').next().map(str::to_owned);
    let latest = all.iter().rfind(|other| usage(other) == usage(object));
    latest != Some(object) && !object.text("DataObjectVersion").ends_with("Master_1")
}

fn deletion(sheet: &Sheet, object: &Value) -> Markup {
    let visit = sheet.visit;
    html! {
        details {
            summary { (visit.say("Delete this version…", "Supprimer cette version…")) }
            form method="post" action=(visit.action(&format!("/units/{}/version-deletions", segment(sheet.id())))) {
                button.danger name="version" value=(object.text("DataObjectVersion")) {
                    (visit.say("Delete it for good", "La supprimer définitivement"))
                }
            }
        }
    }
}

pub(in crate::pages) async fn delete_version(
    visit: Visit,
    Path(unit): Path<String>,
    form: Params,
) -> Result {
    let (usage, rank) = form.get("version").split_once('_').unwrap_or_default();
    let body = json!({
        "DslQuery": {"$query": [{"$eq": {"#id": unit}}]}, "UsageName": usage, "SpecificVersions": Vec::from_iter(rank.parse::<u32>()),
    });
    visit.start(&format!("{ACCESS}/deleteGotVersions"), &body).await
}

fn metadata(visit: &Visit, object: &Value) -> Markup {
    let (format, puid) =
        (&object["FormatIdentification"], object["FormatIdentification"].text("FormatId"));
    let mut rows = vec![
        (
            visit.say("Usage", "Usage"),
            html! { (version_name(visit, object.text("DataObjectVersion"))) },
        ),
        (
            visit.say("Size", "Taille"),
            html! { @if is_file(object) { (visit.size(object.number("Size"))) } },
        ),
        (
            "Format",
            html! {
                @if puid == "unknown" { (terms::code(visit, puid)) } @else { (format.text("FormatLitteral")) }
                @if !["", "unknown"].contains(&puid) { " " (visit.record_link("formats", puid, puid)) }
            },
        ),
        ("MIME", html! { (format.text("MimeType")) }),
        (
            object.text("Algorithm"),
            html! { @if is_file(object) { code { (object.text("MessageDigest")) } } },
        ),
    ];
    let source = object["#source"].as_str().map(|source| html! { (version_name(visit, source)) });
    rows.push((terms::field(visit, "source"), source.unwrap_or_default()));
    rows.push((
        terms::field(visit, "#validity"),
        html! { (terms::code(visit, object.text("#validity"))) },
    ));
    let told = [
        "#source",
        "#validity",
        "DataObjectVersion",
        "DataObjectGroupId",
        "Size",
        "FormatIdentification",
        "Algorithm",
        "MessageDigest",
        "#opi",
    ];
    let others = object
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(key, _)| !told.contains(&key.as_str()) && (visit.shows_ids || *key != "#id"));
    rows.extend(
        others.map(|(key, member)| {
            (terms::field(visit, key), crate::view::member(visit, key, member))
        }),
    );
    facts(rows)
}

pub(super) async fn fetch(
    visit: &Visit,
    unit: &str,
    object: &Value,
    range: Option<&str>,
) -> Result<Response> {
    let (usage, rank) = object.text("DataObjectVersion").split_once('_').unwrap_or_default();
    let request = visit.request(Method::GET, &format!("{}/objects", route(unit)));
    let request = request
        .header(header::ACCEPT, OCTETS)
        .header("x-qualifier", usage)
        .header("x-version", rank);
    visit
        .call(
            range.into_iter().fold(request, |request, range| request.header(header::RANGE, range)),
            (),
        )
        .await
}

pub(super) async fn named(visit: &Visit, unit: &str, version: &str) -> Result<Value> {
    let mut objects = versions(visit, unit).await?.into_iter();
    objects
        .find(|object| object.text("DataObjectVersion") == version)
        .ok_or_else(Failure::not_found)
}

pub(in crate::pages) async fn download(
    visit: Visit,
    Path((unit, version)): Path<(String, String)>,
    request: Request,
) -> Result {
    let range = request
        .headers()
        .get(header::RANGE)
        .and_then(|range| range.to_str().ok())
        .map(String::from);
    let object = named(&visit, &unit, &version).await?;
    Ok(attachment(fetch(&visit, &unit, &object, range.as_deref()).await?, file_name(&object)))
}
