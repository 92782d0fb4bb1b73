//! The operators of a query.

use std::ops::Bound;

use chartrier_finding::Finding;
use serde_json::Value;

use super::text::Target;
use super::{MAX_CLAUSES, MAX_NESTING, MAX_VALUES, Node, syntax};
use crate::document::PARTS_PATH;
use crate::field::{FieldType, FieldTypes};
use crate::filter::{Filter, Layer};
use crate::find::{self, Find};
use crate::{analysis, messages, pattern, term};

#[rustfmt::skip]
const OPERATORS: &[&str] = &[
    "$and", "$or", "$not", "$eq", "$ne", "$in", "$nin", "$lt", "$lte", "$gt", "$gte", "$range",
    "$exists", "$missing", "$match", "$match_all", "$match_phrase", "$match_phrase_prefix",
    "$search", "$regex", "$wildcard", "$subobject",
];
/// Stands for all the text fields of a document.
const ANY_TEXT: &str = "#text";
const BOUNDS: &[&str] = &["$gt", "$gte", "$lt", "$lte"];
/// Compiling a pattern takes time and memory, so it counts as this many clauses.
const PATTERN_CLAUSES: usize = 20;

impl Filter {
    /// Reads one query, such as `{"$eq": {"Title": "Plans"}}`.
    pub fn parse(query: &Value, types: &dyn FieldTypes) -> Result<Self, Finding> {
        Parser::new(types).query(&Node::new(query, ""), &[])
    }
}

/// Reads the queries of one request, and counts their clauses together.
pub(super) struct Parser<'a> {
    pub(super) types: &'a dyn FieldTypes,
    clauses: usize,
    nesting: usize,
    /// Inside a `$subobject`, which is narrowed as a whole.
    in_part: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn new(types: &'a dyn FieldTypes) -> Self {
        Self { types, clauses: 0, nesting: 0, in_part: false }
    }

    /// A whole query, which may be empty, and may have the keys `aside` next to its operator.
    pub(super) fn query(&mut self, node: &Node, aside: &[&str]) -> Result<Filter, Finding> {
        if node.entries(usize::MAX)?.iter().all(|(key, _)| aside.contains(key)) {
            return Ok(Filter::everything());
        }
        self.operator(node, aside)
    }

    fn operator(&mut self, node: &Node, aside: &[&str]) -> Result<Filter, Finding> {
        if let Some((operand, reach)) = node.get(find::OPERATOR).zip(self.types.reach()) {
            node.single(aside)?;
            return self.counted(&operand, Find::of(&operand, reach.clone())?.filter());
        }
        node.only(&[OPERATORS, aside].concat())?;
        let (operator, operand) = node.single(aside)?;
        match operator {
            "$and" => Ok(Filter::all(self.list(&operand)?)),
            "$or" => Ok(Filter::any(self.list(&operand)?)),
            "$not" => Ok(!Filter::any(self.list(&operand)?)),
            "$subobject" => {
                operand.only(&[PARTS_PATH])?;
                let was_in_part = std::mem::replace(&mut self.in_part, true);
                let test = self.nested(&operand.require(PARTS_PATH)?)?;
                self.in_part = was_in_part;
                self.narrowed(&operand, PARTS_PATH, Filter::Part(Box::new(test)))
            }
            "$exists" | "$missing" => {
                let exists = self.counted(&operand, Filter::exists(operand.text()?))?;
                let exists = self.narrowed(&operand, operand.text()?, exists)?;
                Ok(if operator == "$exists" { exists } else { !exists })
            }
            _ => {
                let (field, value) = operand.single(&[])?;
                let target = Target { field, kind: self.types.field_type(field) };
                let test = self.condition(operator, target, &value)?;
                self.narrowed(&value, field, test)
            }
        }
    }

    /// A negation is narrowed from within, so that it holds when no readable value passes.
    fn narrowed(&self, node: &Node, field: &str, test: Filter) -> Result<Filter, Finding> {
        let narrowed = match test {
            _ if self.in_part => Some(test),
            Filter::Not(inner) => self.types.narrow(field, *inner).map(|inner| !inner),
            _ => self.types.narrow(field, test),
        };
        narrowed.ok_or_else(|| node.fault(messages::query_field_withheld(field)))
    }

    /// Refuses a sort or a facet on a field that has values which the asker may not read.
    pub(super) fn check_aggregation(&self, node: &Node, field: &str) -> Result<(), Finding> {
        let refusal = || node.fault(messages::query_field_withheld(field));
        self.types.may_aggregate(field).then_some(()).ok_or_else(refusal)
    }

    fn list(&mut self, node: &Node) -> Result<Vec<Filter>, Finding> {
        self.spend(node, 1)?;
        node.items(MAX_CLAUSES)?.iter().map(|item| self.nested(item)).collect()
    }

    fn nested(&mut self, node: &Node) -> Result<Filter, Finding> {
        if self.nesting == MAX_NESTING {
            return Err(node.fault(messages::query_too_deep(MAX_NESTING)));
        }
        self.nesting += 1;
        let filter = self.operator(node, &[]);
        self.nesting -= 1;
        filter
    }

    pub(super) fn spend(&mut self, node: &Node, clauses: usize) -> Result<(), Finding> {
        self.clauses += clauses;
        if self.clauses > MAX_CLAUSES {
            return Err(node.fault(messages::query_too_many_clauses(MAX_CLAUSES)));
        }
        Ok(())
    }

    fn counted(&mut self, node: &Node, filter: Filter) -> Result<Filter, Finding> {
        self.spend(node, filter.clauses().max(1)).map(|()| filter)
    }

    fn condition(
        &mut self,
        operator: &str,
        target: Target,
        node: &Node,
    ) -> Result<Filter, Finding> {
        let filter = match operator {
            "$in" => return self.among(target, node),
            "$nin" => return Ok(!self.among(target, node)?),
            "$range" => range(target, node)?,
            _ if BOUNDS.contains(&operator) => bounded(target, &[(operator, node.clone())])?,
            _ => {
                if matches!(operator, "$regex" | "$wildcard") {
                    self.spend(node, PATTERN_CLAUSES)?;
                }
                on_value(operator, target, &node.scalar()?).map_err(|fault| node.fault(fault))?
            }
        };
        self.counted(node, filter)
    }

    fn among(&mut self, target: Target, node: &Node) -> Result<Filter, Finding> {
        let mut filters = Vec::new();
        self.spend(node, 1)?;
        for item in node.one_or_many(MAX_VALUES)? {
            let filter = target.equals(&item.scalar()?).map_err(|fault| item.fault(fault))?;
            let is_text = target.kind == FieldType::Text;
            filters.push(if is_text { self.counted(&item, filter)? } else { filter });
        }
        Ok(Filter::any(filters))
    }
}

fn on_value(operator: &str, target: Target, value: &str) -> Result<Filter, Finding> {
    match operator {
        "$match_all" if target.field == ANY_TEXT => Ok(Filter::words_anywhere(value)),
        "$ne" => Ok(!target.equals(value)?),
        "$match" => target.any_word(value),
        "$match_phrase" => target.phrase(value),
        "$match_phrase_prefix" => target.phrase_prefix(value),
        "$search" => syntax::parse(target, value),
        "$regex" => target.pattern(pattern::from_regex(value)?),
        "$wildcard" => target.pattern(pattern::from_wildcard(value)?),
        _ => target.equals(value),
    }
}

fn range(target: Target, node: &Node) -> Result<Filter, Finding> {
    node.only(BOUNDS)?;
    let bounds = node.entries(BOUNDS.len())?;
    if bounds.is_empty() {
        return Err(node.fault(messages::query_missing_key("$gte / $lte")));
    }
    bounded(target, &bounds)
}

fn bounded(target: Target, bounds: &[(&str, Node)]) -> Result<Filter, Finding> {
    let mut range = (Bound::Unbounded, Bound::Unbounded);
    for (operator, node) in bounds {
        let value = node.scalar()?;
        let key = match target.kind {
            FieldType::Text => analysis::fold(&value),
            _ => target.key(&value).map_err(|fault| node.fault(fault))?,
        };
        let side = if operator.starts_with("$g") { &mut range.0 } else { &mut range.1 };
        if *side != Bound::Unbounded {
            return Err(node.fault(messages::query_repeated(operator)));
        }
        *side = if operator.ends_with('e') { Bound::Included(key) } else { Bound::Excluded(key) };
    }
    let (layer, prefix) = match target.kind {
        FieldType::Text => (Layer::Words, term::tag(target.field)),
        _ => (Layer::Terms, term::prefix(target.field)),
    };
    Ok(Filter::range(layer, prefix, range, |term, key: &String| term.push_str(key)))
}
