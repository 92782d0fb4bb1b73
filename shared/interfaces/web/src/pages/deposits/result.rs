//! What became of a deposit that was checked or sent, and what can be done about a refusal.

use axum::extract::Path;
use axum::http::Method;
use chartrier_archive::collect::{Status, Transaction};
use chartrier_archive::logbook::{Logbook, Process};
use maud::{Markup, html};
use serde_json::{Value, json};

use super::{own_path, page_path, reopen, transaction};
use crate::failure::Result;
use crate::json::Read;
use crate::pages::operations::faults;
use crate::params::{Params, segment};
use crate::rest::OWN;
use crate::view::{hidden, notice};
use crate::visit::Visit;

pub(super) async fn logbook(visit: &Visit, deposit: &str, operation: &str) -> Result<Logbook> {
    visit.get(&format!("{}/operations/{}", own_path(deposit), segment(operation))).await
}

/// The latest operation of a deposit: its ingest, its check, or the building of its SIP.
pub(super) struct Verdict(Option<Logbook>);

impl Verdict {
    pub(super) async fn of(visit: &Visit, deposit: &Transaction) -> Self {
        let latest = deposit
            .vitam_operation_id
            .or(deposit.check_operation_id)
            .or(deposit.build_operation_id);
        let Some(id) = latest else { return Self(None) };
        Self(logbook(visit, deposit.id.as_str(), id.as_str()).await.ok())
    }

    pub(super) fn is_running(&self, deposit: &Transaction) -> bool {
        matches!(deposit.status, Status::Ready | Status::Sending | Status::Sent)
            || self.0.as_ref().is_some_and(|logbook| logbook.closing.is_none())
    }

    pub(super) async fn show(&self, visit: &Visit, deposit: &Transaction) -> Markup {
        let Some(logbook) = &self.0 else { return html! {} };
        let (page, operation) = (page_path(deposit.id.as_str()), logbook.origin.id);
        let details = html! {
            a.button href=(visit.item("/operations", operation.as_str())) { (visit.say("See each step", "Voir chaque étape")) }
        };
        if self.is_running(deposit) {
            let steps =
                logbook.events.iter().filter(|event| event.depth == 0 && !event.is_announcement());
            return html! {
                section.card.stack {
                    h2 { (logbook.opening.label.get(visit.language)) }
                    progress aria-label=(visit.say("In progress", "En cours")) {}
                    ul { @for step in steps { li.hint { (step.summary(visit.language)) } } }
                    p { (visit.say("You may leave this page: the work goes on.", "Vous pouvez quitter cette page : le travail continue.")) }
                }
            };
        }
        let is_check = logbook.process == Process::IngestTest;
        let then = Params::default().with("then", if is_check { "check" } else { "send" });
        html! {
            @if matches!(deposit.status, Status::AckOk | Status::AckWarning) {
                (notice(visit.say("The deposit is in the archive.", "Le dépôt est versé dans l'archive.")))
                p.actions {
                    a.button.primary href=(visit.url(&format!("{page}/slip"))) { (visit.say("Transfer slip", "Bordereau de versement")) }
                    a.button href=(visit.link("/search", &Params::default().with("ingest", operation))) { (visit.say("See its units", "Voir ses unités")) }
                    (details)
                }
                @if let Some(summary) = &deposit.summary { (super::slip::totals(visit, &summary.extent)) }
            } @else if is_check && logbook.outcome().is_success() {
                (notice(visit.say("The check found nothing that stops the transfer.", "Le contrôle n'a rien trouvé qui empêche le versement.")))
                p.actions { (details) }
            }
            (registration(visit, logbook, &format!("{page}/retry"), then).await)
            (faults(visit, logbook))
        }
    }
}

/// Offers to register the agencies and the contract that an ingest did not know, to whoever may.
async fn registration(
    visit: &Visit,
    logbook: &Logbook,
    action: &str,
    mut params: Params,
) -> Markup {
    let header = Value::Object(logbook.opening.detail.clone());
    let mut names = Vec::new();
    for finding in logbook.findings() {
        let (kind, member) = match (finding.code.as_str(), finding.place.field.as_deref()) {
            ("AGENCY_UNKNOWN", Some("SubmissionAgencyIdentifier")) => {
                ("agency", "submissionAgency")
            }
            ("AGENCY_UNKNOWN", _) => ("agency", "originatingAgency"),
            ("CONTRACT_UNKNOWN", _) => ("contract", "ArchivalAgreement"),
            _ => continue,
        };
        if !names.contains(&(kind, header.text(member))) {
            names.push((kind, header.text(member)));
            params.add(kind, vec![header.text(member).into()]);
        }
    }
    if names.is_empty() || !visit.may("adoptions:create") {
        return html! {};
    }
    html! {
        form #registration.card.stack method="post" action=(visit.action(action)) {
            h2 { (visit.say("Unknown to the archive", "Inconnus de l'archive")) }
            ul {
                @for (kind, name) in names {
                    li { @if kind == "agency" { (visit.say("The agency ", "Le service ")) } @else { (visit.say("The ingest contract ", "Le contrat d'entrée ")) } strong { (name) } }
                }
            }
            p.hint {
                @if params.given("contract").is_some() { (visit.say("A contract that is registered here takes every format. ", "Un contrat enregistré ici admet tous les formats. ")) }
                (visit.say("It can all be edited later, under Referentials.", "Tout se modifie ensuite dans les référentiels."))
            }
            (hidden(&params))
            p { button.primary { (visit.say("Register and retry", "Enregistrer et réessayer")) } }
        }
    }
}

async fn register(visit: &Visit, form: &Params) -> Result<()> {
    let wanted = json!({"agencies": form.all("agency"), "contract": form.given("contract")});
    visit.send(Method::POST, &format!("{OWN}/adoptions"), &wanted).await.map(drop)
}

pub(in crate::pages) async fn retry(visit: Visit, Path(id): Path<String>, form: Params) -> Result {
    let status = transaction(&visit, &id).await?.status;
    register(&visit, &form).await?;
    if status != Status::Validated {
        reopen(&visit, &id).await?;
    }
    let then = if form.get("then") == "send" { "send" } else { "check" };
    visit.send(Method::POST, &format!("{}/{then}", own_path(&id)), &Value::Null).await?;
    Ok(visit.redirect(&page_path(&id)))
}

/// A refused package is not kept, so its sender is led back to the form.
pub(in crate::pages) async fn adopt_for_ingest(visit: Visit, form: Params) -> Result {
    register(&visit, &form).await?;
    Ok(visit.redirect("/ingests?registered=1"))
}

/// For the page of an ingest: the ways out of its refusal.
pub(in crate::pages) async fn remedies(visit: &Visit, logbook: &Logbook) -> Markup {
    html! {
        @if visit.may_open(crate::view::Section::Deposits) && logbook.findings().any(|finding| finding.code == "MANIFEST_MISSING") {
            section.card.stack {
                h2 { (visit.say("Is it a zipped folder?", "Est-ce un dossier zippé ?")) }
                p { (visit.say(
                    "A folder needs no manifest: drop the same file on the deposit page, which makes one.",
                    "Un dossier n'a pas besoin de bordereau : déposez le même fichier sur la page des dépôts, qui en fabrique un.",
                )) }
                p { a.button.primary href=(visit.url("/deposits")) { (visit.say("Deposit it as a folder", "Le déposer comme un dossier")) } }
            }
        }
        (registration(visit, logbook, "/ingests/adoption", Params::default()).await)
    }
}
