//! What units are called.

use std::collections::HashMap;

use maud::{Markup, html};
use serde_json::{Value, json};

use crate::json::{Read, items, plain};
use crate::visit::Visit;

/// The plain title, or else the one in the visitor's language, or else any.
pub(in crate::pages) fn title(visit: &Visit, unit: &Value) -> String {
    let translated = &unit["Title_"];
    let any = translated.as_object().into_iter().flat_map(|titles| titles.values());
    let titles = [&unit["Title"], &translated[visit.language.tag()]].into_iter().chain(any);
    let found = titles.flat_map(items).map(plain).find(|title| !title.trim().is_empty());
    found.unwrap_or_else(|| visit.say("Untitled", "Sans titre").into())
}

/// The title and the parents of some units. Those that the contract hides are not among them.
#[derive(Default)]
pub(in crate::pages) struct Titles(HashMap<String, (String, Vec<String>)>);

impl Titles {
    pub(in crate::pages) async fn of(visit: &Visit, ids: &[&str]) -> Self {
        if ids.is_empty() {
            return Self::default();
        }
        let query = json!({
            "$query": [{"$in": {"#id": ids}}],
            "$projection": {"$fields": {"#id": 1, "#unitups": 1, "Title": 1, "Title_": 1}},
        });
        let found = visit.find_units(query).await.unwrap_or_default();
        let entry = |unit: &Value| {
            let parents = unit.texts("#unitups").into_iter().map(String::from).collect();
            (unit.text("#id").into(), (title(visit, unit), parents))
        };
        Self(found.results.iter().map(entry).collect())
    }

    pub(in crate::pages) fn get(&self, id: &str) -> Option<&str> {
        self.0.get(id).map(|known| known.0.as_str())
    }

    /// A link to a unit, unless it is hidden or gone.
    pub(in crate::pages) fn link(&self, visit: &Visit, id: &str) -> Markup {
        html! {
            @if let Some(title) = self.get(id) { a href=(visit.item("/units", id)) { (title) } }
            @else if visit.shows_ids { code { (id) } }
            @else { span.hint { (visit.say("A unit that is gone, or out of your reach", "Une unité disparue, ou hors de votre accès")) } }
        }
    }

    /// One way down to a unit: ids and titles, from the top.
    pub(super) fn path_to<'a>(&'a self, unit: &'a Value) -> Vec<(&'a str, &'a str)> {
        let (mut path, mut parents) = (Vec::new(), unit.texts("#unitups"));
        while path.len() < self.0.len()
            && let Some((id, (title, above))) =
                parents.iter().find_map(|id| self.0.get_key_value(*id))
        {
            path.push((id.as_str(), title.as_str()));
            parents = above.iter().map(String::as_str).collect();
        }
        path.reverse();
        path
    }
}
