//! `RuleCategoryToFilter`: a contract that opens only what its rules no longer hold back.
//!
//! The index knows the rules that each unit declares, not those that it inherits. So the filter is
//! built from the declaring units, and errs only towards hiding.

use chartrier_core::{Moment, Result};
use chartrier_holdings::inheritance::NEVER;
use chartrier_holdings::referential::AccessContract;
use chartrier_ports::Collection;
use chartrier_query::Filter;

use crate::ReadScope;
use crate::contract::{holding_units, subtrees};

const FIELD: &str = "#ruleEnds";

impl ReadScope<'_> {
    /// Only the rules of the units that pass `declarers` count.
    pub(crate) async fn rule_filter(
        self,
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
                self.core.search_ids(self.tenant(), Collection::Units, filter)
            };
            let (ended, running) = (declaring(ended).await?, declaring(running).await?);
            let released = Filter::all([subtrees(&ended), !subtrees(&running)]);
            filters.push(Filter::any([released, on_its_own, holding_units()]));
        }
        Ok(Filter::all(filters))
    }
}
