//! The texts of a unit that a caller may see. Passages and suggestions come from nothing else.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use chartrier_core::Result;
use chartrier_holdings::extracts::{self, Extract};
use chartrier_holdings::unit::{Group, Object, Unit};
use chartrier_policy::Caller;
use chartrier_ports::{GroupId, ObjectId};
use chartrier_query::find::Reach;
use serde_json::Value;

/// Calls `visit` with the path and the text of each value of a description.
pub(super) fn each_value(unit: &Unit, visit: &mut impl FnMut(&str, &str)) {
    fn walk(path: &str, value: &Value, visit: &mut impl FnMut(&str, &str)) {
        let text = match value {
            Value::Array(items) => return items.iter().for_each(|item| walk(path, item, visit)),
            Value::Object(fields) => {
                return fields
                    .iter()
                    .for_each(|(name, it)| walk(&format!("{path}.{name}"), it, visit));
            }
            Value::String(text) => Cow::Borrowed(text.as_str()),
            Value::Number(number) => number.to_string().into(),
            _ => return,
        };
        visit(path, &text);
    }
    unit.content.iter().for_each(|(name, value)| walk(name, value, visit));
}

/// The groups of some units, with only the objects that the caller may know of.
pub(super) struct Files(HashMap<GroupId, Group>);

impl Files {
    pub(super) async fn of(caller: &Caller, reach: &Reach, units: &[Unit]) -> Result<Self> {
        let ids =
            Vec::from_iter(units.iter().filter_map(|unit| unit.group).collect::<BTreeSet<_>>());
        let mut groups: Vec<Group> = caller.core.load(caller.tenant(), &ids).await?;
        for group in &mut groups {
            group.objects.retain(|object| reach.names.contains(&object.usage.number()));
        }
        Ok(Self(groups.into_iter().map(|group| (group.id, group)).collect()))
    }

    pub(super) fn objects(&self, unit: &Unit) -> &[Object] {
        unit.group.and_then(|id| self.0.get(&id)).map_or(&[], |group| &group.objects)
    }

    /// What was read from those files of each unit that are `wanted`.
    pub(super) async fn extracts(
        &self,
        caller: &Caller,
        units: &[Unit],
        wanted: impl Fn(&Object) -> bool + Send,
    ) -> Result<HashMap<ObjectId, Extract>> {
        let mut ids = Vec::new();
        for object in units.iter().flat_map(|unit| extracts::readable(self.objects(unit))) {
            ids.extend(wanted(object).then_some(object.id));
        }
        let found = extracts::load(&caller.core, caller.tenant(), &ids).await?;
        Ok(ids.into_iter().zip(found).filter_map(|(id, extract)| Some((id, extract?))).collect())
    }
}
