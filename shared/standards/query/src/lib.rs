//! Parses Vitam's JSON query language, and reduces documents to the form that indexes search.
//!
//! Types, dates and French are dealt with here, once. A [`Document`] is a set of plain terms and a
//! sequence of words, and a [`Filter`] only tests those, so every index gives the same answers.
//!
//! # Example
//!
//! ```
//! use chartrier_query::{Document, FieldType, SingleQuery, evaluate};
//! use serde_json::json;
//!
//! let types = |_path: &str| FieldType::Text;
//! let documents = [
//!     Document::new("a".into(), 0, &json!({"Title": "Budget du port"}), &types),
//!     Document::new("b".into(), 0, &json!({"Title": "Les journaux d'Étampes"}), &types),
//! ];
//!
//! // French stemming lets the singular find the plural.
//! let request = json!({"$query": {"$match": {"Title": "journal"}}});
//! let found = evaluate(&SingleQuery::parse(&request, &types)?.search, &documents);
//! assert_eq!(found.hits.len(), 1);
//! assert_eq!(found.hits[0].id, "b");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod action;
mod analysis;
mod document;
mod evaluate;
mod facet;
mod field;
mod filter;
#[doc(hidden)]
pub mod find;
mod messages;
mod parse;
mod pattern;
mod projection;
mod search;
mod term;
#[cfg(test)]
mod tests;

pub use action::Actions;
pub use document::{Content, Document};
pub use evaluate::{Tally, evaluate};
pub use facet::{Bucket, Counts, Facet, FacetResult, TermsFacet};
pub use field::{FieldType, FieldTypes, Instant};
pub use filter::{Filter, Layer};
pub use parse::{Mode, MultipleQuery, SingleQuery, Step};
pub use pattern::{Pattern, Shape};
pub use projection::Projection;
pub use search::{Cursor, Hit, Hits, Order, Search, Sort};
