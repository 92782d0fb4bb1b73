//! The two forms of a request.

use chartrier_finding::Finding;
use serde_json::Value;

use super::operators::Parser;
use super::{MAX_DEPTH, MAX_LIMIT, MAX_OFFSET, MAX_SORTS, MAX_STEPS, MAX_VALUES, Node, facets};
use crate::action::Actions;
use crate::field::{FieldType, FieldTypes};
use crate::filter::Filter;
use crate::projection::Projection;
use crate::search::{Cursor, Order, Search, Sort};
use crate::{messages, term};

/// A request on a flat collection: a referential, the logbooks or the accession register.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SingleQuery {
    pub search: Search,
    pub projection: Projection,
}

impl SingleQuery {
    /// Null, like an empty object, asks for everything.
    pub fn parse(body: &Value, types: &dyn FieldTypes) -> Result<Self, Finding> {
        let (node, mut parser) = (Node::new(body, ""), Parser::new(types));
        if !body.is_null() {
            node.only(&["$query", "$filter", "$projection", "$facets"])?;
        }
        let query = node.get("$query");
        let filter = query.map_or(Ok(Filter::everything()), |query| parser.query(&query, &[]))?;
        let search = search(&mut parser, &node, filter)?;
        Ok(Self { search, projection: Projection::of(&node)? })
    }
}

/// What a multiple query is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Needs `$projection`, and refuses `$action`.
    Search,
    /// Picks the units of a batch operation.
    Selection,
}

/// A request on the graph of units or on their groups.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MultipleQuery {
    pub roots: Vec<String>,
    /// At least one. Each starts from the results of the one before, the first from the roots.
    pub steps: Vec<Step>,
    /// The page, order and facets asked of the last step. Its filter is left to the caller.
    pub search: Search,
    /// Whether `search.limit` was asked for, and is not just the default.
    pub limit_given: bool,
    pub projection: Projection,
    pub threshold: Option<u64>,
    pub actions: Actions,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    pub filter: Filter,
    /// `None` for a first step without roots, which searches everything.
    pub depth: Option<i32>,
}

impl MultipleQuery {
    pub fn parse(body: &Value, mode: Mode, types: &dyn FieldTypes) -> Result<Self, Finding> {
        let (node, mut parser) = (Node::new(body, ""), Parser::new(types));
        let mut keys = vec!["$roots", "$query", "$filter", "$projection", "$facets", "$threshold"];
        keys.extend((mode == Mode::Selection).then_some("$action"));
        node.only(&keys)?;
        if mode == Mode::Search {
            node.require("$projection")?;
        }
        let roots = node.get("$roots").map_or(Ok(Vec::new()), |roots| roots.items(MAX_VALUES))?;
        let threshold =
            node.get("$threshold").map(|most| most.integer(0..=i64::MAX)).transpose()?;
        Ok(Self {
            steps: steps(&mut parser, &node, !roots.is_empty(), mode)?,
            roots: roots
                .iter()
                .map(|root| root.text().map(str::to_owned))
                .collect::<Result<_, _>>()?,
            search: search(&mut parser, &node, Filter::everything())?,
            limit_given: node.get("$filter").is_some_and(|filter| filter.get("$limit").is_some()),
            projection: Projection::of(&node)?,
            threshold: threshold.map(i64::cast_unsigned),
            actions: node
                .get("$action")
                .map_or(Ok(Actions::default()), |list| Actions::of(&list))?,
        })
    }
}

fn steps(
    parser: &mut Parser,
    request: &Node,
    has_roots: bool,
    mode: Mode,
) -> Result<Vec<Step>, Finding> {
    let queries =
        request.get("$query").map_or(Ok(Vec::new()), |list| list.one_or_many(MAX_STEPS))?;
    let mut steps = Vec::new();
    for query in &queries {
        let filter = parser.query(query, &["$depth"])?;
        let depth = match (query.get("$depth"), has_roots || !steps.is_empty()) {
            (Some(depth), true) => Some(depth.integer(-MAX_DEPTH..=MAX_DEPTH)? as i32),
            // Vitam lets a selection have a depth that starts from nothing, and ignores it.
            (Some(_), false) if mode == Mode::Selection => None,
            (Some(depth), false) => return Err(depth.fault(messages::query_depth_without_roots())),
            (None, true) => return Err(query.fault(messages::query_depth_missing())),
            (None, false) => None,
        };
        steps.push(Step { filter, depth });
    }
    if steps.is_empty() {
        steps.push(Step { filter: Filter::everything(), depth: has_roots.then_some(0) });
    }
    Ok(steps)
}

fn search(parser: &mut Parser, request: &Node, filter: Filter) -> Result<Search, Finding> {
    let mut search = Search::new(filter);
    if let Some(list) = request.get("$facets") {
        search.facets = facets::parse(parser, &list)?;
    }
    let Some(node) = request.get("$filter") else { return Ok(search) };
    // Totals are always exact, so Vitam's `track_total_hits` has nothing to change.
    // Nor has its `$scrollTimeout`, as a cursor never expires.
    let ignored = ["track_total_hits", "$scrollTimeout"];
    node.only(
        &[&["$offset", "$limit", "$orderby", "$cursor", "$scrollId"][..], &ignored].concat(),
    )?;
    if let Some(offset) = node.get("$offset") {
        search.offset = offset.integer(0..=MAX_OFFSET)? as usize;
    }
    if let Some(limit) = node.get("$limit") {
        search.limit = limit.integer(0..=MAX_LIMIT)? as usize;
    }
    for (field, order) in node.get("$orderby").map_or(Ok(Vec::new()), |by| by.entries(MAX_SORTS))? {
        parser.check_aggregation(&order, field)?;
        let order = order.choice(&[("1", Order::Ascending), ("-1", Order::Descending)])?;
        if parser.types.field_type(field) == FieldType::Text && parser.types.sorts_by_word(field) {
            search.sort.push(Sort { field: term::word_field(field), order });
        }
        search.sort.push(Sort { field: field.to_owned(), order });
    }
    let scroll = node.get("$scrollId").filter(|id| id.text() != Ok("START"));
    if let Some(cursor) = node.get("$cursor").or(scroll) {
        let after = Cursor::parse(cursor.text()?).filter(|c| c.keys.len() == search.sort.len());
        search.after = Some(after.ok_or_else(|| cursor.fault(messages::query_bad_cursor()))?);
    }
    Ok(search)
}
