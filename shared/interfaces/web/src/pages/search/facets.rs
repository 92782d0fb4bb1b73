//! The counts beside the results, each of which narrows them.

use chartrier_seda::RuleCategory;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::criteria::{due_query, with_objects};
use super::form::{name, value_name};
use super::producers::Producers;
use crate::pages::referentials::RuleNames;
use crate::params::Params;
use crate::rest::Found;
use crate::visit::Visit;

/// Each is named after its criterion. The route adds that of formats by itself.
const FACETS: [&str; 7] = ["year", "agency", "level", "#format", "objects", "rule", "rule-id"];

pub(super) fn queries() -> Value {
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
        terms("year", "#year"),
        terms("level", "DescriptionLevel"),
        terms("agency", "#originating_agency"),
        terms("rule-id", "#ruleIds"),
        {"$name": "objects", "$filters": {"$query_filters": objects}},
        {"$name": "rule", "$filters": {"$query_filters": rules}},
    ])
}

pub(super) async fn all(visit: &Visit, found: &Found, producers: &Producers) -> Markup {
    let rules = RuleNames::of(
        visit,
        &Vec::from_iter(found.buckets("rule-id").into_iter().map(|bucket| bucket.0)),
    )
    .await;
    html! {
        @for facet in FACETS { (one(visit, facet.trim_start_matches('#'), found.buckets(facet), producers, &rules)) }
    }
}

fn one(
    visit: &Visit,
    criterion: &str,
    mut buckets: Vec<(&str, u64)>,
    producers: &Producers,
    rules: &RuleNames,
) -> Markup {
    if criterion == "year" {
        buckets.sort_unstable_by(|one, other| other.cmp(one));
    }
    let params: Params = visit.query.with("page", "");
    html! {
        @if !buckets.is_empty() {
            h2 { (name(visit, criterion)) }
            ul.facet {
                @for (value, count) in buckets {
                    @let is_chosen = params.get(criterion) == value;
                    @let narrowed = params.with(criterion, if is_chosen { "" } else { value });
                    li {
                        a href=(visit.link("/search", &narrowed)) aria-current=[is_chosen.then_some("true")] {
                            span {
                                @if criterion == "agency" { (producers.name(value)) }
                                @else { (value_name(visit, criterion, value)) }
                            @if criterion == "rule-id" { small.brief { (rules.title(value).unwrap_or_default()) } }
                            }
                            " " span.figure { (visit.number(count)) }
                        }
                    }
                }
            }
        }
    }
}
