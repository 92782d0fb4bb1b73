//! Reading `$facets`.

use std::collections::HashSet;
use std::ops::Bound;

use chartrier_finding::Finding;

use super::operators::Parser;
use super::{MAX_BUCKETS, MAX_CLAUSES, MAX_FACETS, Node};
use crate::facet::Facet;
use crate::field::{FieldType, Instant};
use crate::filter::Filter;
use crate::messages;
use crate::search::Order;

const DEFAULT_BUCKETS: usize = 10;

pub(super) fn parse(parser: &mut Parser, node: &Node) -> Result<Vec<Facet>, Finding> {
    let mut names = HashSet::new();
    let facet = |node: &Node| {
        node.only(&["$name", "$terms", "$filters", "$date_range"])?;
        let name = distinct(&mut names, node, node.require("$name")?.text()?)?;
        match node.single(&["$name"])? {
            ("$terms", body) => terms(parser, name, &body),
            ("$filters", body) => Ok(Facet::Filters { name, filters: filters(parser, &body)? }),
            (_, body) => Ok(Facet::Filters { name, filters: date_ranges(parser, &body)? }),
        }
    };
    node.items(MAX_FACETS)?.iter().map(facet).collect()
}

fn distinct(names: &mut HashSet<String>, node: &Node, name: &str) -> Result<String, Finding> {
    if !names.insert(name.to_owned()) {
        return Err(node.fault(messages::query_repeated(name)));
    }
    Ok(name.to_owned())
}

fn terms(parser: &Parser, name: String, node: &Node) -> Result<Facet, Finding> {
    node.only(&["$field", "$size", "$order"])?;
    let field = node.require("$field")?.text()?;
    parser.check_aggregation(node, field)?;
    let size = node.get("$size").map(|size| size.integer(1..=MAX_BUCKETS as i64)).transpose()?;
    let size = size.map_or(DEFAULT_BUCKETS, |size| size as usize);
    let orders = [("ASC", Order::Ascending), ("DESC", Order::Descending)];
    let order = node.get("$order").map_or(Ok(Order::Descending), |order| order.choice(&orders))?;
    Ok(Facet::ordered_terms(name, field, parser.types.field_type(field), size, order))
}

fn filters(parser: &mut Parser, node: &Node) -> Result<Vec<(String, Filter)>, Finding> {
    node.only(&["$query_filters"])?;
    let mut names = HashSet::new();
    let bucket = |node: &Node| {
        node.only(&["$name", "$query"])?;
        parser.spend(node, 1)?;
        let name = distinct(&mut names, node, node.require("$name")?.text()?)?;
        Ok((name, parser.query(&node.require("$query")?, &[])?))
    };
    node.require("$query_filters")?.items(MAX_CLAUSES)?.iter().map(bucket).collect()
}

fn date_ranges(parser: &mut Parser, node: &Node) -> Result<Vec<(String, Filter)>, Finding> {
    node.only(&["$field", "$format", "$ranges"])?;
    let field = node.require("$field")?;
    parser.check_aggregation(node, field.text()?)?;
    if parser.types.field_type(field.text()?) != FieldType::Date {
        return Err(field.fault(messages::query_needs_date_field(field.text()?)));
    }
    let format = node.get("$format").map_or(Ok(""), |format| format.text())?;
    let mut names = HashSet::new();
    let bucket = |node: &Node| {
        node.only(&["$from", "$to"])?;
        parser.spend(node, 1)?;
        let (from_name, from) = bound(node.get("$from"), format, Bound::Included)?;
        let (to_name, to) = bound(node.get("$to"), format, Bound::Excluded)?;
        let name = distinct(&mut names, node, &format!("{from_name}-{to_name}"))?;
        Ok((name, Filter::date_range(field.text()?, (from, to))))
    };
    node.require("$ranges")?.items(MAX_CLAUSES)?.iter().map(bucket).collect()
}

fn bound(
    node: Option<Node>,
    format: &str,
    side: fn(Instant) -> Bound<Instant>,
) -> Result<(String, Bound<Instant>), Finding> {
    let Some(node) = node else { return Ok(("*".to_owned(), Bound::Unbounded)) };
    let text = node.scalar()?;
    let instant = formatted(&text, format).or_else(|| Instant::parse(&text));
    let instant = instant.ok_or_else(|| node.fault(messages::query_bad_date(&text)))?;
    Ok((text.into_owned(), side(instant)))
}

/// Reads a date laid out as `format`, such as `dd/MM/yyyy`.
fn formatted(text: &str, format: &str) -> Option<Instant> {
    if text.len() != format.len() || !format.contains("yyyy") {
        return None;
    }
    let part = |letters: &str, default| match format.find(letters) {
        Some(start) => text.get(start..start + letters.len()),
        None => Some(default),
    };
    let day = [part("yyyy", "")?, part("MM", "01")?, part("dd", "01")?].join("-");
    let time = [part("HH", "00")?, part("mm", "00")?, part("ss", "00")?].join(":");
    Instant::parse(&format!("{day}T{time}"))
}
