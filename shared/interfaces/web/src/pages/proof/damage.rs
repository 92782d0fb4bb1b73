//! Damage that a check found: the alarm, and the units that it touches.

use maud::{Markup, html};
use serde_json::Value;

use crate::json::Read;
use crate::pages::unit::Titles;
use crate::rest::OWN;
use crate::view::{card, table};
use crate::visit::Visit;

/// The key of the list in the detail of a check's last event.
pub(in crate::pages) const DAMAGED_UNITS: &str = "damagedUnits";
const UNITS_IN_ALARM: usize = 5;

async fn titles(visit: &Visit, units: &[&Value]) -> Titles {
    Titles::of(visit, &Vec::from_iter(units.iter().map(|unit| unit.text("id")))).await
}

/// Nothing for a sound archive, nor for a visitor who may not see the state of the proof.
pub(in crate::pages) async fn alarm(visit: &Visit) -> Markup {
    alarm_of(visit, &visit.get(&format!("{OWN}/proof")).await.unwrap_or_default()).await
}

pub(super) async fn alarm_of(visit: &Visit, state: &Value) -> Markup {
    let check = &state["lastAlarm"];
    let units = check["tally"].list(DAMAGED_UNITS).iter().filter(|unit| unit["repaired"] == false);
    let units: Vec<_> = units.collect();
    let shown = &units[..units.len().min(UNITS_IN_ALARM)];
    let titles = titles(visit, shown).await;
    html! {
        @if !check.is_null() {
            div #alarm .findings role="alert" {
                p.cause {
                    (visit.say("The archive is damaged. Found on ", "L'archive est endommagée. Constat du "))
                    (visit.instant(check.text("at"))) "."
                }
                @if !shown.is_empty() {
                    p {
                        (visit.say("Units: ", "Unités\u{a0}: "))
                        @for (position, unit) in shown.iter().enumerate() {
                            @if position > 0 { ", " }
                            (titles.link(visit, unit.text("id")))
                        }
                        @if units.len() > shown.len() { "…" }
                    }
                }
                p {
                    a href=(visit.item("/operations", check.text("operation"))) {
                        (visit.say("See what to mend", "Voir ce qu'il faut corriger"))
                    }
                    (visit.say(". This alarm stays until ", ". Cette alerte demeure jusqu'à ce qu'"))
                    a href=(visit.url("/proof")) { (visit.say("a verification", "une vérification")) }
                    (visit.say(" passes.", " réussisse."))
                }
            }
        }
    }
}

pub(super) async fn damaged_units(visit: &Visit, units: &[Value]) -> Markup {
    let titles = titles(visit, &Vec::from_iter(units)).await;
    let headings = [["Unit", "Unité"], ["State", "État"], ["Stored file", "Fichier stocké"]];
    let rows = html! {
        @for unit in units {
            tr {
                th scope="row" { (titles.link(visit, unit.text("id"))) }
                td {
                    @if unit["repaired"] == true { (visit.say("Repaired", "Réparée")) }
                    @else { (visit.say("Damaged", "Endommagée")) }
                }
                td { code { (unit.text("file")) } }
            }
        }
    };
    let title = visit.say("Units concerned", "Unités touchées");
    html! { @if !units.is_empty() { (card(title, table(visit, &headings, rows))) } }
}
