//! One step of inheritance: from a unit's parents to the unit.

use std::collections::HashMap;
use std::sync::Arc;

use chartrier_seda::{CategoryRules, FinalAction, RuleCategory};
use serde_json::{Value, json};

use super::{Heir, Inherited, InheritedCategory, InheritedRules, Path, Property};

/// Paths double at each level where units have two parents, so only this many are listed.
const LISTED_PATHS: usize = 100;
const FINAL_ACTION: &str = "FinalAction";

impl InheritedRules {
    pub(super) fn derive(unit: &Heir, parents: &[&Self]) -> Self {
        let own = properties([("NeedAuthorization", json!(unit.management.need_authorization))]);
        let passed = parents.iter().flat_map(|parent| &parent.global);
        let global = merge_properties(unit, own, passed);
        let category = |category| (category, InheritedCategory::derive(unit, category, parents));
        Self { global, categories: RuleCategory::ALL.into_iter().map(category).collect() }
    }
}

impl InheritedCategory {
    fn derive(unit: &Heir, category: RuleCategory, parents: &[&InheritedRules]) -> Self {
        let nothing = CategoryRules::default();
        let own = unit.management.categories.get(&category).unwrap_or(&nothing);
        let inheritance = own.inheritance.clone().unwrap_or_default();
        let parents = parents
            .iter()
            .filter(|_| inheritance.prevent_inheritance != Some(true))
            .filter_map(|parent| parent.categories.get(&category));

        let hidden = |id: &String| {
            inheritance.prevent_rules_id.contains(id) || own.rules.iter().any(|r| &r.rule == id)
        };
        let passed = parents.clone().flat_map(|parent| &parent.rules);
        let rules = merge(unit, own.rules.clone(), passed.filter(|r| !hidden(&r.value.rule)));

        let passed = parents.flat_map(|parent| &parent.properties);
        let mut declared = category_properties(own);
        // Each agency decides what happens to its own records, and its silence means to keep them.
        let decided = |property: &Inherited<Property>| {
            property.value.name == FINAL_ACTION
                && property.agency.as_deref() == unit.agency.as_deref()
        };
        if category == RuleCategory::Appraisal
            && unit.agency.is_some()
            && own.final_action.is_none()
            && !passed.clone().any(decided)
        {
            declared.push(Property { name: FINAL_ACTION, value: json!(FinalAction::Keep) });
        }
        Self { rules, properties: merge_properties(unit, declared, passed) }
    }
}

fn category_properties(own: &CategoryRules) -> Vec<Property> {
    properties([
        (FINAL_ACTION, json!(own.final_action)),
        ("ClassificationAudience", json!(own.classification_audience)),
        ("ClassificationLevel", json!(own.classification_level)),
        ("ClassificationOwner", json!(own.classification_owner)),
        ("ClassificationReassessingDate", json!(own.classification_reassessing_date)),
        ("NeedReassessingAuthorization", json!(own.need_reassessing_authorization)),
    ])
}

fn properties(all: impl IntoIterator<Item = (&'static str, Value)>) -> Vec<Property> {
    let given = all.into_iter().filter(|(_, value)| !value.is_null());
    given.map(|(name, value)| Property { name, value }).collect()
}

fn merge_properties<'a>(
    unit: &Heir,
    own: Vec<Property>,
    passed: impl Iterator<Item = &'a Inherited<Property>>,
) -> Vec<Inherited<Property>> {
    let names: Vec<_> = own.iter().map(|property| property.name).collect();
    merge(unit, own, passed.filter(|property| !names.contains(&property.value.name)))
}

/// What the unit declares, then what its parents pass on, each declaration once.
fn merge<'a, T: 'a>(
    unit: &Heir,
    own: Vec<T>,
    passed: impl Iterator<Item = &'a Inherited<T>>,
) -> Vec<Inherited<T>> {
    let step = |above: Option<&Path>| Path(Arc::new((unit.id, above.cloned())));
    let declared = |value| Inherited {
        unit: unit.id,
        agency: unit.agency.as_deref().map(Arc::from),
        value: Arc::new(value),
        paths: vec![step(None)],
        more_paths: false,
    };
    let mut merged: Vec<Inherited<T>> = own.into_iter().map(declared).collect();
    let mut places = HashMap::new();
    for entry in passed {
        let place = *places.entry(Arc::as_ptr(&entry.value)).or_insert_with(|| {
            let (agency, value) = (entry.agency.clone(), entry.value.clone());
            merged.push(Inherited {
                unit: entry.unit,
                agency,
                value,
                paths: Vec::new(),
                more_paths: false,
            });
            merged.len() - 1
        });
        let known = &mut merged[place];
        let room = LISTED_PATHS.saturating_sub(known.paths.len()).max(1);
        known.more_paths |= entry.more_paths || entry.paths.len() > room;
        known.paths.extend(entry.paths.iter().take(room).map(|path| step(Some(path))));
    }
    merged
}
