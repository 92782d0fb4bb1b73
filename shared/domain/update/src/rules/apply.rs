//! What rule actions do to one unit. What they leave null or empty is pruned afterwards.

use serde_json::{Map, Value};

use super::{
    CategoryAction, Fields, OLD_RULE, PREVENT_INHERITANCE, PREVENTED, PREVENTED_LISTS,
    PREVENTED_TO_ADD, PREVENTED_TO_REMOVE, RULE, RULE_FIELDS, RULES, RuleActions, Verb,
};
use crate::document::{Document, MANAGEMENT, PROFILE};

const INHERITANCE: &str = "Inheritance";

impl RuleActions {
    pub(crate) fn apply(&self, document: &mut Document) {
        if self.removes_profile {
            document.shift_remove(PROFILE);
        }
        document.extend(self.new_profile.clone().map(|id| (PROFILE.into(), id.into())));
        for action in &self.actions {
            let management = document.entry(MANAGEMENT).or_insert_with(|| Map::new().into());
            action.apply(&mut management[action.category.as_str()]);
        }
    }
}

impl CategoryAction {
    fn apply(&self, category: &mut Value) {
        let is_void = |value: &Value| value.as_array().is_some_and(Vec::is_empty);
        if self.verb == Verb::Delete
            && self.rules.is_empty()
            && self.properties.values().all(is_void)
        {
            *category = Value::Null;
            return;
        }
        edit_list(&mut category[RULES], |rules| self.edit_rules(rules));
        edit_list(&mut category[INHERITANCE][PREVENTED], |ids| self.edit_prevented(ids));
        for (name, value) in &self.properties {
            let place = match name.as_str() {
                name if PREVENTED_LISTS.contains(&name) => continue,
                PREVENT_INHERITANCE => &mut category[INHERITANCE][name],
                _ => &mut category[name],
            };
            *place = if self.verb == Verb::Delete { Value::Null } else { value.clone() };
        }
    }

    fn edit_rules(&self, rules: &mut Vec<Value>) {
        for asked in &self.rules {
            match self.verb {
                Verb::Delete => rules.retain(|rule| rule.get(RULE) != asked.get(RULE)),
                Verb::Update => {
                    let old = asked.get(OLD_RULE);
                    rules.iter_mut().filter(|rule| rule.get(RULE) == old).for_each(|rule| {
                        amend(rule, asked);
                    });
                }
                Verb::Add => {
                    // The same rule from another day stands beside the first, so no term is cut short.
                    let is_same = |rule: &Value| {
                        rule.get(RULE) == asked.get(RULE)
                            && day(rule.get("StartDate")) == day(asked.get("StartDate"))
                    };
                    match rules.iter().position(is_same) {
                        Some(position) => amend(&mut rules[position], asked),
                        None => amend(rules.push_mut(Value::Null), asked),
                    }
                }
            }
        }
    }

    fn edit_prevented(&self, ids: &mut Vec<Value>) {
        let (given, nothing) = (self.prevented(PREVENTED), &[][..]);
        if self.verb == Verb::Update && self.properties.contains_key(PREVENTED) {
            ids.clear();
        }
        let (added, removed) =
            if self.verb == Verb::Delete { (nothing, given) } else { (given, nothing) };
        ids.retain(|id| !removed.contains(id) && !self.prevented(PREVENTED_TO_REMOVE).contains(id));
        for id in added.iter().chain(self.prevented(PREVENTED_TO_ADD)) {
            if !ids.contains(id) {
                ids.push(id.clone());
            }
        }
    }
}

fn edit_list(place: &mut Value, edit: impl FnOnce(&mut Vec<Value>)) {
    let mut items = if let Value::Array(items) = place.take() { items } else { Vec::new() };
    edit(&mut items);
    *place = items.into();
}

/// The end date is left to the check of the unit, which computes it.
fn amend(rule: &mut Value, asked: &Fields) {
    for name in [RULE].into_iter().chain(RULE_FIELDS) {
        let removal = asked.get(&format!("Delete{name}"));
        if let Some(value) = asked.get(name) {
            rule[name] = value.clone();
        } else if removal.is_some_and(|removal| *removal == true || *removal == "true") {
            rule[name] = Value::Null;
        }
    }
}

fn day(date: Option<&Value>) -> Option<&str> {
    date?.as_str()?.split('T').next()
}
