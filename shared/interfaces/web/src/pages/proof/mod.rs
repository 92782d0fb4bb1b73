//! What the archive can prove: its seals, its verifications and its audits.

mod damage;
mod seals;
mod state;

use chartrier_archive::logbook::Logbook;
use maud::{Markup, html};
use serde_json::json;

use super::operations;
use crate::failure::Result;
use crate::params::Params;
use crate::rest::{ADMIN, OWN};
use crate::view::{Icon, Page, Section, empty, tabs};
use crate::visit::Visit;
pub(super) use damage::{DAMAGED_UNITS, alarm};
pub(super) use seals::{download_certificate, download_seal, seals};
pub(super) use state::show;

/// The audit of descriptions against their seals, among the choices of the form.
const EVIDENCE: &str = "evidence";

fn page(visit: &Visit, body: Markup) -> axum::response::Response {
    let views = [
        ("/proof", visit.say("State", "État")),
        ("/proof/seals", visit.say("Seals", "Scellés")),
        ("/proof/checks", visit.say("Verifications and audits", "Vérifications et audits")),
    ];
    let title = visit.say("Proof", "Preuve");
    let lead = visit.say(
        "Evidence that nothing has been lost or altered.",
        "Ce qui établit que rien n'a été perdu ni altéré.",
    );
    Page::new(visit, Section::Proof, title).lead(lead).show(html! {
        (tabs(title, views.map(|(path, name)| (visit.url(path), name, visit.path == path)))) (body)
    })
}

pub(super) async fn start_audit(visit: Visit, form: Params) -> Result {
    if form.get("check") == EVIDENCE {
        let mut query = super::search::Criteria::of(&form).selection();
        query["$projection"] = json!({});
        return visit.start(&format!("{ADMIN}/evidenceaudit"), &query).await;
    }
    let (kind, object) = match form.given("agency") {
        Some(agency) => ("originatingagency", agency),
        None => ("tenant", visit.credentials.tenant.as_str()),
    };
    let body = json!({"auditActions": form.get("check"), "auditType": kind, "objectId": object});
    visit.start(&format!("{ADMIN}/audits"), &body).await
}

pub(super) async fn start_seal(visit: Visit) -> Result {
    visit.start(&format!("{OWN}/seals"), &json!({})).await
}

pub(super) async fn start_verification(visit: Visit, form: Params) -> Result {
    visit
        .start(&format!("{OWN}/verifications"), &json!({"repair": form.get("repair") == "true"}))
        .await
}

pub(super) async fn checks(visit: Visit) -> Result {
    let found =
        operations::find(&visit, vec![json!({"$in": {"evTypeProc": ["AUDIT", "CHECK"]}})]).await?;
    let none = empty(
        Icon::Shield,
        visit.say("Nothing has been checked yet", "Rien n'a encore été contrôlé"),
        visit.say(
            "Each verification and audit will be listed here.",
            "Chaque vérification et chaque audit figurera ici.",
        ),
    );
    Ok(page(&visit, if found.total == 0 { none } else { operations::listing(&visit, &found) }))
}

/// The damaged units of a check and the link to its report, on its own page.
pub(super) async fn results(visit: &Visit, logbook: &Logbook) -> Markup {
    let id = logbook.origin.id;
    let has_report = logbook.closing.is_some()
        && visit.octets(&format!("{ADMIN}/batchreport/{id}")).await.is_ok();
    let damaged =
        logbook.closing.as_ref().and_then(|end| end.detail.get(DAMAGED_UNITS)?.as_array());
    let damaged = damage::damaged_units(visit, damaged.map_or(&[], Vec::as_slice)).await;
    html! {
        (damaged)
        @if has_report {
            (operations::report_link(visit, id.as_str()))
        }
    }
}
