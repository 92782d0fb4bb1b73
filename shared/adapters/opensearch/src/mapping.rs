//! The fixed mapping, and documents in its shape.

use std::collections::{BTreeMap, BTreeSet};

use chartrier_ports::Tenant;
use chartrier_query::{Content, Document};
use serde_json::{Value, json};

const SHARDS: u32 = 4;
/// Sort keys and parts of one document.
const NESTED_OBJECTS: u32 = 200_000;
/// Above the longest expression that a query may expand to.
const REGEX_LENGTH: u32 = 30_000;

pub(crate) fn template(indexes: &[String]) -> Value {
    let found = json!({"type": "keyword", "doc_values": false});
    let sorted = json!({"type": "keyword", "index": false});
    let words = json!({"type": "text", "analyzer": "whitespace", "norms": false});
    let properties = json!({
        "tenant": found,
        "id": sorted,
        "terms": {"type": "keyword"},
        "words": words,
        "parts": {"type": "nested", "properties": {"terms": found, "words": words}},
        // Without a script, only a nested sort can pick one field among all those of a document.
        "keys": {"type": "nested", "properties": {"prefix": found, "least": sorted, "greatest": sorted}},
    });
    let settings = json!({
        "index.number_of_shards": SHARDS,
        // A deleted document's version must not stand in the way of putting it again.
        "index.gc_deletes": "0s",
        "index.mapping.nested_objects.limit": NESTED_OBJECTS,
        "index.max_regex_length": REGEX_LENGTH,
    });
    let mappings =
        json!({"dynamic": "strict", "_source": {"enabled": false}, "properties": properties});
    json!({"index_patterns": indexes, "priority": 100, "template": {"settings": settings, "mappings": mappings}})
}

/// The term that only this document has. No path starts as it does.
pub(crate) fn id_term(id: &str) -> String {
    format!("\u{1}{id}")
}

pub(crate) fn source(tenant: Tenant, document: &Document) -> Value {
    let own_term = id_term(&document.id);
    let terms: BTreeSet<&str> = document.content.terms().chain([own_term.as_str()]).collect();
    let part =
        |part: &Content| json!({"terms": part.terms().collect::<Vec<_>>(), "words": part.words()});
    json!({
        "tenant": tenant.to_string(),
        "id": document.id,
        "terms": terms,
        "words": document.content.words(),
        "parts": document.parts.iter().map(part).collect::<Vec<_>>(),
        "keys": sort_keys(&document.content),
    })
}

fn sort_keys(content: &Content) -> Vec<Value> {
    let mut extremes: BTreeMap<&str, (&str, &str)> = BTreeMap::new();
    for (prefix, key) in content.terms().filter_map(|term| Some(term.split_at(term.find('=')? + 1)))
    {
        let (least, greatest) = extremes.entry(prefix).or_insert((key, key));
        (*least, *greatest) = (key.min(least), key.max(greatest));
    }
    let keys = extremes.into_iter();
    keys.map(|(prefix, (least, greatest))| json!({"prefix": prefix, "least": least, "greatest": greatest})).collect()
}
