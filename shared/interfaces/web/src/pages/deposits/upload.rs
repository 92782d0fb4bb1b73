//! The drop zone of a deposit, and the addresses that its script calls.

use axum::extract::{Path, Request};
use axum::http::{Method, StatusCode};
use axum::response::IntoResponse;
use maud::{Markup, html};

use super::{own_path, page_path, reopen, result, transaction_path};
use crate::failure::{Failure, Result};
use crate::params::segment;
use crate::view::Icon;
use crate::visit::{Visit, text};

/// Without a deposit, the script makes one for what is dropped.
pub(super) fn form(visit: &Visit, deposit: Option<&str>, has_store: bool) -> Markup {
    html! {
        form #deposit-upload.card.stack action=(visit.action("/deposits")) data-offer=(visit.action("/ingests/offer"))
            data-deposit=[deposit.map(|id| visit.url(&page_path(id)))] data-store[has_store] {
            div.drop {
                (Icon::Upload)
                strong { (visit.say("Drop a folder, a zip or files here", "Déposez ici un dossier, un zip ou des fichiers")) }
                span.hint { @match deposit {
                    None => (visit.say(
                        "A spreadsheet named metadata.csv, .xlsx or .ods at the top of the folder describes its files.",
                        "Un tableur nommé metadata.csv, .xlsx ou .ods à la racine du dossier décrit ses fichiers.",
                    )),
                    Some(_) => (visit.say(
                        "To resume an upload that was cut, drop the same folder again: only what is missing is sent.",
                        "Pour reprendre un envoi interrompu, déposez de nouveau le même dossier : seul ce qui manque est envoyé.",
                    )),
                } }
                div.actions {
                    label.button { (visit.say("Choose a folder", "Choisir un dossier")) input type="file" name="folder" webkitdirectory; }
                    label.button { (visit.say("Choose a zip or files", "Choisir un zip ou des fichiers")) input type="file" name="files" multiple; }
                    @if deposit.is_some() {
                        label.button {
                            (visit.say("Apply a spreadsheet", "Appliquer un tableur"))
                            input type="file" name="sheet" accept=".csv,.tsv,.txt,.xlsx,.ods,.jsonl";
                        }
                    }
                }
            }
            progress hidden value="0" max="1" aria-label=(visit.say("Upload", "Envoi")) {}
            p.hint.progress role="status" hidden {}
            div.answer {}
        }
    }
}

/// An upload starts here, so a deposit that was checked is reopened.
pub(in crate::pages) async fn files(visit: Visit, Path(id): Path<String>) -> Result {
    reopen(&visit, &id).await?;
    visit.call(visit.request(Method::GET, &format!("{}/files", own_path(&id))), ()).await
}

pub(in crate::pages) async fn receive(
    visit: Visit,
    Path(id): Path<String>,
    request: Request,
) -> Result {
    visit
        .relay(Method::POST, &format!("{}/upload?merge=true", transaction_path(&id)), request)
        .await
}

pub(in crate::pages) async fn describe(
    visit: Visit,
    Path(id): Path<String>,
    request: Request,
) -> Result {
    let is_lines = text(request.headers(), "x-filename").to_ascii_lowercase().ends_with(".jsonl");
    let path = format!(
        "{}/units/metadata/{}",
        transaction_path(&id),
        if is_lines { "jsonl" } else { "csv" }
    );
    visit.relay(Method::PUT, &path, request).await
}

pub(in crate::pages) async fn count_parts(
    visit: Visit,
    Path((id, name)): Path<(String, String)>,
) -> Result {
    visit
        .call(
            visit.request(Method::GET, &format!("{}/parts/{}", own_path(&id), segment(&name))),
            (),
        )
        .await
}

pub(in crate::pages) async fn put_part(
    visit: Visit,
    Path((id, name, number)): Path<(String, String, u32)>,
    request: Request,
) -> Result {
    visit
        .relay(
            Method::PUT,
            &format!("{}/parts/{}/{number}", own_path(&id), segment(&name)),
            request,
        )
        .await
}

/// Answers 202 while the job of an upload runs, and with its findings if it fails.
pub(in crate::pages) async fn wait(
    visit: Visit,
    Path((id, operation)): Path<(String, String)>,
) -> Result {
    let logbook = result::logbook(&visit, &id, &operation).await?;
    match &logbook.closing {
        None => Ok(StatusCode::ACCEPTED.into_response()),
        Some(closing) if closing.outcome.is_success() => Ok(StatusCode::OK.into_response()),
        Some(_) => {
            Err(Failure::Refused(StatusCode::BAD_REQUEST, logbook.findings().cloned().collect()))
        }
    }
}
