//! The ids of a manifest that its descriptions cite, which become the archive's own ids.

use chartrier_seda::{DataObject, Event};
use serde_json::Value;

/// Gives the archive's id for one of the manifest, or `None` to leave it.
type NewId<'a> = &'a mut dyn FnMut(&str) -> Option<String>;

fn rewrite(cited: Option<&mut Value>, new_id: NewId) {
    if let Some(Value::String(id)) = cited
        && let Some(new) = new_id(id)
    {
        *id = new;
    }
}

pub(crate) fn rewrite_in_object(object: &mut DataObject, new_id: NewId) {
    let relationships = object.metadata.get_mut("Relationship@").and_then(Value::as_array_mut);
    for relationship in relationships.into_iter().flatten() {
        rewrite(relationship.get_mut("target"), new_id);
    }
}

pub(crate) fn rewrite_in_events(events: &mut [Event], new_id: NewId) {
    for event in events {
        rewrite(event.other.get_mut("DataObjectReferenceId"), new_id);
    }
}
