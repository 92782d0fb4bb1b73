//! The one-page attestation of a file's integrity, and its proof.

use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use chartrier_archive::proof::Attestation;
use maud::{Markup, html};

use super::Sheet;
use crate::download::attachment;
use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::params::segment;
use crate::rest::OWN;
use crate::view::{Icon, Page, Section, empty, facts, print_button};
use crate::visit::Visit;

const PROOF_FILE: &str = "proof.json";

async fn read(visit: &Visit, unit: &str, version: &str) -> Result<Attestation> {
    visit
        .get(&format!("{OWN}/units/{}/objects/{}/attestation", segment(unit), segment(version)))
        .await
}

pub(in crate::pages) async fn proof(
    visit: Visit,
    Path((unit, version)): Path<(String, String)>,
) -> Result {
    let text = serde_json::to_string_pretty(&read(&visit, &unit, &version).await?.proof)
        .map_err(Failure::fault)?;
    Ok(attachment(text.into_response(), PROOF_FILE))
}

pub(in crate::pages) async fn show(
    visit: Visit,
    Path((unit, version)): Path<(String, String)>,
) -> Result {
    let (visit, sheet) = (&visit, Sheet::open(&visit, &unit).await?);
    let title = super::title(visit, &sheet.unit);
    let page = Page::new(
        visit,
        Section::Tree,
        visit.say("Attestation of integrity", "Attestation d'intégrité"),
    )
    .trail(&[(sheet.url("/objects"), &title)]);
    match read(visit, &unit, &version).await {
        Ok(attestation) => {
            let actions = html! {
                a.button href=(sheet.url(&format!("/objects/{}/proof", segment(&version)))) {
                    (Icon::Download) (visit.say("Download the proof", "Télécharger la preuve"))
                }
                (print_button(visit))
            };
            Ok(page.actions(actions).show(paper(&sheet, &title, &attestation)))
        }
        Err(Failure::Refused(StatusCode::CONFLICT, found)) if found.iter().all(|it| it.code == "NOT_SEALED_YET") => {
            Ok(page.show(empty(Icon::Shield, visit.say("This file is not sealed yet", "Ce fichier n'est pas encore scellé"), html! {
                (visit.say("It can be attested after the next seal. ", "Il pourra être attesté après le prochain scellé. "))
                @if visit.may_open(Section::Proof) { a href=(visit.url("/proof")) { (visit.say("See the seals", "Voir les scellés")) } }
            })))
        }
        Err(failure) => Err(failure),
    }
}

fn paper(sheet: &Sheet, title: &str, attestation: &Attestation) -> Markup {
    let (visit, unit) = (sheet.visit, &sheet.unit);
    let Attestation {
        file_name,
        size,
        sha512,
        received,
        attested,
        copies_read,
        stamped,
        signer,
        fingerprint,
        ..
    } = attestation;
    html! {
        div #slip.card.stack {
            p {
                strong { (visit.site_name()) }
                (visit.say(
                    " attests that it keeps the file below, and that its digest is the one that was sealed after it came in.",
                    " atteste conserver le fichier ci-dessous, et que son empreinte est celle qui a été scellée après son entrée.",
                ))
            }
            (facts([
                (visit.say("Document", "Document"), html! { (title) }),
                (visit.say("Reference code", "Cote"), html! { (crate::pages::search::reference_code(unit)) }),
                (visit.say("Producer", "Service producteur"), html! { (sheet.producers.name(unit.text("#originating_agency"))) }),
                (visit.say("File", "Fichier"), html! { (file_name) ", " (visit.count(*size, ["byte", "octet"], ["bytes", "octets"])) }),
                (visit.say("Digest (SHA-512)", "Empreinte (SHA-512)"), html! { code { (sha512) } }),
                (visit.say("Received on", "Entré le"), visit.instant(&received.to_string())),
                (visit.say("Sealed on", "Scellé le"), visit.instant(stamped)),
                (visit.say("Time-stamped by", "Horodatage par"), html! { (signer) br; code { (fingerprint) } }),
                (visit.say("Attested on", "Attesté le"), visit.instant(&attested.to_string())),
                (visit.say("Read again today", "Relu ce jour"), html! {
                    @if *copies_read > 0 { (visit.count(*copies_read as u64, ["intact copy", "copie intacte"], ["intact copies", "copies intactes"])) }
                    @else { (visit.say("No: the file is too large. Its presence and its size were checked.", "Non : le fichier est trop lourd. Sa présence et sa taille ont été contrôlées.")) }
                }),
            ]))
            p {
                (visit.say("Whoever has the file and its proof can check this without the archive: ", "Quiconque a le fichier et sa preuve peut le vérifier sans l'archive : "))
                code { "chartrier verify --proof " (PROOF_FILE) " " (visit.say("FILE", "FICHIER")) }
            }
            div.signatures { div { strong { (visit.say("The archivist", "L'archiviste")) } p.hint { (visit.say("Name, date and signature", "Nom, date et signature")) } } }
        }
    }
}
