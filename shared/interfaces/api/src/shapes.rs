//! Types that only describe JSON in the OpenAPI document.
//!
//! `chartrier-query` parses queries by hand, to give each fault its place, so it has no such types.

#![expect(dead_code, reason = "only their schemas are used")]

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde_json::{Map, Value};

type Object = Map<String, Value>;

/// One operator, such as $eq or $and, with its operand.
#[derive(JsonSchema)]
#[schemars(extend("examples" = [{"$match": {"Title": "plans"}}]))]
struct Query(Object);

/// Which page of the results to give, and in what order.
#[derive(JsonSchema)]
struct Filter {
    #[serde(rename = "$offset")]
    offset: Option<usize>,
    #[serde(rename = "$limit")]
    #[schemars(extend("default" = 10000))]
    limit: Option<usize>,
    #[serde(rename = "$orderby")]
    #[schemars(extend("additionalProperties" = {"enum": [1, -1]}))]
    order_by: Option<BTreeMap<String, i8>>,
    #[serde(rename = "$cursor")]
    cursor: Option<String>,
}

/// Which fields of each result to give.
#[derive(JsonSchema)]
struct Projection {
    #[serde(rename = "$fields")]
    #[schemars(extend("additionalProperties" = {"enum": [0, 1]}))]
    fields: Option<BTreeMap<String, u8>>,
}

/// A read of one document.
#[derive(JsonSchema)]
pub(crate) struct ReadById {
    #[serde(rename = "$projection")]
    projection: Option<Projection>,
}

/// A search in a collection that has no hierarchy.
#[derive(JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct SingleQuery {
    #[serde(rename = "$query")]
    query: Option<Query>,
    #[serde(rename = "$filter")]
    filter: Option<Filter>,
    #[serde(rename = "$projection")]
    projection: Option<Projection>,
    #[serde(rename = "$facets")]
    facets: Option<Vec<Object>>,
}

/// A search among units or object groups.
#[derive(JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct MultipleQuery {
    #[serde(rename = "$roots")]
    roots: Option<Vec<String>>,
    #[serde(rename = "$query")]
    query: Option<Vec<Query>>,
    #[serde(rename = "$filter")]
    filter: Option<Filter>,
    #[serde(rename = "$projection")]
    projection: Projection,
    #[serde(rename = "$facets")]
    facets: Option<Vec<Object>>,
    #[serde(rename = "$threshold")]
    threshold: Option<u64>,
}

/// A search among units, with what was typed in the search box.
#[derive(JsonSchema)]
pub(crate) struct SearchBox {
    #[serde(rename = "$find")]
    find: Option<Find>,
    #[serde(flatten)]
    request: MultipleQuery,
}

/// Words, starts of words with *, phrases in quotation marks, dates or a reference.
#[derive(JsonSchema)]
#[serde(deny_unknown_fields)]
struct Find {
    text: Option<String>,
    /// Whether the text of files counts too.
    contents: Option<bool>,
    /// A year, a month or a day.
    from: Option<String>,
    to: Option<String>,
    /// A value of the facet #format.
    format: Option<String>,
}

/// An envelope of free documents, such as units.
#[derive(JsonSchema)]
#[schemars(rename = "Envelope")]
pub(crate) struct Documents {
    #[serde(flatten)]
    envelope: crate::reply::Envelope<Object>,
}

/// One fault of a request, with its cause and its remedy in both languages.
#[derive(JsonSchema)]
pub(crate) struct Finding {
    code: String,
    place: Object,
    cause: Text,
    remedy: Text,
}

#[derive(JsonSchema)]
struct Text {
    en: String,
    fr: String,
}
