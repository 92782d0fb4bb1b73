//! The files that are unidentified, invalid or without an access copy.

use maud::{Markup, html};
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::pages::unit::{Titles, file_name};
use crate::params::Params;
use crate::rest::ACCESS;
use crate::view::{Page, Paging, Section, no_result, table, terms};
use crate::visit::{Visit, Words};

const FORMAT: &str = "#qualifiers.versions.FormatIdentification.FormatId";
const VALIDITY: &str = "#qualifiers.versions.#validity";

#[derive(Clone, Copy)]
pub(super) enum Concern {
    Unidentified,
    Invalid,
    Uncopied,
}

impl Concern {
    fn key(self) -> &'static str {
        match self {
            Self::Unidentified => "unidentified",
            Self::Invalid => "invalid",
            Self::Uncopied => "uncopied",
        }
    }

    pub(super) fn name(self) -> Words {
        match self {
            Self::Unidentified => ["Unidentified", "Non identifiés"],
            Self::Invalid => ["Invalid", "Non valides"],
            Self::Uncopied => ["Without an access copy", "Sans copie de consultation"],
        }
    }

    /// A count, which leads to its files. `puid` may be empty.
    pub(super) fn link(self, visit: &Visit, count: u64, puid: &str) -> Markup {
        let params = Params::default().with("which", self.key()).with("puid", puid);
        html! {
            @if count == 0 { "0" } @else { a href=(visit.link("/preservation/files", &params)) { (visit.number(count)) } }
        }
    }

    async fn condition(self, visit: &Visit) -> Result<Value> {
        Ok(match self {
            Self::Unidentified => json!({"$eq": {FORMAT: "unknown"}}),
            Self::Invalid => {
                json!({"$or": [{"$lt": {VALIDITY: "VALID_ALL"}}, {"$gt": {VALIDITY: "VALID_ALL"}}]})
            }
            Self::Uncopied => {
                let formats = super::overview(visit).await?.formats.into_iter();
                let copiable = Vec::from_iter(
                    formats.filter(|it| it.without_copy.is_some()).map(|it| it.puid),
                );
                json!({"$and": [{"$in": {FORMAT: copiable}}, {"$not": [{"$eq": {"#qualifiers.qualifier": "Dissemination"}}]}]})
            }
        })
    }
}

pub(in crate::pages) async fn files(visit: Visit) -> Result {
    let visit = &visit;
    let mut concerns = [Concern::Unidentified, Concern::Invalid, Concern::Uncopied].into_iter();
    let concern =
        concerns.find(|it| it.key() == visit.query.get("which")).ok_or_else(Failure::not_found)?;
    let mut conditions = vec![concern.condition(visit).await?];
    conditions.extend(visit.query.given("puid").map(|puid| json!({"$eq": {FORMAT: puid}})));
    let paging = Paging::of(visit);
    let query = json!({"$query": [{"$and": conditions}], "$filter": paging.filter(json!({"#id": 1})), "$projection": {}});
    let found = visit.find(&format!("{ACCESS}/objects"), query).await?;
    let units = Vec::from_iter(
        found.results.iter().map(|it| it.texts("#unitups").first().copied().unwrap_or_default()),
    );
    let titles = Titles::of(visit, &units).await;
    let rows = html! {
        @for (group, unit) in found.results.iter().zip(&units) {
            tr {
                td { a.row-link href={ (visit.item("/units", unit)) "/objects" } { (titles.get(unit).unwrap_or_default()) } }
                td {
                    @for object in group.list("#qualifiers").iter().flat_map(|usage| usage.list("versions")) {
                        p {
                            (file_name(object)) " "
                            span.hint { (terms::code(visit, object["FormatIdentification"].text("FormatLitteral"))) } " "
                            @if let Some(verdict) = object["#validity"].as_str() {
                                span.badge.ko[verdict != "VALID_ALL"] { (terms::code(visit, verdict)) }
                            }
                        }
                    }
                }
            }
        }
    };
    let page = Page::new(visit, Section::Preservation, visit.words(concern.name())).under_section();
    Ok(page.show(html! {
        @if found.total == 0 { (no_result(visit)) }
        @else { (paging.around(found.total, table(visit, &[["Unit", "Unité"], ["Files", "Fichiers"]], rows))) }
    }))
}
