//! The part of a unit that updates can change, in the JSON form that the API shows.

use chartrier_finding::Finding;
use chartrier_holdings::unit::Unit;
use chartrier_seda::{Management, RuleCategory};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::messages;

pub(crate) const MANAGEMENT: &str = "#management";
pub(crate) const PROFILE: &str = "ArchiveUnitProfile";
/// Computed for some searches, beside the description.
const INHERITED_RULES: &str = "InheritedRules";
const YES_OR_NO: [&str; 4] = [
    "PreventInheritance",
    "PreventRearrangement",
    "NeedAuthorization",
    "NeedReassessingAuthorization",
];

pub(crate) type Document = Map<String, Value>;

fn top(field: &str) -> &str {
    field.split('.').next().unwrap_or(field)
}

/// Whether a contract that is restricted to descriptions may not change this field.
pub(crate) fn is_management(field: &str) -> bool {
    matches!(top(field), MANAGEMENT | PROFILE)
}

pub(crate) fn is_internal(field: &str) -> bool {
    let name = top(field).trim();
    name == INHERITED_RULES || (name.starts_with(['_', '#']) && top(field) != MANAGEMENT)
}

pub(crate) fn of(unit: &Unit) -> Document {
    let mut document = unit.content.clone();
    document.extend(unit.profile.clone().map(|profile| (PROFILE.into(), profile.into())));
    if !unit.management.is_empty() {
        document.insert(MANAGEMENT.into(), json!(unit.management));
    }
    document
}

/// The unit with `edited` in place of `original`, which is its present document.
pub(crate) fn revised(
    unit: &Unit,
    original: &Document,
    mut edited: Document,
) -> Result<Unit, Vec<Finding>> {
    let mut faults = Vec::new();
    edited.retain(|name, value| {
        if original.get(name) == Some(value) {
            return true;
        }
        if !matches!(name.as_str(), MANAGEMENT | PROFILE) {
            faults.extend(name_fault(name).map(|fault| fault.at_field(name)));
        }
        check_writable(value, name, &mut faults);
        keeps(name, value)
    });
    let mut revised = unit.clone();
    revised.profile = match edited.shift_remove(PROFILE) {
        Some(Value::String(profile)) => Some(profile),
        Some(_) => return Err(vec![messages::update_text_expected().at_field(PROFILE)]),
        None => None,
    };
    let management = edited.shift_remove(MANAGEMENT);
    if management.as_ref() != original.get(MANAGEMENT) {
        match read_management(management.unwrap_or_else(|| json!({})), &unit.management) {
            Ok(management) => revised.management = management,
            Err(fault) => faults.push(fault),
        }
    }
    revised.content = edited;
    if faults.is_empty() { Ok(revised) } else { Err(faults) }
}

/// Attributes are matched to their elements by position, so their nulls stay.
fn keeps(name: &str, value: &mut Value) -> bool {
    if name.ends_with('@') { !value.is_null() } else { prune(value) }
}

/// Takes out nulls and emptied lists, which a manifest cannot express. Tells whether any value is left.
fn prune(value: &mut Value) -> bool {
    match value {
        Value::Array(items) => {
            items.retain_mut(prune);
            !items.is_empty()
        }
        Value::Object(fields) => {
            fields.retain(|name, value| keeps(name, value));
            !fields.is_empty()
        }
        other => !other.is_null(),
    }
}

/// A unit must stay fit for export, so its names and texts must be ones that XML can hold.
fn check_writable(value: &Value, path: &str, faults: &mut Vec<Finding>) {
    match value {
        Value::String(text) => {
            let is_forbidden = |letter: &char| matches!(letter, '\0'..'\t' | '\u{b}' | '\u{c}' | '\u{e}'..' ' | '\u{fffe}' | '\u{ffff}');
            let code = text.chars().find(is_forbidden).map(|c| format!("U+{:04X}", u32::from(c)));
            faults.extend(code.map(|code| messages::update_bad_character(code).at_field(path)));
        }
        Value::Array(items) => {
            for (position, item) in items.iter().enumerate() {
                check_writable(item, &format!("{path}.{position}"), faults);
            }
        }
        Value::Object(fields) => {
            for (name, value) in fields {
                let inner = format!("{path}.{name}");
                if !path.contains('@') {
                    faults.extend(name_fault(name).map(|fault| fault.at_field(&inner)));
                }
                check_writable(value, &inner, faults);
            }
        }
        _ => {}
    }
}

/// `%` and a last `@` are the marks of the JSON form: an escaped letter, and attributes.
fn name_fault(name: &str) -> Option<Finding> {
    let plain = name.strip_suffix('@').unwrap_or(name);
    let is_letter = |letter: char| letter.is_alphabetic() && !matches!(letter, 'ª' | 'µ' | 'º');
    let is_part = |letter: char| is_letter(letter) || matches!(letter, '0'..='9' | '_' | '-' | '%');
    let is_name = plain.starts_with(|first| is_letter(first) || first == '%');
    (!is_name || !plain.chars().all(is_part)).then(|| messages::update_bad_name(name))
}

fn read_management(mut json: Value, before: &Management) -> Result<Management, Finding> {
    read_booleans(&mut json);
    let management = Management::deserialize(&json)
        .map_err(|cause| messages::update_bad_management(cause).at_field(MANAGEMENT))?;
    if let Some(field) = dropped(&json, &json!(management), MANAGEMENT) {
        return Err(messages::update_unknown_rule_field().at_field(field));
    }
    for (category, rules) in &management.categories {
        if before.categories.get(category) == Some(rules) {
            continue;
        }
        let field = format!("{MANAGEMENT}.{category}");
        let action = rules.final_action.map(|action| action.as_str());
        check_final_action(*category, action).map_err(|f| f.at_field(field + ".FinalAction"))?;
    }
    Ok(management)
}

/// A category that has final actions needs one of its own, and the others take none.
pub(crate) fn check_final_action(
    category: RuleCategory,
    action: Option<&str>,
) -> Result<(), Finding> {
    let allowed: Vec<_> = category.final_actions().iter().map(|action| action.as_str()).collect();
    match action {
        None if allowed.is_empty() => Ok(()),
        Some(action) if allowed.contains(&action) => Ok(()),
        Some(_) if allowed.is_empty() => Err(messages::update_unknown_rule_field()),
        _ => Err(messages::update_final_action_needed(category, allowed.join(", "))),
    }
}

/// Vitam's clients send `"true"` as well as `true`.
fn read_booleans(json: &mut Value) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(read_booleans),
        Value::Object(fields) => {
            for (name, value) in fields {
                match value.as_str().map(str::parse::<bool>) {
                    Some(Ok(truth)) if YES_OR_NO.contains(&name.as_str()) => *value = truth.into(),
                    _ => read_booleans(value),
                }
            }
        }
        _ => {}
    }
}

/// The first field of `given` that reading it left out.
fn dropped(given: &Value, read: &Value, path: &str) -> Option<String> {
    match given {
        _ if read.is_null() => Some(path.into()),
        Value::Object(fields) => fields
            .iter()
            .find_map(|(name, value)| dropped(value, &read[name], &format!("{path}.{name}"))),
        Value::Array(items) => (items.iter().enumerate())
            .find_map(|(at, item)| dropped(item, &read[at], &format!("{path}.{at}"))),
        _ => None,
    }
}
