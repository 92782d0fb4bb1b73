//! Preservation: the holdings by format, and the scenarios that can be run on them.

mod files;
mod run;

use chartrier_archive::preservation::{Overview, ScenarioSummary};
use maud::{Markup, html};
use serde_json::json;

use super::operations;
use crate::failure::Result;
use crate::params::Params;
use crate::rest::OWN;
use crate::view::{Icon, Page, Section, empty, table, terms};
use crate::visit::Visit;
use files::Concern;

pub(super) use files::files;
pub(super) use run::{choose, results, start};

async fn overview(visit: &Visit) -> Result<Overview> {
    visit.get(&format!("{OWN}/preservation")).await
}

async fn scenarios(visit: &Visit) -> Result<Vec<ScenarioSummary>> {
    visit.get(&format!("{OWN}/scenarios")).await
}

/// Its identifier, for a visitor who may not read the scenarios.
pub(super) async fn scenario_name(visit: &Visit, id: &str) -> String {
    let scenarios = scenarios(visit).await.unwrap_or_default();
    scenarios.into_iter().find(|it| it.id == id).map_or_else(|| id.into(), |it| it.name)
}

pub(super) async fn show(visit: Visit) -> Result {
    let visit = &visit;
    let past = operations::find(
        visit,
        vec![json!({"$in": {"evTypeProc": ["PRESERVATION", "DELETE_GOT_VERSIONS"]}})],
    );
    let (overview, past) = tokio::join!(overview(visit), past);
    let (overview, past) = (overview?, past.unwrap_or_default());
    let lead = visit.say(
        "The formats of the holdings, and what keeps them readable. Figures count object groups.",
        "Les formats des fonds, et ce qui les garde lisibles. Les nombres comptent des groupes d'objets.",
    );
    let page = Page::new(visit, Section::Preservation, visit.say("Preservation", "Préservation"));
    let counts = [
        (Concern::Unidentified, overview.unidentified),
        (Concern::Invalid, overview.invalid),
        (Concern::Uncopied, overview.without_copy),
    ];
    Ok(page.lead(lead).show(html! {
        @if overview.formats.is_empty() && overview.unidentified == 0 {
            (empty(
                Icon::File,
                visit.say("No format to show", "Aucun format à afficher"),
                visit.say("No file is archived, or your contract does not open every usage.", "Aucun fichier n'est archivé, ou votre contrat n'ouvre pas tous les usages."),
            ))
        } @else {
            dl.totals {
                @for (concern, count) in counts {
                    div { dt { (visit.words(concern.name())) } dd { (concern.link(visit, count, "")) } }
                }
            }
            (formats(visit, &overview))
        }
        @if visit.may_manage("preservation:update") {
            h2 { (visit.say("Scenarios", "Scénarios")) }
            ul.tiles {
                @for scenario in &overview.scenarios {
                    li.card {
                        h2 { a href=(visit.link("/preservation/run", &Params::default().with("scenario", &scenario.id))) { (scenario.name) } }
                        p { (scenario.description) }
                    }
                }
            }
        }
        @if past.total > 0 {
            h2 { (visit.say("Past operations", "Opérations passées")) }
            (operations::listing(visit, &past))
        }
    }))
}

fn formats(visit: &Visit, overview: &Overview) -> Markup {
    let headings = [
        ["Format", "Format"],
        [">Groups", ">Groupes"],
        [">Invalid", ">Non valides"],
        [">Without an access copy", ">Sans copie de consultation"],
    ];
    let rows = html! {
        @for format in &overview.formats {
            tr {
                th scope="row" {
                    a href=(visit.link("/search", &Params::default().with("format", &format.name))) {
                        (terms::format_name(&format.name, format.version.as_deref().unwrap_or_default()))
                    }
                    small { (format.puid) }
                }
                td.figure { (visit.number(format.groups)) }
                td.figure { (Concern::Invalid.link(visit, format.invalid, &format.puid)) }
                td.figure {
                    @match format.without_copy {
                        Some(count) => (Concern::Uncopied.link(visit, count, &format.puid)),
                        None => "–",
                    }
                }
            }
        }
    };
    table(visit, &headings, rows)
}
