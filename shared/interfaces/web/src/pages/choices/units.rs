//! Choosing units: those that are chosen already, then the best matches of some words.

use maud::{Markup, html};
use serde_json::{Value, json};

use crate::json::Read;
use crate::pages::search::{Criteria, Producers, projection, summary};
use crate::pages::unit::title;
use crate::params::Params;
use crate::visit::Visit;

const MATCHES: u64 = 20;

pub(in crate::pages) struct UnitChoices<'a> {
    visit: &'a Visit,
    chosen: &'a [&'a str],
    /// Those of the chosen units that the visitor may see.
    known: Vec<Value>,
    /// None if nothing was searched for.
    matches: Option<Vec<Value>>,
    producers: Producers,
}

impl<'a> UnitChoices<'a> {
    pub(in crate::pages) async fn find(
        visit: &'a Visit,
        chosen: &'a [&'a str],
        words: Option<&str>,
    ) -> Self {
        let find = async |condition: Value, limit: u64| {
            let query = json!({"$query": [condition], "$filter": {"$limit": limit}, "$projection": projection()});
            visit.find_units(query).await.unwrap_or_default().results
        };
        let known = if chosen.is_empty() {
            Vec::new()
        } else {
            find(json!({"$in": {"#id": chosen}}), chosen.len() as u64).await
        };
        let matches = match words {
            Some(words) => {
                Some(find(Criteria(Params::default().with("q", words)).query(), MATCHES).await)
            }
            None => None,
        };
        let agencies = known
            .iter()
            .chain(matches.iter().flatten())
            .map(|unit| unit.text("#originating_agency"));
        let producers = Producers::named(visit, &Vec::from_iter(agencies)).await;
        Self { visit, chosen, known, matches, producers }
    }

    /// Controls of this `kind`, `radio` or `checkbox`. A chosen unit that is hidden stays chosen.
    pub(in crate::pages) fn controls(&self, kind: &str, name: &str) -> Markup {
        let (visit, chosen) = (self.visit, self.chosen);
        let control = |id: &str, unit: Option<&Value>| {
            html! {
                label.tick {
                    input type=(kind) name=(name) value=(id) checked[chosen.contains(&id)];
                    @match unit {
                        Some(unit) => { (title(visit, unit)) " " small { (summary(visit, unit, &self.producers)) } }
                        None => code { (id) },
                    }
                }
            }
        };
        html! {
            @for id in chosen { (control(id, self.known.iter().find(|unit| unit.text("#id") == *id))) }
            @for unit in self.matches.iter().flatten().filter(|unit| !chosen.contains(&unit.text("#id"))) { (control(unit.text("#id"), Some(unit))) }
            @if self.matches.as_ref().is_some_and(Vec::is_empty) {
                p.hint { (visit.say("No unit has these words.", "Aucune unité ne contient ces mots.")) }
            }
        }
    }
}
