//! `RuleCategoryToFilter`: a contract that opens only what its rules no longer hold back.

use chartrier_core::Result;
use chartrier_holdings::referential::AccessContract;
use chartrier_holdings::{inheritance, reindexing};
use chartrier_query::Filter;

use crate::ReadScope;
use crate::contract::holding_units;

impl ReadScope<'_> {
    /// It hides the units and groups whose rules the index has yet to catch up with.
    pub(crate) async fn rule_filter(self, contract: &AccessContract) -> Result<Filter> {
        if contract.rule_category_to_filter.is_empty() {
            return Ok(Filter::everything());
        }
        let in_doubt = reindexing::in_doubt(self.core, self.tenant()).await?;
        let released = inheritance::released(&contract.rule_category_to_filter);
        Ok(Filter::any([Filter::all([released, !in_doubt]), holding_units()]))
    }
}
