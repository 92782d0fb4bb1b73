//! Showing an object in the page: an image, a PDF, the start of a text, or what the archive reads in it.

use axum::extract::Path;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use futures_util::StreamExt;
use maud::{Markup, html};
use serde_json::Value;

use super::objects::{fetch, file_name, is_file, named, url};
use super::{Sheet, reading};
use crate::download::inline;
use crate::failure::{Failure, Result};
use crate::guard::store_origin;
use crate::json::Read;
use crate::view::{Icon, empty};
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
/// A larger image is not loaded automatically beside the description. A larger PDF cannot be shown
/// from a
/// store that has its own address, which only gives attachments.
const LIGHT_BYTES: u64 = 4 << 20;

fn media_type(object: &Value) -> &str {
    let types = object["FormatIdentification"].text("MimeType");
    types.split([',', ';']).next().unwrap_or_default().trim()
}

/// The smallest image among these objects, if it is small enough.
pub(super) fn thumbnail(sheet: &Sheet, objects: &[Value]) -> Markup {
    let images = objects.iter().filter(|object| IMAGES.contains(&media_type(object)));
    let lightest = images.min_by_key(|image| image.number("Size"));
    html! {
        @if let Some(image) = lightest.filter(|image| image.number("Size") <= LIGHT_BYTES) {
            img.preview src={ (url(sheet, image)) "/preview" } alt=(file_name(image));
        }
    }
}

/// A file that a browser cannot show is previewed by the latest copy made from it that it can.
pub(super) async fn preview_among(sheet: &Sheet<'_>, object: &Value, all: &[Value]) -> Markup {
    let is_shown =
        |object: &Value| media_type(object) == PDF || IMAGES.contains(&media_type(object));
    let is_its_copy =
        |other: &&Value| other["#source"] == object["DataObjectVersion"] && is_shown(other);
    let Some(copy) = all.iter().rfind(is_its_copy).filter(|_| !is_shown(object)) else {
        return preview_of(sheet, object).await;
    };
    html! {
        (preview_of(sheet, copy).await)
        p.hint { (sheet.visit.say("This shows its converted copy.", "Ceci montre sa copie convertie.")) }
    }
}

async fn preview_of(sheet: &Sheet<'_>, object: &Value) -> Markup {
    let (visit, name, kind) = (sheet.visit, file_name(object), media_type(object));
    let source = url(sheet, object) + "/preview";
    if IMAGES.contains(&kind) {
        return html! { img.preview src=(source) alt=(name) loading="lazy"; };
    }
    if kind == PDF && (object.number("Size") <= LIGHT_BYTES || store_origin(visit).await.is_none())
    {
        return html! {
            iframe.preview src={ (source) "#navpanes=0&view=FitH" } title=(name) loading="lazy" {}
        };
    }
    let is_text = kind.starts_with("text/") || kind.ends_with("xml") || kind.ends_with("json");
    let is_recording = kind.starts_with("audio/") || kind.starts_with("video/");
    let is_worth_reading = !is_recording && (!is_text || name.to_lowercase().ends_with(".eml"));
    let read = match is_file(object) && is_worth_reading {
        true => Some(reading::read(sheet, object).await),
        false => None,
    };
    // A text is best shown as it is, unless it is a mail.
    let may_be_text = (is_text || kind.is_empty())
        && !matches!(&read, Some(Ok(document)) if !document.list("headers").is_empty());
    if is_file(object)
        && may_be_text
        && let Some((text, encoding)) = first_text(sheet, object).await
    {
        return html! {
            pre.preview tabindex="0" { (text) }
            @if encoding == WINDOWS_1252 {
                p.hint {
                    (visit.say(
                        "This file is not in UTF-8. It is shown as Windows-1252, which may be wrong.",
                        "Ce fichier n'est pas en UTF-8. Il est affiché en Windows-1252, peut-être à tort.",
                    ))
                }
            }
            @if object.number("Size") > TEXT_BYTES as u64 {
                p.hint {
                    (visit.say(
                        "This is only the start of the file.",
                        "Ceci n'est que le début du fichier.",
                    ))
                }
            }
        };
    }
    let no_preview = visit.say("No preview", "Pas d'aperçu");
    let why = match read {
        Some(Ok(document)) => return reading::show(sheet, object, &document),
        Some(Err(failure)) => {
            failure.findings().pop().filter(|it| it.code != "CONTENTS_UNSUPPORTED")
        }
        None => None,
    };
    match (is_file(object), why) {
        (true, Some(why)) => {
            let [cause, remedy] = [&why.cause, &why.remedy].map(|text| text.get(visit.language));
            empty(Icon::File, no_preview, format!("{cause} {remedy}"))
        }
        (true, None) => empty(
            Icon::File,
            no_preview,
            visit.say("Download the file to open it.", "Téléchargez le fichier pour l'ouvrir."),
        ),
        (false, _) => empty(
            Icon::Folder,
            visit.say("Physical object", "Objet physique"),
            visit.say("It is kept in the stacks.", "Il est conservé en magasin."),
        ),
    }
}

/// The start of a file, if it is text.
async fn first_text(sheet: &Sheet<'_>, object: &Value) -> Option<(String, &'static Encoding)> {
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
    let (text, encoding, _) = likely_encoding(&bytes).decode(&bytes);
    (!text.contains('\0')).then(|| (text.into_owned(), encoding))
}

/// For a text with no byte-order mark. A stray byte, or a cut, does not stop it from being UTF-8.
fn likely_encoding(bytes: &[u8]) -> &'static Encoding {
    let (mut accented, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        accented += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        stray += usize::from(!chunk.invalid().is_empty());
    }
    if stray > accented { WINDOWS_1252 } else { UTF_8 }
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
