//! A transfer leaves some ancestors behind. What they imposed is written on the units under them.

use chartrier_core::error::broken;
use chartrier_core::operation::JobRun;
use chartrier_holdings::inheritance::{self, Inherited, InheritedCategory};
use chartrier_holdings::unit::Unit;
use chartrier_ports::{Fault, UnitId};
use chartrier_seda::{CategoryRules, FinalAction, RuleCategory};
use serde_json::{Value, json};

use super::inventory::Inventory;

pub(super) async fn carry_over(
    run: &JobRun,
    units: &mut [Unit],
    inventory: &Inventory,
) -> Result<(), Fault> {
    let stays = |id: &UnitId| !inventory.has_unit(id);
    let is_cut_off = |unit: &Unit| unit.lineage.parents.iter().any(stays);
    let cut_off: Vec<Unit> = units.iter().filter(|unit| is_cut_off(unit)).cloned().collect();
    let inherited = inheritance::inherited_rules(&run.core, run.tenant(), &cut_off).await?;
    for (unit, inherited) in units.iter_mut().filter(|unit| is_cut_off(unit)).zip(inherited) {
        if inherited.global.iter().any(|it| it.value.value == true && comes_through(it, stays)) {
            unit.management.need_authorization = Some(true);
        }
        for (category, inherited) in &inherited.categories {
            let is_root = unit.lineage.parents.iter().all(stays);
            if would_be_lost(inherited, stays) && !(is_root && is_plain_keep(*category, inherited))
            {
                let own = unit.management.categories.entry(*category).or_default();
                *own = with_inherited(own, inherited, stays)?;
            }
        }
    }
    Ok(())
}

fn comes_through<T>(entry: &Inherited<T>, stays: impl Fn(&UnitId) -> bool) -> bool {
    entry.paths.iter().any(|path| path.units().nth(1).is_some_and(|parent| stays(&parent)))
}

fn would_be_lost(inherited: &InheritedCategory, stays: impl Fn(&UnitId) -> bool) -> bool {
    inherited.rules.iter().any(|rule| comes_through(rule, &stays))
        || inherited.properties.iter().any(|property| comes_through(property, &stays))
}

/// What the receiving archive gives to any root that says nothing.
fn is_plain_keep(category: RuleCategory, inherited: &InheritedCategory) -> bool {
    category == RuleCategory::Appraisal
        && inherited.rules.is_empty()
        && inherited.properties.iter().all(|it| it.value.value == json!(FinalAction::Keep))
}

fn with_inherited(
    own: &CategoryRules,
    inherited: &InheritedCategory,
    stays: impl Fn(&UnitId) -> bool,
) -> Result<CategoryRules, Fault> {
    let mut fields = json!(own);
    for property in inherited.properties.iter().map(|property| &property.value) {
        // Where parents disagree, the first speaks, but `Keep` prevails.
        if fields[property.name] == Value::Null || property.value == json!(FinalAction::Keep) {
            fields[property.name] = property.value.clone();
        }
    }
    let mut merged: CategoryRules = serde_json::from_value(fields).map_err(broken)?;
    for rule in inherited.rules.iter().filter(|rule| comes_through(rule, &stays)) {
        if !merged.rules.contains(&rule.value) {
            merged.rules.push((*rule.value).clone());
        }
    }
    Ok(merged)
}
