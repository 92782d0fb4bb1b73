//! The changes that an update makes to a document.

mod change;
mod path;
mod replace;

use chartrier_finding::Finding;
use serde_json::{Map, Value};

use crate::messages;
use crate::parse::Node;
use change::Change;
use path::Path;
use replace::Replacement;

#[rustfmt::skip]
const OPERATORS: &[&str] = &[
    "$set", "$unset", "$setregex", "$add", "$push", "$pull", "$pop", "$inc", "$min", "$max",
    "$rename",
];
/// Fields changed by one request.
const MAX_CHANGES: usize = 2000;
const MAX_REPLACEMENTS: usize = 100;
/// Values given to one `$add`, `$push` or `$pull`.
const MAX_ITEMS: usize = 10_000;
/// Well below the 128 levels past which stored JSON could not be read back.
const MAX_DOCUMENT_NESTING: usize = 64;

/// The content of `$action`, in order.
#[derive(Clone, Debug, Default)]
pub struct Actions(Vec<(Path, Change)>);

impl Actions {
    /// Reads the value of `$action`.
    pub fn parse(list: &Value) -> Result<Self, Finding> {
        Self::of(&Node::new(list, "$action"))
    }

    /// Reads a body that holds `$action`.
    pub fn parse_request(body: &Value) -> Result<Self, Finding> {
        let node = Node::new(body, "");
        node.only(&["$action"])?;
        Self::of(&node.require("$action")?)
    }

    pub(crate) fn of(list: &Node) -> Result<Self, Finding> {
        let mut actions = Self::default();
        for action in list.one_or_many(MAX_CHANGES)? {
            action.only(OPERATORS)?;
            for (operator, operand) in action.entries(OPERATORS.len())? {
                actions.read(operator, &operand)?;
            }
            let replacements = actions.0.iter().filter(|(_, c)| matches!(c, Change::Replace(_)));
            if replacements.count() > MAX_REPLACEMENTS {
                return Err(list.fault(messages::query_list_too_long(MAX_REPLACEMENTS)));
            }
            if actions.0.len() > MAX_CHANGES {
                return Err(list.fault(messages::query_list_too_long(MAX_CHANGES)));
            }
        }
        Ok(actions)
    }

    fn read(&mut self, operator: &str, operand: &Node) -> Result<(), Finding> {
        match operator {
            "$unset" => {
                for field in operand.one_or_many(MAX_CHANGES)? {
                    self.0.push((Path::parse(field.text()?, &field)?, Change::Unset));
                }
            }
            "$setregex" => {
                let replacement = Replacement::parse(operand)?;
                let target = operand.require("$target")?;
                self.0.push((Path::parse(target.text()?, &target)?, Change::Replace(replacement)));
            }
            _ => {
                for (field, node) in operand.entries(MAX_CHANGES)? {
                    self.0.push((Path::parse(field, &node)?, change(operator, &node)?));
                }
            }
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The dotted paths that may change, each once. Positions in lists are part of them.
    pub fn fields(&self) -> Vec<&str> {
        let mut fields = Vec::new();
        for (path, change) in &self.0 {
            let destination = if let Change::Rename(to) = change { Some(to) } else { None };
            for field in [path].into_iter().chain(destination).map(Path::as_str) {
                if !fields.contains(&field) {
                    fields.push(field);
                }
            }
        }
        fields
    }

    /// The values that `$add` and `$push` put in a field.
    pub fn added(&self, field: &str) -> Vec<&Value> {
        let values = self.changes_of(field).filter_map(|change| match change {
            Change::Add(values) | Change::Push(values) => Some(values),
            _ => None,
        });
        values.flatten().collect()
    }

    fn changes_of(&self, field: &str) -> impl Iterator<Item = &Change> {
        self.0.iter().filter(move |(path, _)| path.as_str() == field).map(|(_, change)| change)
    }

    /// Makes all the changes, or none.
    pub fn apply(&self, document: &mut Map<String, Value>) -> Result<(), Finding> {
        let mut changed = Value::Object(document.clone());
        let most = nesting(&changed).max(MAX_DOCUMENT_NESTING);
        for (path, change) in &self.0 {
            change.apply(&mut changed, path).map_err(|fault| fault.at_field(path.as_str()))?;
            if nesting(&changed) > most {
                return Err(messages::query_too_deep(most).at_field(path.as_str()));
            }
        }
        if let Value::Object(changed) = changed {
            *document = changed;
        }
        Ok(())
    }
}

fn nesting(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(nesting).max().unwrap_or(0),
        Value::Object(fields) => 1 + fields.values().map(nesting).max().unwrap_or(0),
        _ => 0,
    }
}

fn change(operator: &str, node: &Node) -> Result<Change, Finding> {
    let values = || -> Result<Vec<Value>, Finding> {
        let list = node.get("$each").unwrap_or_else(|| node.clone());
        Ok(list.one_or_many(MAX_ITEMS)?.iter().map(|item| item.value.clone()).collect())
    };
    Ok(match operator {
        "$add" => Change::Add(values()?),
        "$push" => Change::Push(values()?),
        "$pull" => Change::Pull(values()?),
        "$pop" => Change::Pop { last: node.choice(&[("1", true), ("-1", false)])? },
        "$inc" => {
            let step = node.value.as_number().cloned();
            Change::Increase(
                step.ok_or_else(|| node.fault(messages::query_bad_number(node.value)))?,
            )
        }
        "$min" | "$max" => {
            node.scalar()?;
            Change::Bound { value: node.value.clone(), least: operator == "$min" }
        }
        "$rename" => Change::Rename(Path::parse(node.text()?, node)?),
        _ => Change::Set(node.value.clone()),
    })
}
