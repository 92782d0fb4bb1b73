//! One change to one field.

use std::cmp::Ordering;

use chartrier_finding::Finding;
use serde_json::{Number, Value};

use super::path::{self, Path};
use super::replace::Replacement;
use crate::field::Instant;
use crate::messages;

#[derive(Clone, Debug)]
pub(super) enum Change {
    Set(Value),
    Unset,
    Replace(Replacement),
    /// Appends the values that the list lacks.
    Add(Vec<Value>),
    Push(Vec<Value>),
    Pull(Vec<Value>),
    Pop {
        last: bool,
    },
    Increase(Number),
    /// Keeps the lesser, or else the greater, of the field and `value`.
    Bound {
        value: Value,
        least: bool,
    },
    Rename(Path),
}

impl Change {
    pub(super) fn apply(&self, document: &mut Value, path: &Path) -> Result<(), Finding> {
        let steps = path.steps();
        match self {
            Self::Set(value) => *path.make(document)? = value.clone(),
            Self::Unset => drop(path::remove(document, &steps)),
            Self::Replace(replacement) => {
                path::find(document, &steps).into_iter().try_for_each(|v| replacement.apply(v))?;
            }
            Self::Add(values) => {
                let place = path.make(document)?;
                let mut items = into_list(place.take());
                for value in values {
                    if !items.contains(value) {
                        items.push(value.clone());
                    }
                }
                *place = items.into();
            }
            Self::Push(values) => {
                let place = path.make(document)?;
                *place = [into_list(place.take()), values.clone()].concat().into();
            }
            Self::Pull(values) => shorten(document, &steps, |items| {
                items.retain(|item| !values.contains(item));
            }),
            Self::Pop { last } => shorten(document, &steps, |items| {
                items.remove(if *last { items.len() - 1 } else { 0 });
            }),
            Self::Increase(step) => {
                let place = path.make(document)?;
                *place =
                    sum(place, step).ok_or_else(|| messages::update_wrong_kind("$inc"))?.into();
            }
            Self::Bound { value, least } => bound(path.make(document)?, value, *least)?,
            Self::Rename(destination) => {
                let mut values = path::remove(document, &steps);
                if values.len() > 1 {
                    return Err(messages::update_position_needed(values.len()));
                }
                if let Some(value) = values.pop() {
                    *destination.make(document)? = value;
                }
            }
        }
        Ok(())
    }
}

/// A lone value is a list of one: a free field is stored so when its element occurs once.
fn into_list(value: Value) -> Vec<Value> {
    match value {
        Value::Array(items) => items,
        Value::Null => Vec::new(),
        lone => vec![lone],
    }
}

/// `take_out` is only given lists that are not empty.
fn shorten(document: &mut Value, steps: &[&str], take_out: impl Fn(&mut Vec<Value>)) {
    for place in path::find(document, steps) {
        let mut items = into_list(place.clone());
        let length = items.len();
        if length > 0 {
            take_out(&mut items);
        }
        if items.len() < length {
            *place = items.into();
        }
    }
}

fn sum(value: &Value, step: &Number) -> Option<Number> {
    if value.is_null() {
        return Some(step.clone());
    }
    match value.as_i64().zip(step.as_i64()) {
        Some((value, step)) => value.checked_add(step).map(Number::from),
        None => Number::from_f64(value.as_f64()? + step.as_f64()?),
    }
}

fn bound(place: &mut Value, value: &Value, least: bool) -> Result<(), Finding> {
    let (operator, better) =
        if least { ("$min", Ordering::Less) } else { ("$max", Ordering::Greater) };
    let order = match (value, &*place) {
        (_, Value::Null) => Some(better),
        (Value::Number(a), Value::Number(b)) => a.as_f64().partial_cmp(&b.as_f64()),
        (Value::String(a), Value::String(b)) => {
            Some(match (Instant::parse(a), Instant::parse(b)) {
                (Some(a), Some(b)) => a.cmp(&b),
                _ => a.cmp(b),
            })
        }
        _ => None,
    };
    if order.ok_or_else(|| messages::update_wrong_kind(operator))? == better {
        *place = value.clone();
    }
    Ok(())
}
