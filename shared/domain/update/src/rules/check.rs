//! Faults of rule actions that no unit could accept, which stop the operation before it begins.

use chartrier_core::Core;
use chartrier_finding::Finding;
use chartrier_holdings::HoldingsCapability;
use chartrier_holdings::referential::{self, List, ManagementRule};
use chartrier_ports::{Fault, Tenant};
use chartrier_seda::parse_date;
use jiff::tz::Offset;
use serde_json::Value;

use super::{
    CategoryAction, FINAL_ACTION, Fields, OLD_RULE, PREVENTED, PREVENTED_TO_ADD, RULE, RULES,
    RuleActions, Verb,
};
use crate::document::{PROFILE, check_final_action};
use crate::messages;

const FIRST_YEAR_REFUSED: i16 = 9000;
const LEVEL: &str = "ClassificationLevel";

impl RuleActions {
    pub(crate) async fn faults(&self, core: &Core, tenant: Tenant) -> Result<Vec<Finding>, Fault> {
        let (rules, mut faults) = (referential::rules(core, tenant).await?, Vec::new());
        for action in &self.actions {
            faults.extend(action.missing_ids());
            if action.verb != Verb::Delete {
                faults.extend(action.unknown_rules(&rules));
                faults.extend(action.bad_dates());
                faults.extend(action.bad_properties(core));
            }
        }
        if let Some(id) = &self.new_profile {
            let profiles = referential::unit_profiles(core, tenant).await?;
            if !profiles.get(id).is_some_and(|profile| profile.status.is_active()) {
                let field = format!("ruleActions.addOrUpdateMetadata.{PROFILE}");
                faults.push(messages::update_unusable_profile(id).at_field(field));
            }
        }
        Ok(faults)
    }
}

impl CategoryAction {
    /// Each rule, with its place in the request.
    fn placed_rules(&self) -> impl Iterator<Item = (String, &Fields)> {
        self.rules
            .iter()
            .enumerate()
            .map(|(at, rule)| (format!("{}.{RULES}.{at}", self.path), rule))
    }

    fn missing_ids(&self) -> impl Iterator<Item = Finding> {
        let needed = if self.verb == Verb::Update { OLD_RULE } else { RULE };
        let without = self.placed_rules().filter(move |(_, rule)| !rule.contains_key(needed));
        without.map(move |(path, _)| messages::update_member_missing(needed).at_field(path))
    }

    fn unknown_rules(&self, known: &List<ManagementRule>) -> impl Iterator<Item = Finding> {
        let applied = self
            .placed_rules()
            .filter_map(|(path, rule)| Some((format!("{path}.{RULE}"), rule.get(RULE)?)));
        let prevented = [PREVENTED, PREVENTED_TO_ADD].into_iter().flat_map(move |name| {
            self.prevented(name).iter().map(move |id| (format!("{}.{name}", self.path), id))
        });
        applied.chain(prevented).filter_map(move |(path, id)| {
            let fault = match id.as_str().and_then(|id| known.get(id)) {
                Some(rule) if rule.category == self.category => return None,
                Some(rule) => messages::update_rule_misplaced(id, rule.category, self.category),
                None => messages::update_unknown_rule(id),
            };
            Some(fault.at_field(path))
        })
    }

    fn bad_dates(&self) -> impl Iterator<Item = Finding> {
        let is_date = |value: &Value| {
            let date = value.as_str().and_then(parse_date);
            date.is_some_and(|date| Offset::UTC.to_datetime(date).year() < FIRST_YEAR_REFUSED)
        };
        let holders = self.placed_rules().chain([(self.path.clone(), &self.properties)]);
        holders.flat_map(move |(path, fields)| {
            let dates = fields.iter().filter(|(name, _)| {
                name.ends_with("Date") && !name.starts_with("Delete") && *name != "EndDate"
            });
            dates.filter(move |(_, value)| !is_date(value)).map(move |(name, value)| {
                messages::update_bad_rule_date(value).at_field(format!("{path}.{name}"))
            })
        })
    }

    fn bad_properties(&self, core: &Core) -> impl Iterator<Item = Finding> {
        let levels = &HoldingsCapability::of(core).classification_levels;
        let at = |name: &str, fault: Finding| fault.at_field(format!("{}.{name}", self.path));
        let text = |name| self.properties.get(name).map(|value| value.as_str().unwrap_or_default());
        let is_checked = match text(FINAL_ACTION) {
            // Vitam finds an unfitting one unit by unit.
            Some(_) => !core.settings().vitam_answers,
            // An update may rely on the final action that each unit has.
            None => self.verb == Verb::Add,
        };
        let action =
            is_checked.then(|| check_final_action(self.category, text(FINAL_ACTION)).err());
        let level = text(LEVEL)
            .filter(|level| !levels.is_empty() && levels.iter().all(|known| known != level))
            .map(|level| at(LEVEL, messages::update_unknown_level(level, levels.join(", "))));
        action.flatten().map(|fault| at(FINAL_ACTION, fault)).into_iter().chain(level)
    }
}
