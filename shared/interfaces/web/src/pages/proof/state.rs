//! When the archive was last sealed, verified and audited, with a form for each.

use maud::{Markup, html};
use serde_json::Value;

use super::{EVIDENCE, page};
use crate::failure::Result;
use crate::json::Read;
use crate::pages::choices::RecordChoices;
use crate::params::Params;
use crate::rest::OWN;
use crate::view::{card, checkbox, facts, outcome, select, terms};
use crate::visit::Visit;

pub(in crate::pages) async fn show(visit: Visit) -> Result {
    let visit = &visit;
    let state: Value = visit.get(&format!("{OWN}/proof")).await?;
    let alarm = super::damage::alarm_of(visit, &state).await;
    Ok(page(
        visit,
        html! {
            (alarm)
            div.tiles.wide { (sealing(visit, &state)) (verification(visit, &state)) (audit(visit, &state).await) }
        },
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
            a href=(visit.item("/operations", check.text("operation"))) {
                (visit.instant(check.text("at")))
            }
            " " (outcome(visit, check.text("outcome")))
        }
    };
    (visit.say("Last run", "Dernière fois"), shown)
}

fn act(visit: &Visit, permission: &str, path: &str, controls: Markup) -> Markup {
    html! { @if visit.may(permission) { form.stack method="post" action=(visit.action(path)) { (controls) } } }
}

fn sealing(visit: &Visit, state: &Value) -> Markup {
    let authority = html! {
        @if let Some(authority) = state["authority"].as_str() { (authority) } @else {
            (visit.say("The archive's own key", "La clé de l'archive elle-même"))
            @if !state["lastSeal"].is_null() {
                " (" a href=(visit.url("/proof/certificate")) { (visit.say("certificate", "certificat")) } ")"
            }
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
            p.hint {
                (visit.say(
                    "A seal fixes the logbooks under a time stamp, chained to the seals before it.",
                    "Un scellé fige les journaux sous un horodatage, chaîné aux scellés précédents.",
                ))
            }
            (facts(rows))
            (act(visit, "seals:create", "/proof/seals",
                html! { p { button.primary { (visit.say("Seal now", "Sceller maintenant")) } } },
            ))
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
            html! {
                @if replicas.is_empty() { (visit.say("None", "Aucune")) } @else { (replicas.join(", ")) }
            },
        ),
    ];
    card(
        visit.say("Verification", "Vérification"),
        html! {
            p.hint {
                (visit.say(
                    "Reads everything again: each object, description and seal, in each copy.",
                    "Relit tout : chaque objet, chaque description et chaque scellé, dans chaque copie.",
                ))
            }
            (facts(rows))
            (act(visit, "verifications:create", "/proof/verifications", html! {
                @if !replicas.is_empty() {
                    (checkbox(
                        "repair",
                        "true",
                        false,
                        visit.say("Repair from a good copy", "Réparer à partir d'une copie saine"),
                    ))
                }
                p { button.primary { (visit.say("Verify everything", "Tout vérifier")) } }
            }))
        },
    )
}

async fn audit(visit: &Visit, state: &Value) -> Markup {
    let agencies = RecordChoices::of(visit, "agencies").await;
    let blank = Params::default();
    let rows = [
        (visit.say("Last scheduled", "Dernier planifié"), last(visit, &state["lastAudit"]).1),
        schedule(visit, state.number("auditHours"), "h"),
        (
            visit.say("Everything is read in", "Tout est relu en"),
            html! {
                @if state.number("auditHours") > 0 && state.number("auditDays") > 0 {
                    (state.number("auditDays")) (visit.say("\u{a0}days", "\u{a0}jours"))
                }
            },
        ),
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
            p.hint {
                (visit.say(
                    "Checks a part of the holdings. Scheduled audits start with what was checked longest ago.",
                    "Contrôle une partie des fonds. Les audits planifiés commencent par ce qui l'a été le moins récemment.",
                ))
            }
            (facts(rows))
            (act(visit, "audits:create", "/proof/audits", html! {
                (select(&blank, "check", visit.say("Check", "Contrôler"), checks))
                (agencies.select(&blank, "agency", visit.say("Originating agency", "Service producteur"), visit.say("All", "Tous")))
                p { button.primary { (visit.say("Run the audit", "Lancer l'audit")) } }
            }))
        },
    )
}
