//! The badge of a held unit.

use std::collections::BTreeMap;

use axum::http::Method;
use chartrier_archive::disposal::Hold;
use maud::{Markup, html};
use serde_json::json;

use crate::rest::OWN;
use crate::view::Icon;
use crate::visit::Visit;

pub(in crate::pages) struct Holds(BTreeMap<String, Vec<Hold>>);

impl Holds {
    pub(in crate::pages) async fn on(visit: &Visit, ids: &[&str]) -> Self {
        Self(visit.ask(Method::GET, &format!("{OWN}/holds"), &json!(ids)).await.unwrap_or_default())
    }

    pub(in crate::pages) fn badge(&self, visit: &Visit, id: &str) -> Markup {
        html! { @if self.0.contains_key(id) { " " span.badge.warning.held { (Icon::Lock) (visit.say("Held", "Gelée")) } } }
    }

    /// The badge, with the reason, the owner and the end of each hold.
    pub(super) fn explained(&self, visit: &Visit, id: &str) -> Markup {
        html! {
            @for hold in self.0.get(id).into_iter().flatten() {
                p {
                    (self.badge(visit, id)) " " (hold.reason.as_ref().unwrap_or(&hold.rule))
                    @if let Some(owner) = &hold.owner { span.hint { (visit.say(" · asked by ", " · à la demande de ")) (owner) } }
                    @if let Some(end) = &hold.end { span.hint { (visit.say(" · until ", " · jusqu'au ")) (visit.day(end)) } }
                }
            }
        }
    }
}
