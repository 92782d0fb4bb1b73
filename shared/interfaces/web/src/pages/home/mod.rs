//! The home page: what the archive holds, what falls due, and what came in last.

mod charts;

use chartrier_seda::RuleCategory;
use maud::{Markup, html};
use serde_json::json;

use super::search::{DUE_PASSED, DUE_SOON, due_query, search_box};
use super::{ingests, proof, register};
use crate::failure::Result;
use crate::params::Params;
use crate::rest::Found;
use crate::view::{Icon, Page, Section, card, table, terms, warnings};
use crate::visit::Visit;
use charts::{formats_chart, growth_chart};

pub(super) async fn show(visit: Visit) -> Result {
    let visit = &visit;
    let recent = ingests::find(visit, "", json!({"$limit": 5, "$orderby": {"evDateTime": -1}}));
    let (waiting, agencies, units, recent, alarm) = tokio::join!(
        super::eliminations::waiting(visit),
        register::summaries(visit),
        count_due_rules(visit),
        recent,
        proof::alarm(visit)
    );
    let page =
        Page::new(visit, Section::Home, visit.say("The archive today", "L'archive aujourd'hui"));

    let is_empty = |found: &Result<Found>| found.as_ref().is_ok_and(|found| found.total == 0);
    if is_empty(&units) && (recent.is_err() || is_empty(&recent)) {
        return Ok(page.show(html! { (alarm) (first_steps(visit)) }));
    }
    let holdings = agencies.as_ref().map_or(&[][..], |found| &found.results);
    let (growth, formats) = tokio::join!(growth_chart(visit), formats_chart(visit));
    // A context may be allowed some of these and not the others.
    let panel = |title, body: Result<Markup>| match body {
        Ok(body) => card(title, body),
        Err(failure) if failure.status() == 401 => html! {},
        Err(failure) => card(title, warnings(visit, &failure.findings())),
    };
    let search = html! { @if visit.may_open(Section::Search) { (search_box(visit)) } };
    Ok(page.actions(search).show(html! {
        (alarm) (waiting)
        @if agencies.is_ok() { (register::totals(visit, holdings)) }
        div.dashboard {
            (panel(
                visit.say("Growth of the holdings, in units", "Accroissement des fonds, en unités"),
                growth,
            ))
            (panel(visit.say("Formats, by object group", "Formats, par groupe d'objets"), formats))
            (panel(
                visit.say("Recent ingests", "Dernières entrées"),
                recent.map(|found| ingests::brief(visit, &found)),
            ))
            (panel(
                visit.say("Rules that fall due", "Règles à échéance"),
                units.map(|found| due_rules(visit, &found)),
            ))
        }
    }))
}

fn first_steps(visit: &Visit) -> Markup {
    let steps = [
        (
            Section::Deposits,
            "/deposits",
            ["Deposit a folder", "Déposer un dossier"],
            [
                "Drop a folder or a zip as it is, arrange it, and send it. You get a transfer slip.",
                "Déposez un dossier ou un zip tel quel, classez-le et versez-le. Vous recevez un bordereau de versement.",
            ],
        ),
        (
            Section::Ingests,
            "/ingests",
            ["Ingest a package", "Verser un paquet"],
            [
                "Drop a SEDA package (SIP) and watch each check run.",
                "Déposez un paquet SEDA (SIP) et suivez chaque contrôle.",
            ],
        ),
        (
            Section::Referentials,
            "/referentials",
            ["Import your referentials", "Importer vos référentiels"],
            [
                "Add the agencies, rules and contracts that your packages name. A built-in agency and built-in contracts serve until then.",
                "Ajoutez les services, les règles et les contrats que citent vos paquets. Un service et des contrats intégrés servent d'ici là.",
            ],
        ),
        (
            Section::Editor,
            "/editor/",
            ["Write a profile", "Rédiger un profil"],
            [
                "Say what each producer must send, and the archive will check it at every ingest.",
                "Dites ce que chaque producteur doit envoyer, et l'archive le contrôlera à chaque entrée.",
            ],
        ),
    ];
    let is_allowed = |section| match section {
        Section::Ingests => visit.may("ingests:create"),
        Section::Referentials => visit.may("agencies:create"),
        _ => visit.may_open(section),
    };
    let steps = Vec::from_iter(steps.into_iter().filter(|step| is_allowed(step.0)));
    html! {
        p.lead {
            (visit.say("Nothing is archived here yet.", "Rien n'est encore archivé ici."))
            @if !steps.is_empty() { (visit.say(" Start with one of these.", " Voici par où commencer.")) }
        }
        ol.tiles.first-steps {
            @for (_, path, title, advice) in steps {
                li.card {
                    h2 { a href=(visit.url(path)) { (visit.words(title)) } } p { (visit.words(advice)) }
                }
            }
        }
    }
}

async fn count_due_rules(visit: &Visit) -> Result<Found> {
    let facet = |when: &str| {
        let filter = |category: RuleCategory| {
            json!({
                "$name": category,
                "$query": due_query(category.as_str(), when),
            })
        };
        json!({"$name": when, "$filters": {"$query_filters": RuleCategory::ALL.map(filter)}})
    };
    let facets = [DUE_PASSED, DUE_SOON].map(facet);
    let query = json!({
        "$query": [{"$exists": "#id"}], "$filter": {"$limit": 1}, "$projection": {}, "$facets": facets,
    });
    visit.find_units(query).await
}

fn due_rules(visit: &Visit, found: &Found) -> Markup {
    let counts =
        |category: &str| [DUE_PASSED, DUE_SOON].map(|when| (when, found.count(when, category)));
    let categories = RuleCategory::ALL.map(RuleCategory::as_str);
    let due: Vec<&str> = categories
        .into_iter()
        .filter(|name| counts(name).iter().any(|count| count.1 > 0))
        .collect();
    let headings = [
        ["Units by rule", "Unités par règle"],
        [">Ended", ">Échue"],
        [">Within a year", ">D'ici un an"],
    ];
    html! {
        @if due.is_empty() {
            p.hint {
                (Icon::Check) " "
                (visit.say(
                    "No rule has ended, and none ends within a year.",
                    "Aucune règle n'est échue, et aucune n'échoit d'ici un an.",
                ))
            }
        } @else {
            (table(visit, &headings, html! {
                @for category in due {
                    tr {
                        th scope="row" { (terms::code(visit, category)) }
                        @for (when, count) in counts(category) {
                            @let criteria = Params::default().with("rule", category).with("due", when);
                            td.figure {
                                @if count == 0 {
                                    "0"
                                } @else {
                                    a href=(visit.link("/search", &criteria)) { (visit.number(count)) }
                                }
                            }
                        }
                    }
                }
            }))
            @if found.count(DUE_PASSED, "AppraisalRule") > 0 && visit.may_open(Section::Eliminations) {
                p { a href=(visit.url("/eliminations")) { (visit.say("See what is due for destruction", "Voir ce qui est à détruire")) } }
            }
        }
    }
}
