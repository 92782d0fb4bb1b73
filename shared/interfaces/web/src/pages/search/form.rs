//! The search box, the advanced form, and the criteria in force.

use chartrier_profile::field::{Field, flatten};
use chartrier_seda::RuleCategory;
use maud::{Markup, html};

use super::criteria::{Criteria, DUE_PASSED, DUE_SOON, NAMES};
use crate::pages::choices::RecordChoices;
use crate::pages::operations;
use crate::pages::referentials::RuleNames;
use crate::pages::unit::Titles;
use crate::rest::OWN;
use crate::view::{Icon, checkbox, hidden, input, select, terms};
use crate::visit::Visit;

/// The criteria that have no control, and go on from one search to the next.
const KEPT: [&str; 6] = ["ingest", "unit", "within", "year", "format", "rule-id"];
const LEVELS: [&str; 11] = [
    "Fonds",
    "Subfonds",
    "Class",
    "Collection",
    "Series",
    "Subseries",
    "RecordGrp",
    "SubGrp",
    "File",
    "Item",
    "OtherLevel",
];

pub(super) fn name(visit: &Visit, criterion: &str) -> &'static str {
    NAMES.iter().find(|known| known.0 == criterion).map_or("", |known| visit.words(known.1))
}

fn words_box(visit: &Visit, words: &str) -> Markup {
    html! {
        div.search-box {
            input type="search" name="q" value=(words) aria-label=(visit.say(
                "Search the archive",
                "Rechercher dans l'archive",
            ))
                placeholder=(visit.say("Any word, or a reference", "Un mot, ou une cote"));
            button.primary { (Icon::Search) (visit.say("Search", "Rechercher")) }
        }
    }
}

pub(in crate::pages) fn search_box(visit: &Visit) -> Markup {
    html! { form role="search" action=(visit.url("/search")) { (words_box(visit, "")) } }
}

pub(super) async fn form(visit: &Visit, Criteria(params): &Criteria) -> Markup {
    let route = format!("{OWN}/fields");
    let (agencies, custom) =
        tokio::join!(RecordChoices::of(visit, "agencies"), visit.get::<Vec<Field>>(&route));
    let custom = custom.unwrap_or_default();
    let control = |criterion, kind| input(params, criterion, kind, name(visit, criterion));
    let list =
        |criterion, choices: Vec<_>| select(params, criterion, name(visit, criterion), choices);
    let named = |criterion, values: &[&'static str]| {
        let choices = values.iter().map(|&value| (value, value_name(visit, criterion, value)));
        list(criterion, [terms::any_of(visit, &[]), choices.collect()].concat())
    };
    let is_advanced = ["title", "exact", "description", "identifier", "from", "to", "field"]
        .iter()
        .any(|criterion| params.given(criterion).is_some());
    html! {
        form #search role="search" action=(visit.url("/search")) {
            (words_box(visit, params.get("q")))
            (checkbox("contents", "yes", params.given("contents").is_some(), visit.say(
                "Search inside the documents too",
                "Chercher aussi dans les documents",
            )))
            (hidden(&params.keeping(|name| KEPT.contains(&name))))
            details open[is_advanced] {
                summary { (visit.say("Advanced search", "Recherche avancée")) }
                div.card.grid {
                    @for criterion in ["title", "exact", "description", "identifier"] {
                        (control(criterion, "text"))
                    }
                    @for criterion in ["from", "to"] {
                        label.control {
                            span { (name(visit, criterion)) }
                            input name=(criterion) value=(params.get(criterion))
                                placeholder=(visit.say("2012, or 12 Mar 2012", "2012, ou 12/03/2012"));
                        }
                    }
                    (named("level", &LEVELS))
                    (agencies.select(params, "agency", name(visit, "agency"), visit.say("Any", "Indifférent")))
                    (named("rule", &RuleCategory::ALL.map(RuleCategory::as_str)))
                    (named("due", &[DUE_PASSED, DUE_SOON]))
                    label.control {
                        span { (name(visit, "field")) }
                        input name="field" value=(params.get("field")) list="fields"
                            ;
                    }
                    datalist #fields {
                        @for field in flatten(&custom).iter().filter(|field| field.children.is_empty()) {
                            option value=(field.path) { (field.label) }
                        }
                    }
                    (control("value", "text"))
                    (named("objects", &["yes", "no"]))
                    div.actions {
                        button { (visit.say("Apply", "Appliquer")) }
                        a href=(visit.url("/search")) { (visit.say("Clear", "Effacer")) }
                    }
                }
            }
        }
    }
}

pub(super) fn value_name<'a>(visit: &Visit, criterion: &str, value: &'a str) -> &'a str {
    match (criterion, value) {
        ("contents", _) => visit.say("Yes", "Oui"),
        ("objects", "yes") => visit.say("With objects", "Avec objets"),
        ("objects", _) => visit.say("Without objects", "Sans objet"),
        ("due", DUE_PASSED) => visit.say("Ended", "Échue"),
        ("due", DUE_SOON) => visit.say("Within a year", "D'ici un an"),
        ("format", "unknown") => terms::code(visit, value),
        ("level" | "rule", _) => terms::code(visit, value),
        _ => value,
    }
}

/// The criteria in force. Each links to this page without it.
pub(in crate::pages) async fn chips(visit: &Visit, Criteria(params): &Criteria) -> Markup {
    let ids = [params.all("unit"), params.all("within")].concat();
    let units = Titles::of(visit, &ids).await;
    let producers = super::Producers::named(visit, &params.all("agency")).await;
    let ingest = match params.given("ingest") {
        Some(id) => operations::logbook(visit, id).await.ok().and_then(|logbook| logbook.name),
        None => None,
    };
    let rules = RuleNames::of(visit, &params.all("rule-id")).await;
    let known = |criterion, value| match criterion {
        "ingest" => ingest.as_deref(),
        "rule-id" => rules.title(value),
        _ => units.get(value),
    };
    html! {
        @if !params.is_empty() {
            ul.chips aria-label=(visit.say("Criteria", "Critères")) {
                @for (criterion, value) in params.pairs() {
                    li {
                        span { (name(visit, criterion)) (visit.say(": ", " : ")) }
                        strong { (known(criterion, value).unwrap_or(value_name(visit, criterion, producers.name(value)))) }
                        a href=(visit.link(&visit.path, &params.without(criterion, value)))
                            aria-label={ (visit.say("Remove the criterion ", "Retirer le critère ")) (name(visit, criterion)) } {
                                (Icon::Cross)
                            }
                    }
                }
            }
        }
    }
}
