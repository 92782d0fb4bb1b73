//! Vitam's `InheritedRules`.

use chartrier_seda::Rule;
use serde_json::{Value, json};

use super::{Inherited, InheritedRules, Property};

impl InheritedRules {
    pub fn to_json(&self) -> Value {
        let properties = |all: &[Inherited<Property>]| all.iter().map(property).collect::<Value>();
        let mut json = json!({"GlobalProperties": properties(&self.global)});
        for (category, found) in &self.categories {
            let rules: Value = found.rules.iter().map(rule).collect();
            json[category.as_str()] =
                json!({"Rules": rules, "Properties": properties(&found.properties)});
        }
        json
    }
}

fn rule(rule: &Inherited<Rule>) -> Value {
    entry(rule, json!(*rule.value))
}

fn property(property: &Inherited<Property>) -> Value {
    let Property { name, value } = &*property.value;
    entry(property, json!({"PropertyName": name, "PropertyValue": value}))
}

fn entry<T>(entry: &Inherited<T>, mut json: Value) -> Value {
    let paths: Vec<Vec<_>> = entry.paths.iter().map(|path| path.units().collect()).collect();
    json["UnitId"] = json!(entry.unit);
    json["OriginatingAgency"] = json!(entry.agency.as_deref());
    json["Paths"] = json!(paths);
    if entry.more_paths {
        json["MorePaths"] = true.into();
    }
    json
}
