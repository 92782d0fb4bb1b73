//! What the rules that a page speaks of are called, and how long they last.

use serde_json::{Value, json};

use crate::json::{Read, plain};
use crate::rest::ADMIN;
use crate::view::terms;
use crate::visit::Visit;

/// A visitor who may not read the rules gets none.
pub(in crate::pages) struct RuleNames(Vec<Value>);

impl RuleNames {
    pub(in crate::pages) async fn of(visit: &Visit, ids: &[&str]) -> Self {
        if ids.is_empty() {
            return Self(Vec::new());
        }
        let query = json!({"$query": {"$in": {"RuleId": ids}}});
        Self(visit.find(&format!("{ADMIN}/rules"), query).await.unwrap_or_default().results)
    }

    fn get(&self, id: &str) -> Option<&Value> {
        self.0.iter().find(|rule| rule.text("RuleId") == id)
    }

    pub(in crate::pages) fn title(&self, id: &str) -> Option<&str> {
        Some(self.get(id)?.text("RuleValue"))
    }

    /// Such as "25 years".
    pub(in crate::pages) fn duration(&self, visit: &Visit, id: &str) -> Option<String> {
        let rule = self.get(id)?;
        let amount = plain(&rule["RuleDuration"]);
        Some(match amount.parse() {
            Ok(count) => visit.duration(count, rule.text("RuleMeasurement").chars().next()?),
            Err(_) => terms::code(visit, &amount).into(),
        })
    }
}
