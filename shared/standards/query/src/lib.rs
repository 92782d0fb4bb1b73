//! The query language, and the form in which documents are searched.
//!
//! Types, dates and French are dealt with here, once. A [`Document`] is a set of plain terms and a
//! sequence of words, and a [`Filter`] only tests those, so every index gives the same answers.

mod action;
mod analysis;
mod document;
mod evaluate;
mod facet;
mod field;
mod filter;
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
