//! When a unit's own rules end, in a form that the index can compare.

use chartrier_seda::{CategoryRules, Management};

/// Sorts after every date.
pub const NEVER: &str = "never";

/// The values of the indexed field `#ruleEnds`: for each category, the day on which the last of the
/// unit's own rules ends.
pub(crate) fn rule_ends(management: &Management) -> Vec<String> {
    let ends = management.categories.iter().filter_map(|(category, declared)| {
        last_end(declared).map(|end| format!("{category}:{end}"))
    });
    ends.collect()
}

fn last_end(declared: &CategoryRules) -> Option<&str> {
    let ends = declared.rules.iter().map(|rule| {
        let end = rule.end_date.as_deref().or(rule.hold_end_date.as_deref());
        // A year of five digits is as good as never.
        end.and_then(|end| end.get(..10)).filter(|day| day.as_bytes()[4] == b'-').unwrap_or(NEVER)
    });
    // A unit that blocks rules and declares none may be left without any, which opens nothing.
    let blocks = declared.inheritance.as_ref().is_some_and(|inheritance| {
        inheritance.prevent_inheritance == Some(true) || !inheritance.prevent_rules_id.is_empty()
    });
    ends.max().or(blocks.then_some(NEVER))
}
