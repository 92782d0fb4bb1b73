//! Sorts and facets, which read a field's values wherever the mapping keeps them.

use chartrier_query::{Counts, Order, Sort, TermsFacet};
use serde_json::{Value, json};

use crate::columns;
use crate::compile::quote;
use crate::mapping::Mapping;

/// A facet's counts are exact while no shard has more distinct values among the matches.
const SHARD_BUCKETS: usize = 20_000;

pub(crate) fn sort(mapping: Mapping, sort: &Sort) -> Value {
    let (extreme, mode, order) = match sort.order {
        Order::Ascending => ("keys.least", "min", "asc"),
        Order::Descending => ("keys.greatest", "max", "desc"),
    };
    let (prefix, mut options) =
        (sort.prefix(), json!({"order": order, "mode": mode, "missing": "_last"}));
    let field = match (mapping, columns::of(&prefix)) {
        (Mapping::Current, Some(column)) => return json!({column: options}),
        (Mapping::Current, None) => "keys.values",
        (Mapping::First, _) => extreme,
    };
    options["nested"] = json!({"path": "keys", "filter": {"term": {"keys.prefix": prefix}}});
    json!({field: options})
}

pub(crate) fn facet(mapping: Mapping, facet: &TermsFacet) -> Value {
    let mut terms = json!({
        "size": facet.size.max(1),
        "shard_size": facet.size.max(SHARD_BUCKETS),
        "order": [{"_count": "desc"}, {"_key": "asc"}],
    });
    match (mapping, columns::of(&facet.prefix)) {
        (Mapping::Current, Some(column)) => terms["field"] = column.into(),
        (Mapping::Current, None) => {
            // Ordinals would be rebuilt after each refresh, over the values of all these fields.
            (terms["field"], terms["execution_hint"]) = ("keys.values".into(), "map".into());
            let filter = json!({"term": {"keys.prefix": facet.prefix}});
            let field = json!({"filter": filter, "aggs": {"values": {"terms": terms}}});
            return json!({"nested": {"path": "keys"}, "aggs": {"field": field}});
        }
        (Mapping::First, _) => {
            terms["field"] = "terms".into();
            terms["include"] = (quote(&facet.prefix) + ".*").into();
        }
    }
    json!({"terms": terms})
}

/// Reads the answer to [`facet`].
pub(crate) fn counts(mapping: Mapping, facet: &TermsFacet, answer: &Value) -> Option<Counts> {
    let prefix = if mapping == Mapping::First { facet.prefix.as_str() } else { "" };
    let count = |bucket: &Value| {
        let key = bucket["key"].as_str()?.strip_prefix(prefix)?;
        Some((key.to_owned(), bucket["doc_count"].as_u64()?))
    };
    let terms = answer.pointer("/field/values").unwrap_or(answer);
    terms["buckets"].as_array()?.iter().map(count).collect()
}
