//! Deposits: a folder is uploaded, arranged, checked and sent, without a SIP of the sender's making.
//! Each is a collect project with one transaction, and goes by the id of that transaction.

mod contents;
mod result;
mod slip;
mod terms;
mod upload;

use axum::extract::Path;
use axum::http::Method;
use chartrier_archive::collect::{Status, Survey, Transaction};
use maud::{Markup, html};
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::guard::{open_to_store, store_origin};
use crate::json::Read;
use crate::params::{Params, segment};
use crate::rest::{self, OWN};
use crate::view::{Icon, Page, Section, empty, table};
use crate::visit::Visit;

pub(super) use contents::{arrange, branch};
pub(super) use result::{adopt_for_ingest, remedies, retry};
pub(super) use slip::show as slip;
pub(super) use terms::save;
pub(super) use upload::{count_parts, describe, files, put_part, receive, wait};

const COLLECT: &str = "/collect-external/v1";

fn transaction_path(id: &str) -> String {
    format!("{COLLECT}/transactions/{}", segment(id))
}

/// Chartrier's own routes about a transaction.
fn own_path(id: &str) -> String {
    format!("{OWN}/deposits/{}", segment(id))
}

fn page_path(id: &str) -> String {
    format!("/deposits/{}", segment(id))
}

async fn transaction(visit: &Visit, id: &str) -> Result<Transaction> {
    serde_json::from_value(visit.list(&transaction_path(id)).await?.first()?)
        .map_err(Failure::fault)
}

/// Reopens a deposit that was checked or refused, so that it can be changed.
async fn reopen(visit: &Visit, id: &str) -> Result<()> {
    if matches!(
        transaction(visit, id).await?.status,
        Status::Validated | Status::Ko | Status::AckKo
    ) {
        visit.send(Method::PUT, &format!("{}/reopen", transaction_path(id)), &Value::Null).await?;
    }
    Ok(())
}

fn name<'a>(visit: &Visit, deposit: &'a Transaction) -> &'a str {
    deposit.terms.name.as_deref().unwrap_or(visit.say("Unnamed deposit", "Dépôt sans nom"))
}

fn badge(visit: &Visit, status: Status) -> Markup {
    let (class, icon, words) = match status {
        Status::Open | Status::Validated => ("", Icon::Pencil, ["Draft", "Brouillon"]),
        Status::Ready | Status::Sending | Status::Sent => {
            ("running", Icon::Hourglass, ["In progress", "En cours"])
        }
        Status::AckOk => ("ok", Icon::Check, ["Archived", "Versé"]),
        Status::AckWarning => {
            ("warning", Icon::Warning, ["Archived, with warnings", "Versé, avec avertissements"])
        }
        Status::AckKo | Status::Ko => ("ko", Icon::Cross, ["Refused", "Refusé"]),
        Status::Aborted => ("", Icon::Cross, ["Given up", "Abandonné"]),
    };
    html! { span class={ "badge " (class) } { (icon) (visit.words(words)) } }
}

pub(super) async fn list(visit: Visit) -> Result {
    let visit = &visit;
    let deposits: Vec<Transaction> = visit.get(&format!("{OWN}/deposits")).await?;
    let agencies = Vec::from_iter(
        deposits.iter().filter_map(|it| it.terms.originating_agency_identifier.as_deref()),
    );
    let producers = super::search::Producers::named(visit, &agencies).await;
    let headings = [
        ["Name", "Nom"],
        ["Producer", "Service producteur"],
        ["Last change", "Dernière modification"],
        ["Status", "Statut"],
    ];
    let page = Page::new(visit, Section::Deposits, visit.say("Deposits", "Dépôts")).lead(visit.say(
        "Hand over records as they are. Nothing enters the archive until you send the deposit.",
        "Versez vos documents tels qu'ils sont. Rien n'entre dans l'archive avant l'envoi du dépôt.",
    ));
    let page = page.show(html! {
        (upload::form(visit, None, store_origin(visit).await.is_some()))
        h2 { (visit.say("Your deposits", "Vos dépôts")) }
        @if deposits.is_empty() {
            (empty(Icon::Folder, visit.say("No deposit yet", "Aucun dépôt pour l'instant"), visit.say(
                "A draft stays here until it is sent or deleted.",
                "Un brouillon reste ici jusqu'à son envoi ou sa suppression.",
            )))
        } @else {
            (table(visit, &headings, html! {
                @for deposit in &deposits {
                    tr {
                        td { a.row-link href=(visit.item("/deposits", deposit.id.as_str())) { (name(visit, deposit)) } }
                        td { (producers.name(deposit.terms.originating_agency_identifier.as_deref().unwrap_or_default())) }
                        td.tight { (visit.day_of(&deposit.last_update.to_string())) }
                        td { (badge(visit, deposit.status)) }
                    }
                }
            }))
        }
    });
    Ok(open_to_store(visit, page).await)
}

/// For the script, which then uploads: answers with the id of the new deposit.
pub(super) async fn create(visit: Visit, form: Params) -> Result<String> {
    let add = async |path: String, body: Value| {
        let answer: Value = rest::read(visit.send(Method::POST, &path, &body).await?).await?;
        Ok::<_, Failure>(answer["$results"][0].text("#id").to_owned())
    };
    let project = add(format!("{COLLECT}/projects"), json!({})).await?;
    let terms = terms::defaults(&visit, form.get("name")).await;
    add(format!("{COLLECT}/projects/{project}/transactions"), terms).await
}

pub(super) async fn delete(visit: Visit, Path(id): Path<String>) -> Result {
    let project = format!("{COLLECT}/projects/{}", transaction(&visit, &id).await?.project_id);
    // A project that an application made may have other transactions.
    let is_alone = visit.list(&format!("{project}/transactions")).await?.total == 1;
    visit
        .send(Method::DELETE, &if is_alone { project } else { transaction_path(&id) }, &Value::Null)
        .await?;
    Ok(visit.redirect("/deposits"))
}

pub(super) async fn show(visit: Visit, Path(id): Path<String>) -> Result {
    let (visit, deposit) = (&visit, transaction(&visit, &id).await?);
    let verdict = result::Verdict::of(visit, &deposit).await;
    let is_running = verdict.is_running(&deposit);
    let is_draft =
        matches!(deposit.status, Status::Open | Status::Validated | Status::Ko | Status::AckKo);
    let editor = if is_draft && !is_running {
        editor(visit, &deposit).await?
    } else {
        html! {}
    };
    let page = Page::new(visit, Section::Deposits, name(visit, &deposit)).under_section().show(html! {
        p #state role="status" { (badge(visit, if is_running { Status::Ready } else { deposit.status })) }
        div #live.stack data-running[is_running] { (verdict.show(visit, &deposit).await) (editor) }
    });
    Ok(open_to_store(visit, page).await)
}

async fn editor(visit: &Visit, deposit: &Transaction) -> Result<Markup> {
    let id = deposit.id.as_str();
    let survey: Survey = visit.get(&format!("{}/survey", own_path(id))).await?;
    Ok(html! {
        (upload::form(visit, Some(id), store_origin(visit).await.is_some()))
        (contents::show(visit, deposit, &survey).await?)
        (terms::form(visit, deposit).await)
        details.card {
            summary { (visit.say("Delete this draft", "Supprimer ce brouillon")) }
            form.stack method="post" action=(visit.action(&format!("{}/deletion", page_path(id)))) {
                p { (visit.say(
                    "What was uploaded is deleted from the server. Your own files are not touched.",
                    "Ce qui a été envoyé est supprimé du serveur. Vos propres fichiers ne sont pas touchés.",
                )) }
                p { button { (visit.say("Delete for good", "Supprimer définitivement")) } }
            }
        }
    })
}
