//! Reading the JSON query language.

mod facets;
mod node;
mod operators;
mod request;
mod syntax;
mod text;

pub(crate) use node::Node;
pub use request::{Mode, MultipleQuery, SingleQuery, Step};

/// Levels of `$and`, `$or`, `$not`, `$subobject` and brackets.
const MAX_NESTING: usize = 32;
/// Conditions and words in one request, a list of keywords counting as one.
const MAX_CLAUSES: usize = 2000;
/// Items of `$in`, `$nin` and `$roots`.
const MAX_VALUES: usize = 100_000;
/// The length of a value to search for.
const MAX_VALUE_BYTES: usize = 100_000;
const MAX_STEPS: usize = 20;
const MAX_DEPTH: i64 = 1_000_000;
const MAX_LIMIT: i64 = 100_000;
const MAX_OFFSET: i64 = 1_000_000;
const MAX_SORTS: usize = 10;
const MAX_FACETS: usize = 50;
const MAX_BUCKETS: usize = 10_000;
