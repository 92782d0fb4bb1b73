//! What an update changed, as the life cycle keeps it and as a revert reads it.

use chartrier_holdings::unit::{LifeEvent, LifeTask};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::document::is_management;

/// The old and the new value of one field. A list counts as one value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Difference {
    /// A dotted path. No stored name has a dot.
    pub(crate) field: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) before: Option<Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) after: Option<Value>,
}

pub(crate) fn between(before: &Map<String, Value>, after: &Map<String, Value>) -> Vec<Difference> {
    let added = after.keys().filter(|name| !before.contains_key(*name));
    let of_field = |name: &String| of_field(name, before.get(name), after.get(name));
    before.keys().chain(added).flat_map(of_field).collect()
}

fn of_field(name: &str, before: Option<&Value>, after: Option<&Value>) -> Vec<Difference> {
    if before == after {
        return Vec::new();
    }
    let nothing = Map::new();
    let [old, new] = [before, after].map(|value| value.map_or(Some(&nothing), Value::as_object));
    let mut inner = old.zip(new).map(|(old, new)| between(old, new)).unwrap_or_default();
    for difference in &mut inner {
        difference.field = format!("{name}.{}", difference.field);
    }
    if inner.is_empty() {
        inner.push(Difference {
            field: name.into(),
            before: before.cloned(),
            after: after.cloned(),
        });
    }
    inner
}

/// Vitam's `diff`: a line with `-` for each old value, and one with `+` for each new one.
pub(crate) fn as_text<'a>(differences: impl IntoIterator<Item = &'a Difference>) -> String {
    let mut lines = Vec::new();
    for Difference { field, before, after } in differences {
        lines.extend(before.iter().map(|value| format!("- {field} : {value}")));
        lines.extend(after.iter().map(|value| format!("+ {field} : {value}")));
    }
    lines.join("\n")
}

/// One event for the description and one for the rules, if they changed.
pub(crate) fn as_events(differences: &[Difference]) -> Vec<LifeEvent> {
    let (rules, description): (Vec<_>, Vec<_>) =
        differences.iter().partition(|difference| is_management(&difference.field));
    let event = |(task, changes): (_, Vec<&Difference>)| {
        let diff = as_text(changes.iter().copied());
        (!changes.is_empty())
            .then(|| LifeEvent::ok(task).with_detail(UpdateDetail { diff, changes }))
    };
    let parts = [(LifeTask::UnitUpdate, description), (LifeTask::RulesUpdate, rules)];
    parts.into_iter().filter_map(event).collect()
}

/// What [`as_events`] logged in this event.
pub(crate) fn of_event(event: &LifeEvent) -> Vec<Difference> {
    event.read_detail::<UpdateDetail<Difference>>().map(|detail| detail.changes).unwrap_or_default()
}

/// An update in a life cycle: as Vitam's text, and as data that a revert can read.
#[derive(Serialize, Deserialize)]
struct UpdateDetail<D> {
    diff: String,
    changes: Vec<D>,
}
