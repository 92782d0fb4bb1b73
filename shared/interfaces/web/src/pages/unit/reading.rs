//! Showing what the archive reads in a file: an office file, a mail, or the pages of a TIFF.
//!
//! All that comes from the file is shown as text, so it can neither run nor fetch anything.

use axum::extract::Path;
use maud::{Markup, html};
use serde_json::Value;

use super::objects::{file_name, url};
use super::{Sheet, neighbours};
use crate::download::{attachment, inline};
use crate::failure::{Failure, Result};
use crate::json::{Read, items, plain};
use crate::params::{Params, segment};
use crate::rest::OWN;
use crate::view::{Icon, facts};
use crate::visit::{self, Visit};

fn route(unit: &str, version: &str, part: &str) -> String {
    format!("{OWN}/units/{}/objects/{}/{part}", segment(unit), segment(version))
}

pub(super) async fn read(sheet: &Sheet<'_>, object: &Value) -> Result<Value> {
    sheet.visit.get(&route(sheet.id(), object.text("DataObjectVersion"), "preview")).await
}

/// A page, an attachment or a thumbnail.
pub(in crate::pages) async fn part(
    visit: Visit,
    Path((unit, version, part)): Path<(String, String, String)>,
) -> Result {
    if !["picture", "attachment", "thumbnail"].contains(&part.as_str()) {
        return Err(Failure::not_found());
    }
    let number = visit.query.keeping(|name| name == "number");
    let answer = visit.octets(&number.after(&route(&unit, &version, &part))).await?;
    if part != "attachment" {
        return Ok(inline(answer, &format!("{version}.jpg"), "image/jpeg"));
    }
    let name = percent_encoding::percent_decode_str(visit::text(answer.headers(), "x-filename"));
    let name = name.decode_utf8_lossy().into_owned();
    Ok(attachment(answer, &name))
}

pub(super) fn show(sheet: &Sheet, object: &Value, document: &Value) -> Markup {
    let (visit, source) = (sheet.visit, url(sheet, object));
    if document.number("pictures") > 0 {
        return pages(sheet, object, document.number("pictures"));
    }
    let header = |pair: &'_ Value| {
        (header_name(visit, pair[0].as_str().unwrap_or_default()), header_value(visit, pair))
    };
    let is_empty = ["headers", "blocks"].iter().all(|list| document.list(list).is_empty());
    html! {
        div.preview.reading tabindex="0" role="group" aria-label=(file_name(object)) {
            @if !document.list("headers").is_empty() { (facts(document.list("headers").iter().map(header))) }
            (blocks(document.list("blocks")))
            @if is_empty { p { (visit.say("This file has no text.", "Ce fichier n'a pas de texte.")) } }
            @for (number, attached) in (1..).zip(document.list("attachments")) {
                section.attached {
                    p {
                        a href=(Params::default().with("number", number).after(&format!("{source}/attachment"))) {
                            (Icon::Download) " " (attached.text("name"))
                        }
                        " " span.hint { (visit.size(attached.number("size"))) }
                    }
                    @if !attached.list("blocks").is_empty() {
                        details {
                            summary { (visit.say("Its text", "Son texte")) }
                            (blocks(attached.list("blocks")))
                        }
                    }
                }
            }
        }
        p.hint {
            @if document["isCut"] == true {
                (visit.say("This is only the start of the file. ", "Ceci n'est que le début du fichier. "))
            }
            (visit.say("The layout and the images are not shown.", "La mise en page et les images ne sont pas affichées."))
        }
    }
}

fn header_name(visit: &Visit, name: &str) -> &'static str {
    match name {
        "From" => visit.say("From", "De"),
        "To" => visit.say("To", "À"),
        "Cc" => visit.say("Copy", "Copie"),
        "Bcc" => visit.say("Blind copy", "Copie cachée"),
        "Date" => "Date",
        _ => visit.say("Subject", "Objet"),
    }
}

/// A date keeps the sender's own time.
fn header_value(visit: &Visit, pair: &Value) -> Markup {
    let value = plain(&pair[1]);
    match value.get(11..16).filter(|_| pair[0] == "Date") {
        Some(time) => html! { time datetime=(value) { (visit.day(&value)) " " (time) } },
        None => html! { (value) },
    }
}

fn blocks(blocks: &[Value]) -> Markup {
    html! {
        @for block in blocks {
            @if let Some(text) = block["heading"].as_str() { h3 { (text) } }
            @else if let Some(text) = block["paragraph"].as_str() { p { (text) } }
            @else {
                table { @for row in block.list("table") { tr { @for cell in items(row) { td { (plain(cell)) } } } } }
            }
        }
    }
}

/// One page at a time. The address says which page of which object.
fn pages(sheet: &Sheet, object: &Value, count: u64) -> Markup {
    let (visit, version) = (sheet.visit, object.text("DataObjectVersion"));
    let asked =
        visit.query.get("page").parse().ok().filter(|_| visit.query.get("object") == version);
    let page: u64 = asked.unwrap_or(1).clamp(1, count);
    let of_object = neighbours::carried(visit).with("object", version);
    let link =
        |page: u64| of_object.with("page", page).after(&sheet.url("/objects")) + "#" + version;
    html! {
        @if count > 1 {
            form.neighbours action={ (sheet.url("/objects")) "#" (version) } {
                (crate::view::hidden(&of_object))
                @if page > 1 { a href=(link(page - 1)) { (Icon::Left) (visit.say("Previous page", "Page précédente")) } }
                label { "Page " input type="number" name="page" value=(page) min="1" max=(count); " / " (count) }
                button { (visit.say("Go", "Aller")) }
                @if page < count { a href=(link(page + 1)) { (visit.say("Next page", "Page suivante")) (Icon::Right) } }
            }
        }
        img.preview.scan src={ (url(sheet, object)) "/picture?number=" (page) } alt={ (file_name(object)) ", page " (page) };
    }
}
