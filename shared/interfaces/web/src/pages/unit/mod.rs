//! A unit's page, in four views: description, objects, rules and life cycle.

mod attestation;
mod description;
mod draft;
mod fields;
mod form;
mod holds;
mod life_cycle;
mod neighbours;
mod objects;
mod own_rules;
mod preview;
mod reading;
mod rules;
mod titles;

use axum::extract::Path;
use axum::http::{Method, header};
use axum::response::Response;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::search::Producers;
use crate::failure::Result;
use crate::json::Read;
use crate::params::{Params, segment};
use crate::rest::{ACCESS, JSON};
use crate::view::{Page, Section, tabs, terms};
use crate::visit::{Visit, Words};

pub(super) use attestation::{proof as attestation_proof, show as attestation};
pub(super) use description::{new_field, save, show};
pub(super) use holds::Holds;
pub(super) use neighbours::from_search;
pub(super) use objects::{delete_version, download, file_name};
pub(super) use own_rules::change as change_rules;
pub(super) use preview::preview;
pub(super) use reading::part;
pub(super) use titles::{Titles, title};

/// Each with the permission that it takes.
const VIEWS: [(&str, Words, &str); 4] = [
    ("", ["Description", "Description"], "units:id:read:json"),
    ("/objects", ["Objects", "Objets"], "units:id:objects:read:json"),
    ("/rules", ["Rules", "Règles"], "unitsWithInheritedRules:read"),
    ("/life-cycle", ["Life cycle", "Cycle de vie"], "logbookunitlifecycles:id:read"),
];

/// A unit, and the titles of those above it.
struct Sheet<'a> {
    visit: &'a Visit,
    unit: Value,
    ancestors: Titles,
    neighbours: Value,
    holds: Holds,
    producers: Producers,
}

impl<'a> Sheet<'a> {
    async fn open(visit: &'a Visit, id: &str) -> Result<Self> {
        let unit = visit.one(&route(id)).await?;
        let ancestors = Titles::of(visit, &unit.texts("#allunitups")).await;
        let parent = ancestors.path_to(&unit).pop().map(|(id, _)| id);
        let neighbours = neighbours::around(visit, id, parent).await;
        let (ids, agencies) = ([id], unit.texts("#originating_agencies"));
        let (holds, producers) =
            tokio::join!(Holds::on(visit, &ids), Producers::named(visit, &agencies));
        Ok(Self { visit, unit, ancestors, neighbours, holds, producers })
    }

    fn id(&self) -> &str {
        self.unit.text("#id")
    }

    fn url(&self, view: &str) -> String {
        self.visit.item("/units", self.id()) + view
    }

    /// Refused if the unit is no longer at the version that the form showed.
    async fn update(&self, version: &str, actions: Vec<Value>) -> Result<()> {
        let request = self.visit.request(Method::PUT, &route(self.id()));
        let request = request
            .header(header::CONTENT_TYPE, JSON)
            .header(header::IF_MATCH, format!("\"{version}\""));
        self.visit.call(request, json!({"$action": actions}).to_string()).await.map(drop)
    }

    fn show(&self, view: &str, body: Markup) -> Response {
        let (visit, unit) = (self.visit, &self.unit);
        let mut trail = vec![(visit.url("/tree"), visit.say("Holdings", "Fonds"))];
        let path = self.ancestors.path_to(unit).into_iter();
        trail.extend(path.map(|(id, title)| (visit.item("/units", id), title)));
        let kind = unit.text("#unitType");
        let summary = super::search::summary(visit, unit, &self.producers);
        let about = if kind == "INGEST" {
            summary
        } else {
            format!("{} · {summary}", terms::code(visit, kind))
        };
        let actions = html! {
            // The page itself changes the unit's fields and rules.
            @for act in super::acts(visit).filter(|act| !["/changes/fields", "/changes/rules"].contains(&act.path)) {
                a.button href=(visit.link(act.path, &Params::default().with(act.criterion, self.id()))) {
                    (visit.words(act.name)) "…"
                }
            }
        };
        let carried = neighbours::carried(visit);
        let views = VIEWS.into_iter().filter(|view| visit.may(view.2)).map(|(path, name, _)| {
            (carried.after(&self.url(path)), visit.words(name), path == view)
        });
        let title = title(visit, unit);
        let page = Page::new(visit, Section::Tree, &title)
            .trail(&trail)
            .lead(about.trim_end_matches([' ', '·']));
        page.actions(actions)
            .show(html! { (self.holds.explained(visit, self.id())) (neighbours::links(self, view)) (tabs(visit.say("Views of the unit", "Vues de l'unité"), views)) (body) })
    }
}

/// A unit's REST route.
fn route(id: &str) -> String {
    format!("{ACCESS}/units/{}", segment(id))
}

pub(super) async fn show_objects(visit: Visit, Path(id): Path<String>) -> Result {
    let sheet = Sheet::open(&visit, &id).await?;
    let page = sheet.show("/objects", objects::all(&sheet).await?);
    Ok(crate::guard::open_to_store(&visit, page).await)
}

pub(super) async fn show_rules(visit: Visit, Path(id): Path<String>) -> Result {
    let sheet = Sheet::open(&visit, &id).await?;
    Ok(sheet.show("/rules", rules::all(&sheet, &Params::default()).await?))
}

pub(super) async fn show_life_cycle(visit: Visit, Path(id): Path<String>) -> Result {
    let sheet = Sheet::open(&visit, &id).await?;
    Ok(sheet.show("/life-cycle", life_cycle::all(&sheet).await?))
}
