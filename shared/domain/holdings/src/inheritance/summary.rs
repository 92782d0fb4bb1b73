//! Vitam's `#computedInheritedRules`: what can be searched of the rules that apply to a unit.

use std::collections::{BTreeMap, BTreeSet};

use chartrier_core::{Core, Moment};
use chartrier_ports::{Fault, Tenant, UnitId};
use chartrier_query::FieldType;
use serde_json::{Map, Value, json};

use super::{Family, Inherited, InheritedCategory, InheritedRules, Property};
use crate::unit::Unit;

pub const SUMMARY: &str = "#computedInheritedRules";
pub const VALID: &str = "#validComputedInheritedRules";

/// The type of a field within the summary. No import changes it.
pub(crate) fn summary_type(path: &str) -> Option<FieldType> {
    let path = path.strip_prefix(SUMMARY)?.strip_prefix('.')?;
    Some(match path {
        "NeedAuthorization" => FieldType::Boolean,
        _ if path.ends_with("Date") || path.contains(".EndDates.") => FieldType::Date,
        _ => FieldType::Keyword,
    })
}

/// The two fields as an answer shows them, for each of `units` in order.
pub async fn shown_summaries(
    core: &Core,
    tenant: Tenant,
    units: &[Unit],
) -> Result<Vec<Map<String, Value>>, Fault> {
    let (family, today) =
        (Family::of_units(core, tenant, units).await?, Moment::now().civil().date());
    let shown = family.heirs.iter().map(|heir| {
        let rules = family.sure_rules_of(heir);
        let mut fields = summary_fields(heir.id, rules.as_ref());
        if let Some((rules, summary)) = rules.zip(fields.get_mut(SUMMARY)) {
            for category in rules.categories.keys() {
                if summary[category.as_str()].is_null() {
                    summary[category.as_str()] = json!({});
                }
            }
            summary["indexationDate"] = today.to_string().into();
            summary["inheritedRulesAPIOutput"] = rules.to_json();
        }
        fields
    });
    Ok(shown.collect())
}

/// The flag, and the summary without its empty categories.
pub(super) fn summary_fields(unit: UnitId, rules: Option<&InheritedRules>) -> Map<String, Value> {
    let mut fields = Map::from_iter([(VALID.into(), rules.is_some().into())]);
    let Some(rules) = rules else { return fields };
    let mut summary = Map::new();
    for (category, found) in &rules.categories {
        if !found.rules.is_empty() || !found.properties.is_empty() {
            summary.insert(category.as_str().into(), found.summary(unit).into());
        }
    }
    list_properties(&mut summary, &rules.global, Value::clone);
    fields.insert(SUMMARY.into(), summary.into());
    fields
}

impl InheritedCategory {
    fn summary(&self, unit: UnitId) -> Map<String, Value> {
        let (mut ends, mut inherited) = (BTreeMap::<&str, &str>::new(), BTreeSet::new());
        for Inherited { unit: declarer, value: rule, .. } in &self.rules {
            if let Some(end) = rule.end_date.as_deref() {
                let latest = ends.entry(&rule.rule).or_insert(end);
                *latest = end.max(latest);
            }
            if *declarer != unit {
                inherited.insert(rule.rule.as_str());
            }
        }
        let mut summary = Map::new();
        if let Some(last) = ends.values().max() {
            let rules = ends.iter().map(|(rule, end)| json!({"Rule": rule, "EndDate": end}));
            summary.insert("MaxEndDate".into(), json!(last));
            summary.insert("EndDates".into(), json!(ends));
            summary.insert("Rules".into(), rules.collect());
        }
        let origin = match (self.rules.iter().any(|rule| rule.unit == unit), inherited.is_empty()) {
            (true, true) => Some("Local"),
            (true, false) => Some("LocalAndInherited"),
            (false, false) => Some("Inherited"),
            (false, true) => None,
        };
        summary.extend(origin.map(|origin| ("InheritanceOrigin".into(), origin.into())));
        if !inherited.is_empty() {
            summary.insert("InheritedRuleIds".into(), json!(inherited));
        }
        let as_text =
            |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from).into();
        list_properties(&mut summary, &self.properties, as_text);
        summary
    }
}

/// Lists the distinct values of each property under its name.
fn list_properties(
    into: &mut Map<String, Value>,
    properties: &[Inherited<Property>],
    shown: fn(&Value) -> Value,
) {
    for property in properties {
        let value = shown(&property.value.value);
        let listed = into.entry(property.value.name).or_insert_with(|| json!([]));
        if let Some(values) = listed.as_array_mut().filter(|values| !values.contains(&value)) {
            values.push(value);
        }
    }
}
