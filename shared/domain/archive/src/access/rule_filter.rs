//! `RuleCategoryToFilter`: a contract that opens only what its rules no longer hold back.
//!
//! The index knows the rules that each unit declares, not those that it inherits. So the filter is
//! built from the declaring units, and errs only towards hiding.

use chartrier_ports::Collection;
use chartrier_query::Filter;
use chartrier_seda::{CategoryRules, Management};

use super::Caller;
use super::perimeter::{holding_units, subtrees};
use crate::referential::AccessContract;
use crate::{Moment, Result};

const FIELD: &str = "#ruleEnds";
/// Sorts after every date.
const NEVER: &str = "never";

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

impl Caller {
    /// Only the rules of the units that pass `declarers` count.
    pub(super) async fn rule_filter(
        &self,
        contract: &AccessContract,
        declarers: Filter,
    ) -> Result<Filter> {
        let mut filters = Vec::new();
        for category in &contract.rule_category_to_filter {
            let [first, today, last] = ["", &Moment::now().civil().date().to_string(), NEVER]
                .map(|day| format!("{category}:{day}"));
            let ended = Filter::keyword_range(FIELD, &*first..&*today);
            let running = Filter::keyword_range(FIELD, &*today..=&*last);
            let cut_off = format!("#management.{category}.Inheritance.PreventInheritance");
            let on_its_own = Filter::all([ended.clone(), Filter::keyword(&cut_off, "true")]);
            let declaring = |rules| {
                let filter = Filter::all([declarers.clone(), rules]);
                self.archive.search_ids(self.tenant(), Collection::Units, filter)
            };
            let (ended, running) = (declaring(ended).await?, declaring(running).await?);
            let released = Filter::all([subtrees(&ended), !subtrees(&running)]);
            filters.push(Filter::any([released, on_its_own, holding_units()]));
        }
        Ok(Filter::all(filters))
    }
}
