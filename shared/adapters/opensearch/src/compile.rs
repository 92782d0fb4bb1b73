//! Filters in OpenSearch's query language.

use chartrier_query::{Filter, Layer, Pattern, Shape};
use serde_json::{Value, json};

/// Below `index.max_terms_count`, which is 65,536.
const TERMS_IN_A_CLAUSE: usize = 50_000;
/// The words that the prefix at the end of a phrase may stand for, in each shard.
const PHRASE_EXPANSIONS: u32 = 1000;

pub(crate) fn query(filter: &Filter) -> Value {
    query_in(filter, "")
}

/// `part` is what the names of the fields start with: nothing, or the path of the parts.
fn query_in(filter: &Filter, part: &str) -> Value {
    let field = |layer| format!("{part}{}", if layer == Layer::Terms { "terms" } else { "words" });
    let each = |filters: &[Filter]| filters.iter().map(|f| query_in(f, part)).collect::<Vec<_>>();
    match filter {
        Filter::All(filters) if filters.is_empty() => json!({"match_all": {}}),
        Filter::All(filters) => json!({"bool": {"filter": each(filters)}}),
        Filter::Any(filters) => any(each(filters)),
        Filter::Not(filter) => json!({"bool": {"must_not": [query_in(filter, part)]}}),
        Filter::Terms(terms) => {
            let clause = |terms| json!({"terms": {field(Layer::Terms): terms}});
            any(terms.chunks(TERMS_IN_A_CLAUSE).map(clause).collect())
        }
        Filter::Range { layer, from, to } => {
            json!({"range": {field(*layer): {"gte": from, "lt": to}}})
        }
        Filter::Pattern(pattern) => fits(pattern, field(pattern.layer)),
        Filter::Phrase { words, prefix } => phrase(words, *prefix, field(Layer::Words)),
        Filter::Part(filter) if part.is_empty() => {
            json!({"nested": {"path": "parts", "score_mode": "none", "query": query_in(filter, "parts.")}})
        }
        Filter::Part(_) => any(Vec::new()),
        Filter::Ranked { filter, .. } => query_in(filter, part),
    }
}

/// At least the number of clauses that Lucene counts in the filter's query.
pub(crate) fn clauses(filter: &Filter) -> usize {
    match filter {
        Filter::All(filters) | Filter::Any(filters) => {
            filters.iter().map(clauses).sum::<usize>().max(1)
        }
        Filter::Not(filter) | Filter::Part(filter) => clauses(filter) + 1,
        Filter::Ranked { filter, .. } => clauses(filter),
        Filter::Terms(terms) => terms.len().div_ceil(TERMS_IN_A_CLAUSE),
        Filter::Phrase { .. } | Filter::Range { .. } | Filter::Pattern(_) => filter.clauses(),
    }
}

fn any(mut queries: Vec<Value>) -> Value {
    match queries.len() {
        0 => json!({"match_none": {}}),
        1 => queries.remove(0),
        _ => json!({"bool": {"should": queries, "minimum_should_match": 1}}),
    }
}

fn phrase(words: &[String], prefix: bool, field: String) -> Value {
    match words {
        [word] => json!({"term": {field: word}}),
        _ if prefix => {
            let phrase = json!({"query": words.join(" "), "max_expansions": PHRASE_EXPANSIONS});
            json!({"match_phrase_prefix": {field: phrase}})
        }
        _ => json!({"match_phrase": {field: words.join(" ")}}),
    }
}

fn fits(pattern: &Pattern, field: String) -> Value {
    match &pattern.shape {
        Shape::Regex { source, .. } => {
            let value = format!("{}({source})", quote(&pattern.prefix));
            json!({"regexp": {field: {"value": value, "flags": "NONE"}}})
        }
        // With this rewrite, all the near terms count, and not only the 50 nearest.
        Shape::Near { word, edits } => json!({"fuzzy": {field: {
            "value": format!("{}{word}", pattern.prefix),
            "prefix_length": pattern.prefix.chars().count(),
            "fuzziness": edits,
            "transpositions": true,
            "rewrite": "constant_score",
        }}}),
    }
}

pub(crate) fn quote(text: &str) -> String {
    text.chars()
        .flat_map(|c| c.is_ascii_punctuation().then_some('\\').into_iter().chain([c]))
        .collect()
}
