//! The search box, the advanced form, the criteria in force and the facets.

use chartrier_profile::field::{Field, flatten};
use chartrier_seda::RuleCategory;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::criteria::{Criteria, DUE_PASSED, DUE_SOON, NAMES, due_query, with_objects};
use crate::pages::unit::Titles;
use crate::params::Params;
use crate::rest::{Found, OWN};
use crate::view::{Icon, hidden, input, select, terms};
use crate::visit::Visit;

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
const FACETS: [&str; 4] = ["level", "agency", "objects", "rule"];

fn name(visit: &Visit, criterion: &str) -> &'static str {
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
    let custom: Vec<Field> = visit.get(&format!("{OWN}/fields")).await.unwrap_or_default();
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
            (hidden(&params.keeping(|name| ["ingest", "unit", "within"].contains(&name))))
            details open[is_advanced] {
                summary { (visit.say("Advanced search", "Recherche avancée")) }
                div.card.grid {
                    @for criterion in ["title", "exact", "description", "identifier"] {
                        (control(criterion, "text"))
                    }
                    (control("from", "date")) (control("to", "date"))
                    (named("level", &LEVELS))
                    (control("agency", "text"))
                    (named("rule", &RuleCategory::ALL.map(RuleCategory::as_str)))
                    (named("due", &[DUE_PASSED, DUE_SOON]))
                    label.control {
                        span { (name(visit, "field")) }
                        input name="field" value=(params.get("field")) list="fields"
                            placeholder="Writer.FullName";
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

fn value_name<'a>(visit: &Visit, criterion: &str, value: &'a str) -> &'a str {
    match (criterion, value) {
        ("objects", "yes") => visit.say("With objects", "Avec objets"),
        ("objects", _) => visit.say("Without objects", "Sans objet"),
        ("due", DUE_PASSED) => visit.say("Ended", "Échue"),
        ("due", DUE_SOON) => visit.say("Within a year", "D'ici un an"),
        ("level" | "rule", _) => terms::code(visit, value),
        _ => value,
    }
}

/// The criteria in force. Each links to this page without it.
pub(in crate::pages) async fn chips(visit: &Visit, Criteria(params): &Criteria) -> Markup {
    let ids = [params.all("unit"), params.all("within")].concat();
    let units = Titles::of(visit, &ids).await;
    html! {
        @if !params.is_empty() {
            ul.chips aria-label=(visit.say("Criteria", "Critères")) {
                @for (criterion, value) in params.pairs() {
                    li {
                        span { (name(visit, criterion)) (visit.say(": ", " : ")) }
                        strong { (units.get(value).unwrap_or(value_name(visit, criterion, value))) }
                        a href=(visit.link(&visit.path, &params.with(criterion, "")))
                            aria-label={ (visit.say("Remove the criterion ", "Retirer le critère ")) (name(visit, criterion)) } {
                                (Icon::Cross)
                            }
                    }
                }
            }
        }
    }
}

pub(super) fn facet_queries() -> Value {
    let terms = |name, field| {
        json!({
            "$name": name,
            "$terms": {"$field": field, "$size": 12, "$order": "DESC"},
        })
    };
    let objects = [("yes", true), ("no", false)]
        .map(|(name, wanted)| json!({"$name": name, "$query": with_objects(wanted)}));
    let rules = RuleCategory::ALL
        .map(|name| json!({"$name": name, "$query": due_query(name.as_str(), "")}));
    json!([
        terms("level", "DescriptionLevel"),
        terms("agency", "#originating_agency"),
        {"$name": "objects", "$filters": {"$query_filters": objects}},
        {"$name": "rule", "$filters": {"$query_filters": rules}},
    ])
}

pub(super) fn facets(visit: &Visit, found: &Found) -> Markup {
    let params: Params = visit.query.with("page", "");
    html! {
        @for facet in FACETS.into_iter().filter(|facet| !found.buckets(facet).is_empty()) {
            h2 { (name(visit, facet)) }
            ul.facet {
                @for (value, count) in found.buckets(facet) {
                    @let is_chosen = params.get(facet) == value;
                    li {
                        a href=(visit.link(
                            "/search",
                            &params.with(facet, if is_chosen { "" } else { value }),
                        ))
                            aria-current=[is_chosen.then_some("true")] {
                            span { (value_name(visit, facet, value)) }
                            " " span.figure { (visit.number(count)) }
                        }
                    }
                }
            }
        }
    }
}
