//! The query language, and the form in which documents are searched.
//!
//! Types, dates and French are dealt with here, once. A [`Document`] is a set of plain terms and a
//! sequence of words, and a [`Filter`] only tests those, so every index gives the same answers.

mod analysis;
mod document;
mod field;
mod filter;
mod search;
mod term;

pub use document::{Content, Document};
pub use field::{FieldType, FieldTypes, Instant};
pub use filter::Filter;
pub use search::{Bucket, Cursor, Facet, FacetResult, Hit, Hits, Order, Search, Sort, TermsFacet};
