//! The list of seals, and what is needed to check one elsewhere.

use axum::extract::Path;
use maud::html;
use serde_json::Value;

use super::page;
use crate::download::attachment;
use crate::failure::Result;
use crate::json::Read;
use crate::params::{Params, segment};
use crate::rest::OWN;
use crate::view::{Icon, empty, table, terms};
use crate::visit::Visit;

const SEALS_A_PAGE: usize = 25;

pub(in crate::pages) async fn seals(visit: Visit) -> Result {
    let visit = &visit;
    let asked = visit.query.keeping(|name| name == "before").with("limit", SEALS_A_PAGE);
    let listed: Value = visit.get(&asked.after(&format!("{OWN}/seals"))).await?;
    let seals = listed.list("seals");
    let headings = [
        ["Date", "Date"],
        [">Operations", ">Opérations"],
        ["Time-stamped by", "Horodatage par"],
        ["Files", "Fichiers"],
    ];
    let rows = html! {
        @for seal in seals {
            tr {
                td.tight {
                    a href=(visit.item("/operations", seal.text("id"))) { (visit.instant(seal.text("at"))) }
                }
                td.figure { (visit.number(seal.number("operations"))) }
                td { (seal["parts"][0]["signer"].text("name")) }
                td {
                    @for part in seal.list("parts") {
                        a.file
                            href=(visit.item(&format!("/proof/seals/{}", seal.text("id")), part.text("file"))) {
                            (Icon::Download) (terms::code(visit, part.text("log"))) " ("
                            (visit.number(part.number("entries"))) ")"
                        }
                    }
                }
            }
        }
    };
    Ok(page(
        visit,
        html! {
            @if seals.is_empty() {
                (empty(
                    Icon::Shield,
                    visit.say("No seal", "Aucun scellé"),
                    visit.say(
                        "Seals are made on a schedule, or when you ask.",
                        "Les scellés se font à intervalles réguliers, ou à votre demande.",
                    ),
                ))
            } @else { (table(visit, &headings, rows)) }
            @if let Some(oldest) = seals.get(SEALS_A_PAGE - 1) {
                p {
                    a.button
                        href=(visit.link("/proof/seals", &Params::default().with("before", oldest.text("at")))) {
                        (visit.say("Older seals", "Scellés plus anciens"))
                    }
                }
            }
        },
    ))
}

pub(in crate::pages) async fn download_seal(
    visit: Visit,
    Path((id, file)): Path<(String, String)>,
) -> Result {
    let seal = visit.octets(&format!("{OWN}/seals/{}/{}", segment(&id), segment(&file))).await?;
    Ok(attachment(seal, &format!("{id}-{file}")))
}

pub(in crate::pages) async fn download_certificate(visit: Visit) -> Result {
    Ok(attachment(visit.octets(&format!("{OWN}/proof/certificate")).await?, "chartrier.pem"))
}
