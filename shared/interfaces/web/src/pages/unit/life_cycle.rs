//! All that has happened to a unit and to its objects, newest first.

use maud::{Markup, html};
use serde_json::Value;

use super::Sheet;
use crate::failure::Result;
use crate::json::Read;
use crate::params::segment;
use crate::rest::ACCESS;
use crate::view::{card, differences, outcome, terms, value};
use crate::visit::Visit;

pub(super) async fn all(sheet: &Sheet<'_>) -> Result<Markup> {
    let visit = sheet.visit;
    let unit =
        visit.one(&format!("{ACCESS}/logbookunitlifecycles/{}", segment(sheet.id()))).await?;
    let group = match sheet.unit["#object"].as_str() {
        Some(id) => {
            visit.one(&format!("{ACCESS}/logbookobjectslifecycles/{}", segment(id))).await.ok()
        }
        None => None,
    };
    Ok(html! {
        (card(visit.say("The unit", "L'unité"), timeline(visit, &unit)))
        @if let Some(group) = group {
            (card(visit.say("Its objects", "Ses objets"), timeline(visit, &group)))
        }
    })
}

fn timeline(visit: &Visit, life_cycle: &Value) -> Markup {
    let operations =
        life_cycle.list("events").chunk_by(|one, other| one["evIdProc"] == other["evIdProc"]);
    html! {
        ol.timeline {
            @for events in operations.rev() {
                li {
                    h3 {
                        (visit.operation_link(events[0].text("evIdProc"), terms::code(visit, events[0].text("evTypeProc"))))
                        " " span.hint { (visit.instant(events[0].text("evDateTime"))) }
                        @if let Some(name) = events[0]["#person"]["name"].as_str() { span.hint { " · " (name) } }
                    }
                    @for event in events {
                        @let message = event.text("outMessg");
                        p {
                            (outcome(visit, event.text("outcome"))) " "
                            (message.rsplit_once(':').map_or(message, |parts| parts.0))
                        }
                        (detail(visit, serde_json::from_str(event.text("evDetData")).unwrap_or_default()))
                    }
                }
            }
        }
    }
}

fn detail(visit: &Visit, detail: Value) -> Markup {
    match detail.list("changes") {
        [] if detail.is_null() => html! {},
        [] => {
            html! { details { summary { (visit.say("Details", "Détails")) } (value(visit, &detail)) } }
        }
        changes => differences(visit, changes, ["before", "after"]),
    }
}
