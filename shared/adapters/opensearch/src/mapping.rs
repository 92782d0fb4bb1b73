//! The fixed mapping, and documents in its shape.

use std::collections::{BTreeMap, BTreeSet};

use chartrier_ports::{Collection, Tenant};
use chartrier_query::{Content, Document};
use serde_json::{Value, json};

use crate::columns;

/// The version of [`Mapping::Current`], in the names of its indexes.
pub(crate) const VERSION: u32 = 2;
/// The parts of one document, and its fields that have no column.
const NESTED_OBJECTS: u32 = 200_000;
/// Above the longest expression that a query may expand to.
const REGEX_LENGTH: u32 = 30_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mapping {
    /// That of release 0.1, which stays in use until its index is rebuilt. Facets read all the
    /// terms, and each field takes a nested document.
    First,
    Current,
}

#[derive(Clone, Copy)]
pub(crate) struct Sharding {
    pub(crate) shards: u32,
    pub(crate) replicas: u32,
}

pub(crate) fn definition(collection: Collection, Sharding { shards, replicas }: Sharding) -> Value {
    let found = json!({"type": "keyword", "doc_values": false});
    let sorted = json!({"type": "keyword", "index": false});
    let words = json!({"type": "text", "analyzer": "whitespace", "norms": false});
    let mut properties = json!({
        "tenant": found,
        "id": sorted,
        "terms": found,
        "words": words,
        "parts": {"type": "nested", "properties": {"terms": found, "words": words}},
        // Without a script, only a nested sort can pick one field among all those of a document.
        "keys": {"type": "nested", "properties": {"prefix": found, "values": sorted}},
    });
    for column in columns::all() {
        properties[column] = sorted.clone();
    }
    let is_large = matches!(collection, Collection::Units | Collection::Groups);
    let settings = json!({
        "index.number_of_shards": if is_large { shards } else { 1 },
        // As many as there are other nodes, so that a cluster of one is green.
        "index.auto_expand_replicas": format!("0-{replicas}"),
        // A deleted document's version must not stand in the way of putting it again.
        "index.gc_deletes": "0s",
        "index.mapping.nested_objects.limit": NESTED_OBJECTS,
        "index.max_regex_length": REGEX_LENGTH,
    });
    let mappings =
        json!({"dynamic": "strict", "_source": {"enabled": false}, "properties": properties});
    json!({"settings": settings, "mappings": mappings})
}

/// The term that only this document has. No path starts as it does.
pub(crate) fn id_term(id: &str) -> String {
    format!("\u{1}{id}")
}

pub(crate) fn source(mapping: Mapping, tenant: Tenant, document: &Document) -> Value {
    let own_term = id_term(&document.id);
    let terms: BTreeSet<&str> = document.content.terms().chain([own_term.as_str()]).collect();
    let part =
        |part: &Content| json!({"terms": part.terms().collect::<Vec<_>>(), "words": part.words()});
    let mut source = json!({
        "tenant": tenant.to_string(),
        "id": document.id,
        "terms": terms,
        "words": document.content.words(),
        "parts": document.parts.iter().map(part).collect::<Vec<_>>(),
    });
    let mut nested = Vec::new();
    for (prefix, keys) in keys_by_prefix(&document.content) {
        match (mapping, columns::of(prefix)) {
            (Mapping::Current, Some(column)) => source[column] = json!(keys),
            (Mapping::Current, None) => nested.push(json!({"prefix": prefix, "values": keys})),
            (Mapping::First, _) => nested
                .push(json!({"prefix": prefix, "least": keys.first(), "greatest": keys.last()})),
        }
    }
    source["keys"] = nested.into();
    source
}

fn keys_by_prefix(content: &Content) -> BTreeMap<&str, BTreeSet<&str>> {
    let mut keys: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (prefix, key) in content.terms().filter_map(|term| Some(term.split_at(term.find('=')? + 1)))
    {
        keys.entry(prefix).or_default().insert(key);
    }
    keys
}
