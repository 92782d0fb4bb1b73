//! One operation, followed as it runs.

use axum::extract::Path;
use chartrier_archive::ingest::is_unscanned;
use chartrier_archive::logbook::{Logbook, Process};
use maud::{Markup, html};
use serde_json::Value;

use super::steps::{faults, steps};
use crate::failure::Result;
use crate::pages::{deposits, disposal, ingests, preservation, proof};
use crate::params::{Params, segment};
use crate::rest::OWN;
use crate::view::{Icon, Page, Section, outcome};
use crate::visit::Visit;

pub(in crate::pages) async fn logbook(visit: &Visit, id: &str) -> Result<Logbook> {
    let id = segment(id);
    match visit.get(&format!("{OWN}/logbooks/{id}")).await {
        Ok(logbook) => Ok(logbook),
        // A context that may ingest can follow its ingest without the right to read the logbook.
        Err(failure) => {
            let progress = visit.get::<Value>(&format!("{OWN}/ingests/{id}")).await.ok();
            let logbook = progress.map(|mut progress| progress["logbook"].take());
            logbook.and_then(|logbook| serde_json::from_value(logbook).ok()).ok_or(failure)
        }
    }
}

pub(in crate::pages) async fn show(visit: Visit, Path(id): Path<String>) -> Result {
    let visit = &visit;
    let logbook = logbook(visit, &id).await?;
    let is_ingest = ingests::TYPES.contains(&logbook.opening.code.as_str());
    let (section, results) = match logbook.process {
        _ if is_ingest => (
            Section::Ingests,
            html! { (deposits::remedies(visit, &logbook).await) (ingest_results(visit, &logbook)) },
        ),
        Process::Elimination
        | Process::ExportDip
        | Process::ArchiveTransfer
        | Process::Reclassification => {
            (Section::Disposal, disposal::results(visit, &logbook).await)
        }
        Process::Audit | Process::Check | Process::Traceability => {
            (Section::Proof, proof::results(visit, &logbook).await)
        }
        Process::Preservation => {
            (Section::Preservation, preservation::results(visit, &logbook).await)
        }
        Process::MassUpdate | Process::BulkUpdate => {
            (Section::Logbook, crate::pages::changes::results(visit, &logbook).await)
        }
        _ => (Section::Logbook, html! {}),
    };
    let label = logbook.opening.label.get(visit.language);
    let title = logbook.name.as_deref().filter(|_| is_ingest).unwrap_or(label);
    let about = super::about::about(visit, &logbook).await;
    let ended = logbook.closing.as_ref().map(|closing| closing.outcome.to_string());
    Ok(Page::new(visit, section, title).under_section().show(html! {
        p #state role="status" { (outcome(visit, ended.as_deref().unwrap_or("STARTED"))) }
        div #live data-running[ended.is_none()] {
            (faults(visit, &logbook))
            (results)
            // The steps are folded once all is well.
            @if logbook.is_committed() { (about) (steps(visit, &logbook)) }
            @else { div.beside { (steps(visit, &logbook)) (about) } }
        }
    }))
}

fn ingest_results(visit: &Visit, logbook: &Logbook) -> Markup {
    let Some(closing) = &logbook.closing else { return html! {} };
    let id = logbook.origin.id;
    let file = |name| visit.url(&format!("/operations/{id}/{name}"));
    let has_objects = closing.detail.get("objects").is_none_or(|count| *count != 0);
    let has_manifest = logbook.file("manifest.xml").is_some();
    html! {
        @if logbook.process == Process::IngestTest { p.lead { (visit.words(ingests::TRIAL)) } }
        @if closing.outcome.is_success() && has_objects && logbook.events.iter().any(is_unscanned) {
            p.hint {
                (Icon::Warning) " "
                (visit.say("These files were not scanned for viruses.", "Ces fichiers n'ont pas été analysés par un antivirus."))
            }
        }
        p.actions {
            @if closing.outcome.is_success() && logbook.process != Process::IngestTest && visit.may("units:read") {
                a.button.primary href=(visit.link("/search", &Params::default().with("ingest", id))) {
                    (visit.say("See its units", "Voir ses unités"))
                }
            }
            @if visit.may("ingests:id:archivetransfertreply:read") {
                a.button href=(file("reply")) { (Icon::Download) (visit.say("Reply (ATR)", "Réponse (ATR)")) }
            }
            @if has_manifest && visit.may("ingests:id:manifests:read") {
                a.button href=(file("manifest")) { (Icon::Download) (visit.say("Manifest", "Bordereau")) }
            }
        }
    }
}
