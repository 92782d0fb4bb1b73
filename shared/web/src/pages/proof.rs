//! What the archive can prove: its seals, its verifications and its audits.

use axum::extract::Path;
use chartrier_archive::logbook::Logbook;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::operations;
use crate::download::attachment;
use crate::failure::Result;
use crate::json::Read;
use crate::params::{Params, segment};
use crate::rest::{ADMIN, OWN};
use crate::view::{
    Icon, Page, Section, card, checkbox, empty, facts, input, no_result, outcome, select, table,
    tabs, terms,
};
use crate::visit::Visit;

const SEALS_A_PAGE: usize = 25;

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

pub(super) async fn show(visit: Visit) -> Result {
    let visit = &visit;
    let state: Value = visit.get(&format!("{OWN}/proof")).await?;
    Ok(page(
        visit,
        html! { div.tiles.wide { (sealing(visit, &state)) (verification(visit, &state)) (audit(visit, &state)) } },
    ))
}

fn schedule(visit: &Visit, period: u64, unit: &str) -> (&'static str, Markup) {
    let when = html! {
        @if period == 0 { (visit.say("Only when asked", "Seulement à la demande")) }
        @else { (visit.say("Every ", "Toutes les ")) (period) "\u{a0}" (unit) }
    };
    (visit.say("Schedule", "Fréquence"), when)
}

fn last(visit: &Visit, check: &Value) -> (&'static str, Markup) {
    let shown = html! {
        @if check.is_null() { (visit.say("Never", "Jamais")) } @else {
            a href=(visit.item("/operations", check.text("operation"))) { (visit.instant(check.text("at"))) }
            " " (outcome(visit, check.text("outcome")))
        }
    };
    (visit.say("Last run", "Dernière fois"), shown)
}

fn act(visit: &Visit, path: &str, controls: Markup) -> Markup {
    html! { form.stack method="post" action=(visit.action(path)) { (controls) } }
}

fn sealing(visit: &Visit, state: &Value) -> Markup {
    let authority = html! {
        @if let Some(authority) = state["authority"].as_str() { (authority) } @else {
            (visit.say("The archive's own key", "La clé de l'archive elle-même"))
            " (" a href=(visit.url("/proof/certificate")) { (visit.say("certificate", "certificat")) } ")"
        }
    };
    let sealed = state["lastSeal"]["at"].as_str().map(|at| visit.instant(at));
    let rows = [
        (
            visit.say("Last seal", "Dernier scellé"),
            sealed.unwrap_or_else(|| html! { (visit.say("None", "Aucun")) }),
        ),
        (
            visit.say("Operations to seal", "Opérations à sceller"),
            html! { (visit.number(state.number("unsealed"))) },
        ),
        schedule(visit, state.number("sealMinutes"), "min"),
        (visit.say("Time-stamped by", "Horodatage par"), authority),
    ];
    card(
        visit.say("Sealing", "Scellement"),
        html! {
            p.hint { (visit.say("A seal fixes the logbooks under a time stamp, chained to the seals before it.", "Un scellé fige les journaux sous un horodatage, chaîné aux scellés précédents.")) }
            (facts(rows))
            (act(visit, "/proof/seals", html! { p { button.primary { (visit.say("Seal now", "Sceller maintenant")) } } }))
        },
    )
}

fn verification(visit: &Visit, state: &Value) -> Markup {
    let (check, replicas) = (&state["lastVerification"], state.texts("replicas"));
    let problems = check["tally"]["problems"].as_u64().map(|problems| visit.number(problems));
    let rows = [
        last(visit, check),
        (terms::field(visit, "problems"), html! { (problems.unwrap_or_default()) }),
        (
            visit.say("Replicas", "Répliques"),
            html! { @if replicas.is_empty() { (visit.say("None", "Aucune")) } @else { (replicas.join(", ")) } },
        ),
    ];
    card(
        visit.say("Verification", "Vérification"),
        html! {
            p.hint { (visit.say("Reads everything again: each object, description and seal, in each copy.", "Relit tout : chaque objet, chaque description et chaque scellé, dans chaque copie.")) }
            (facts(rows))
            (act(visit, "/proof/verifications", html! {
                @if !replicas.is_empty() { (checkbox("repair", "true", false, visit.say("Repair from a good copy", "Réparer à partir d'une copie saine"))) }
                p { button.primary { (visit.say("Verify everything", "Tout vérifier")) } }
            }))
        },
    )
}

fn audit(visit: &Visit, state: &Value) -> Markup {
    let blank = Params::default();
    let rows = [
        last(visit, &state["lastAudit"]),
        schedule(visit, state.number("auditHours"), "h"),
        (
            visit.say("Oldest check", "Contrôle le plus ancien"),
            visit.instant(state.text("leastRecentCheck")),
        ),
    ];
    let mut checks = terms::choices(visit, &["AUDIT_FILE_INTEGRITY", "AUDIT_FILE_EXISTING"]);
    checks.push((
        EVIDENCE,
        visit.say(
            "That descriptions match their seals",
            "La conformité des descriptions à leurs scellés",
        ),
    ));
    card(
        visit.say("Audit", "Audit"),
        html! {
            p.hint { (visit.say("Checks a part of the holdings. Scheduled audits start with what was checked longest ago.", "Contrôle une partie des fonds. Les audits planifiés commencent par ce qui l'a été le moins récemment.")) }
            (facts(rows))
            (act(visit, "/proof/audits", html! {
                (select(&blank, "check", visit.say("Check", "Contrôler"), checks))
                (input(&blank, "agency", "text", visit.say("Originating agency (all if empty)", "Service producteur (tous si vide)")))
                p { button.primary { (visit.say("Run the audit", "Lancer l'audit")) } }
            }))
        },
    )
}

const EVIDENCE: &str = "evidence";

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

pub(super) async fn seals(visit: Visit) -> Result {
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
                td.tight { a href=(visit.item("/operations", seal.text("id"))) { (visit.instant(seal.text("at"))) } }
                td.figure { (visit.number(seal.number("operations"))) }
                td { (seal["parts"][0]["signer"].text("name")) }
                td {
                    @for part in seal.list("parts") {
                        a.file href=(visit.item(&format!("/proof/seals/{}", seal.text("id")), part.text("file"))) {
                            (Icon::Download) (terms::code(visit, part.text("log"))) " (" (visit.number(part.number("entries"))) ")"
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
                (empty(Icon::Shield, visit.say("No seal", "Aucun scellé"), visit.say("Seals are made on a schedule, or when you ask.", "Les scellés se font à intervalles réguliers, ou à votre demande.")))
            } @else { (table(visit, &headings, rows)) }
            @if let Some(oldest) = seals.get(SEALS_A_PAGE - 1) {
                p { a.button href=(visit.link("/proof/seals", &Params::default().with("before", oldest.text("at")))) { (visit.say("Older seals", "Scellés plus anciens")) } }
            }
        },
    ))
}

pub(super) async fn checks(visit: Visit) -> Result {
    let found =
        operations::find(&visit, vec![json!({"$in": {"evTypeProc": ["AUDIT", "CHECK"]}})]).await?;
    Ok(page(
        &visit,
        if found.total == 0 { no_result(&visit) } else { operations::listing(&visit, &found) },
    ))
}

pub(super) async fn download_seal(
    visit: Visit,
    Path((id, file)): Path<(String, String)>,
) -> Result {
    let seal = visit.octets(&format!("{OWN}/seals/{}/{}", segment(&id), segment(&file))).await?;
    Ok(attachment(seal, &format!("{id}-{file}")))
}

pub(super) async fn download_certificate(visit: Visit) -> Result {
    Ok(attachment(visit.octets(&format!("{OWN}/proof/certificate")).await?, "chartrier.pem"))
}

/// The link to the report of a check, on its own page.
pub(super) async fn results(visit: &Visit, logbook: &Logbook) -> Markup {
    let id = logbook.origin.id;
    let has_report = logbook.closing.is_some()
        && visit.octets(&format!("{ADMIN}/batchreport/{id}")).await.is_ok();
    html! {
        @if has_report {
            p.actions { a.button href=(visit.url(&format!("/operations/{id}/report"))) { (Icon::Download) (visit.say("Whole report", "Rapport complet")) } }
        }
    }
}
