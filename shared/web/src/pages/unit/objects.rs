//! A unit's objects: their technical metadata, their download and their preview.

use axum::extract::{Path, Request};
use axum::http::{Method, header};
use axum::response::Response;
use futures_util::StreamExt;
use maud::{Markup, html};
use serde_json::Value;

use super::{Sheet, route};
use crate::download::{attachment, inline};
use crate::failure::{Failure, Result};
use crate::guard::store_origin;
use crate::json::Read;
use crate::params::segment;
use crate::rest::OCTETS;
use crate::view::{Icon, card, empty, facts, terms, value};
use crate::visit::Visit;

const IMAGES: [&str; 7] = [
    "image/png",
    "image/jpeg",
    "image/gif",
    "image/webp",
    "image/avif",
    "image/bmp",
    "image/svg+xml",
];
const PDF: &str = "application/pdf";
const TEXT_BYTES: usize = 64 << 10;
/// A heavier image is not loaded unasked beside the description. A heavier PDF cannot be shown from a
/// store that has its own address, which only gives attachments.
const LIGHT_BYTES: u64 = 4 << 20;
/// The previews of one page. Any further object is offered for download.
const PREVIEWS: usize = 8;

async fn versions(visit: &Visit, unit: &str) -> Result<Vec<Value>> {
    let group = visit.one(&format!("{}/objects", route(unit))).await?;
    Ok(group.list("#qualifiers").iter().flat_map(|usage| usage.list("versions")).cloned().collect())
}

fn media_type(object: &Value) -> &str {
    let types = object["FormatIdentification"].text("MimeType");
    types.split([',', ';']).next().unwrap_or_default().trim()
}

fn file_name(object: &Value) -> &str {
    let from_path = object.text("Uri").rsplit('/').next().unwrap_or_default();
    let names = [
        object["FileInfo"].text("Filename"),
        from_path,
        object.text("PhysicalId"),
        object.text("#id"),
    ];
    names.into_iter().find(|name| !name.is_empty()).unwrap_or_default()
}

fn is_file(object: &Value) -> bool {
    object["Size"].is_number()
}

fn url(sheet: &Sheet, object: &Value) -> String {
    sheet.url(&format!("/objects/{}", segment(object.text("DataObjectVersion"))))
}

/// The objects in brief, beside the description.
pub(super) async fn glimpse(sheet: &Sheet<'_>) -> Markup {
    let visit = sheet.visit;
    if sheet.unit["#object"].is_null() {
        return html! {};
    }
    let objects = versions(visit, sheet.id()).await.unwrap_or_default();
    let images = objects.iter().filter(|object| IMAGES.contains(&media_type(object)));
    let lightest = images
        .min_by_key(|image| image.number("Size"))
        .filter(|image| image.number("Size") <= LIGHT_BYTES);
    card(
        visit.say("Objects", "Objets"),
        html! {
            @if let Some(image) = lightest { img.preview src={ (url(sheet, image)) "/preview" } alt=(file_name(image)); }
            ul.values {
                @for object in &objects {
                    li {
                        (Icon::File) " " a href=(sheet.url("/objects")) { (file_name(object)) }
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
    let mut previews = Vec::new();
    for object in objects.iter().take(PREVIEWS) {
        previews.push(preview_of(sheet, object).await);
    }
    Ok(html! {
        @if objects.is_empty() {
            (empty(
                Icon::File,
                visit.say("No object", "Aucun objet"),
                visit.say("This unit has no file or physical object that your contract shows.", "Cette unité n'a ni fichier ni objet physique que votre contrat montre."),
            ))
        }
        @for (position, object) in objects.iter().enumerate() {
            section.card.object {
                div.heading {
                    h2 { (file_name(object)) }
                    @if is_file(object) { a.button href=(url(sheet, object)) { (Icon::Download) (visit.say("Download", "Télécharger")) } }
                }
                div.beside { div { @if let Some(preview) = previews.get(position) { (preview) } } (metadata(visit, object)) }
            }
        }
    })
}

fn metadata(visit: &Visit, object: &Value) -> Markup {
    let version = object.text("DataObjectVersion");
    let (usage, rank) = version.split_once('_').unwrap_or((version, "1"));
    let (format, puid) =
        (&object["FormatIdentification"], object["FormatIdentification"].text("FormatId"));
    let mut rows = vec![
        (visit.say("Usage", "Usage"), html! { (terms::code(visit, usage)) ", version " (rank) }),
        (
            visit.say("Size", "Taille"),
            html! { @if is_file(object) { (visit.size(object.number("Size"))) } },
        ),
        (
            "Format",
            html! {
                (format.text("FormatLitteral"))
                @if !puid.is_empty() { " " a href=(visit.item("/referentials/formats", puid)) { (puid) } }
            },
        ),
        ("MIME", html! { (format.text("MimeType")) }),
        (
            object.text("Algorithm"),
            html! { @if is_file(object) { code { (object.text("MessageDigest")) } } },
        ),
    ];
    let told = [
        "DataObjectVersion",
        "DataObjectGroupId",
        "Size",
        "FormatIdentification",
        "Algorithm",
        "MessageDigest",
        "#opi",
    ];
    let others =
        object.as_object().into_iter().flatten().filter(|(key, _)| !told.contains(&key.as_str()));
    rows.extend(others.map(|(key, member)| (terms::field(visit, key), value(visit, member))));
    facts(rows)
}

async fn preview_of(sheet: &Sheet<'_>, object: &Value) -> Markup {
    let (visit, name, kind) = (sheet.visit, file_name(object), media_type(object));
    let source = url(sheet, object) + "/preview";
    if IMAGES.contains(&kind) {
        return html! { img.preview src=(source) alt=(name) loading="lazy"; };
    }
    if kind == PDF && (object.number("Size") <= LIGHT_BYTES || store_origin(visit).await.is_none())
    {
        return html! { iframe.preview src={ (source) "#navpanes=0&view=FitH" } title=(name) loading="lazy" {} };
    }
    let may_be_text = kind.is_empty()
        || kind.starts_with("text/")
        || kind.ends_with("xml")
        || kind.ends_with("json")
        || kind == "message/rfc822";
    if is_file(object)
        && may_be_text
        && let Some(text) = first_text(sheet, object).await
    {
        return html! {
            pre.preview tabindex="0" { (text) }
            @if object.number("Size") > TEXT_BYTES as u64 {
                p.hint { (visit.say("This is only the start of the file.", "Ceci n'est que le début du fichier.")) }
            }
        };
    }
    match is_file(object) {
        true => empty(
            Icon::File,
            visit.say("No preview", "Pas d'aperçu"),
            visit.say("Download the file to open it.", "Téléchargez le fichier pour l'ouvrir."),
        ),
        false => empty(
            Icon::Folder,
            visit.say("Physical object", "Objet physique"),
            visit.say("It is kept in the stacks.", "Il est conservé en magasin."),
        ),
    }
}

/// The start of a file, if it is text: UTF-8, UTF-16 with its mark, or else Windows' Western code page.
async fn first_text(sheet: &Sheet<'_>, object: &Value) -> Option<String> {
    let range = format!("bytes=0-{}", TEXT_BYTES - 1);
    let range = Some(range.as_str()).filter(|_| object.number("Size") > TEXT_BYTES as u64);
    let response = fetch(sheet.visit, sheet.id(), object, range).await.ok()?;
    let mut chunks =
        response.status().is_success().then(|| response.into_body().into_data_stream())?;
    let mut bytes = Vec::new();
    while bytes.len() < TEXT_BYTES
        && let Some(chunk) = chunks.next().await
    {
        bytes.extend(chunk.ok()?);
    }
    bytes.truncate(TEXT_BYTES);
    let is_cut = bytes.len() == TEXT_BYTES;
    let is_utf8 =
        str::from_utf8(&bytes).map_or_else(|error| is_cut && error.error_len().is_none(), |_| true);
    let (text, ..) =
        if is_utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 }.decode(&bytes);
    (!text.contains('\0')).then(|| text.into_owned())
}

async fn fetch(visit: &Visit, unit: &str, object: &Value, range: Option<&str>) -> Result<Response> {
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

async fn named(visit: &Visit, unit: &str, version: &str) -> Result<Value> {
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

pub(in crate::pages) async fn preview(
    visit: Visit,
    Path((unit, version)): Path<(String, String)>,
) -> Result {
    let object = named(&visit, &unit, &version).await?;
    let kind = media_type(&object);
    if kind != PDF && !IMAGES.contains(&kind) {
        return Err(Failure::not_found());
    }
    Ok(inline(fetch(&visit, &unit, &object, None).await?, file_name(&object), kind))
}
