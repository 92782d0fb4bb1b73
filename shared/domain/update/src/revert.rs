//! Puts back the old values that an update logged in the life cycle.

use chartrier_finding::Finding;
use chartrier_holdings::unit::{LifeEvent, LifeTask, Unit};
use chartrier_ports::OperationId;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::difference::{self, Difference};
use crate::document::{Document, is_management};
use crate::messages;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Revert {
    pub(crate) operation: OperationId,
    /// Dotted paths. Empty for all that the operation changed.
    pub(crate) fields: Vec<String>,
    pub(crate) force: bool,
    /// Whether the caller's contract lets it change more than descriptions.
    pub(crate) may_manage: bool,
}

impl Revert {
    /// Refuses, unless forced, a unit that another update has changed since.
    pub(crate) fn check_latest(&self, unit: &Unit) -> Result<(), Finding> {
        let is_update =
            |event: &LifeEvent| matches!(event.task, LifeTask::UnitUpdate | LifeTask::RulesUpdate);
        let latest = unit.lifecycle.steps.iter().rfind(|step| step.events.iter().any(is_update));
        match latest.filter(|step| step.operation != self.operation && !self.force) {
            Some(step) => Err(messages::revert_overtaken(unit.id, step.operation)),
            None => Ok(()),
        }
    }

    /// What the operation changed in the unit, among the fields to put back.
    pub(crate) fn differences(&self, unit: &Unit) -> impl Iterator<Item = Difference> {
        let steps = unit.lifecycle.steps.iter().filter(|step| step.operation == self.operation);
        let logged = steps.flat_map(|step| &step.events).flat_map(difference::of_event);
        logged.filter(|it| self.covers(&it.field))
    }

    pub(crate) fn apply(&self, unit: &Unit, document: &mut Document) -> Result<(), Finding> {
        for Difference { field, before, .. } in self.differences(unit) {
            if is_management(&field) && !self.may_manage {
                return Err(messages::revert_restricted().at_field(field));
            }
            restore(document, &field, before);
        }
        Ok(())
    }

    fn covers(&self, field: &str) -> bool {
        let holds = |asked: &String| {
            field.strip_prefix(asked).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        self.fields.is_empty() || self.fields.iter().any(holds)
    }
}

/// A field that did not exist becomes null, and is then pruned with the objects that it leaves empty.
fn restore(object: &mut Document, field: &str, value: Option<Value>) {
    let Some((name, rest)) = field.split_once('.') else {
        object.insert(field.into(), value.unwrap_or_default());
        return;
    };
    let place = object.entry(name).or_insert(Value::Null);
    let mut inner = if let Value::Object(inner) = place.take() { inner } else { Map::new() };
    restore(&mut inner, rest, value);
    *place = inner.into();
}
