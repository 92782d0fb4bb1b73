//! Leaves out of a transfer the staged units that are already due for destruction.

use std::collections::BTreeSet;

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_core::logbook::Label;
use chartrier_holdings::inheritance::InheritedRules;
use chartrier_query::Mode;
use chartrier_seda::{FinalAction, Rule, RuleCategory};
use jiff::civil::Date;
use serde_json::Value;

use crate::edits::selection_in;
use crate::workspace::parse_id;
use crate::{Workspace, messages};

const ELIMINATION: Label = Label::new(
    "COLLECT_ELIMINATION_ACTION",
    "Elimination within a deposit",
    "Élimination dans un dépôt",
);

/// Every appraisal rule and every hold has ended, and every final action is to destroy.
fn is_due(rules: &InheritedRules, date: Date) -> bool {
    let has_ended = |rule: &Rule| {
        let end = rule.end_date.as_deref().or(rule.hold_end_date.as_deref());
        end.and_then(|end| end.get(..10)?.parse::<Date>().ok()).is_some_and(|end| end < date)
    };
    let [Some(appraisal), Some(holds)] = [RuleCategory::Appraisal, RuleCategory::Hold]
        .map(|category| rules.categories.get(&category))
    else {
        return false;
    };
    let mut actions =
        appraisal.properties.iter().filter(|it| it.value.name == "FinalAction").peekable();
    !appraisal.rules.is_empty()
        && appraisal.rules.iter().chain(&holds.rules).all(|rule| has_ended(&rule.value))
        && actions.peek().is_some()
        && actions.all(|action| action.value.value == FinalAction::Destroy.as_str())
}

impl Workspace {
    /// A unit is kept as long as one of its children is.
    pub async fn eliminate_units(&self, transaction: &str, body: &Value) -> Result<()> {
        let id = parse_id(transaction)?;
        let date = body["date"].as_str().and_then(|date| date.parse::<Date>().ok());
        let today = chartrier_core::Moment::now().civil().date();
        let date = date.filter(|date| *date <= today).ok_or_else(messages::staged_date_needed)?;
        let work = async {
            loop {
                let mut draft = self.edit_content(id).await?;
                let mut finder = draft.finder().await?;
                let query = finder.parse(selection_in(body)?, Mode::Selection)?;
                let (selected, mut due) = (Vec::from_iter(finder.select(&query)?), BTreeSet::new());
                for ids in selected.chunks(BATCH) {
                    let judged = ids.iter().zip(finder.inherited(ids).await?);
                    due.extend(judged.filter(|(_, rules)| is_due(rules, date)).map(|(id, _)| *id));
                }
                for id in finder.tree.top_down()?.into_iter().rev() {
                    if finder.tree.children(id).iter().any(|child| !due.contains(child)) {
                        due.remove(&id);
                    }
                }
                let count = draft.remove(due).await?;
                if draft.save().await?.is_some() {
                    return Ok(count);
                }
            }
        };
        self.logged(ELIMINATION, id, work).await
    }
}
