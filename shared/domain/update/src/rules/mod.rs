//! Vitam's `ruleActions`: changes to the rules and to the profile of units.

mod apply;
mod check;

use chartrier_finding::Finding;
use chartrier_seda::RuleCategory;
use serde_json::{Map, Value};

use crate::document::PROFILE;
use crate::messages;
use crate::request::{list, members};

const MOST_ITEMS: usize = 1000;
const RULES: &str = "Rules";
const RULE: &str = "Rule";
const OLD_RULE: &str = "OldRule";
const FINAL_ACTION: &str = "FinalAction";
const PREVENT_INHERITANCE: &str = "PreventInheritance";
const PREVENTED: &str = "PreventRulesId";
const PREVENTED_TO_ADD: &str = "PreventRulesIdToAdd";
const PREVENTED_TO_REMOVE: &str = "PreventRulesIdToRemove";
const PREVENTED_LISTS: [&str; 3] = [PREVENTED, PREVENTED_TO_ADD, PREVENTED_TO_REMOVE];
const CLASSIFICATION_PROPERTIES: [&str; 5] = [
    "ClassificationLevel",
    "ClassificationOwner",
    "ClassificationAudience",
    "ClassificationReassessingDate",
    "NeedReassessingAuthorization",
];
/// What a rule has beside its id. `Delete` before one of these names removes it.
const RULE_FIELDS: [&str; 6] = [
    "StartDate",
    "HoldEndDate",
    "HoldOwner",
    "HoldReason",
    "HoldReassessingDate",
    "PreventRearrangement",
];

/// The members of a request's object, without those that are null.
type Fields = Map<String, Value>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verb {
    Add,
    Update,
    Delete,
}

/// What one verb does to one category.
struct CategoryAction {
    verb: Verb,
    category: RuleCategory,
    /// Its place in the request.
    path: String,
    rules: Vec<Fields>,
    properties: Fields,
}

pub(crate) struct RuleActions {
    /// Deletions, then updates, then additions, so that a category can be replaced whole.
    actions: Vec<CategoryAction>,
    new_profile: Option<String>,
    removes_profile: bool,
}

impl RuleActions {
    /// Checks the shape. [`RuleActions::faults`] checks the meaning.
    pub(crate) fn parse(json: &Value) -> Result<Self, Finding> {
        let known = ["add", "update", "delete", "addOrUpdateMetadata", "deleteMetadata"];
        members(json, "ruleActions", &known)?;
        let mut actions = Vec::new();
        for (verb, name) in [(Verb::Delete, "delete"), (Verb::Update, "update"), (Verb::Add, "add")]
        {
            let path = format!("ruleActions.{name}");
            for (position, item) in list(&json[name], &path, MOST_ITEMS)?.iter().enumerate() {
                let path = format!("{path}.{position}");
                members(item, &path, &RuleCategory::ALL.map(RuleCategory::as_str))?;
                for category in RuleCategory::ALL {
                    let Some(action) = item.get(category.as_str()) else { continue };
                    let path = format!("{path}.{category}");
                    actions.push(CategoryAction::parse(verb, category, path, action)?);
                }
            }
        }
        let profile = |name: &str| -> Result<Option<String>, Finding> {
            let path = format!("ruleActions.{name}");
            let given = members(&json[name], &path, &[PROFILE])?.shift_remove(PROFILE);
            given.map(|id| text(&id, &format!("{path}.{PROFILE}")).map(str::to_owned)).transpose()
        };
        let new_profile = profile("addOrUpdateMetadata")?;
        let removes_profile = profile("deleteMetadata")?.is_some();
        if actions.is_empty() && new_profile.is_none() && !removes_profile {
            return Err(messages::update_without_action().at_field("ruleActions"));
        }
        Ok(Self { actions, new_profile, removes_profile })
    }
}

impl CategoryAction {
    fn parse(
        verb: Verb,
        category: RuleCategory,
        path: String,
        json: &Value,
    ) -> Result<Self, Finding> {
        let mut known =
            [&[RULES, FINAL_ACTION, PREVENT_INHERITANCE], &PREVENTED_LISTS[..]].concat();
        if category == RuleCategory::Classification {
            known.extend(CLASSIFICATION_PROPERTIES);
        }
        let mut properties = members(json, &path, &known)?;
        for name in PREVENTED_LISTS {
            let path = format!("{path}.{name}");
            list(&json[name], &path, MOST_ITEMS)?
                .iter()
                .try_for_each(|id| text(id, &path).map(drop))?;
        }
        // Only a hold has more than a start date.
        let fields =
            if category == RuleCategory::Hold { &RULE_FIELDS[..] } else { &RULE_FIELDS[..1] };
        let removals: Vec<_> = fields.iter().map(|name| format!("Delete{name}")).collect();
        let mut known = [&[RULE, "EndDate"], fields].concat();
        if verb == Verb::Update {
            known.extend(removals.iter().map(String::as_str).chain([OLD_RULE]));
        }
        properties.shift_remove(RULES);
        let rules = list(&json[RULES], &format!("{path}.{RULES}"), MOST_ITEMS)?.iter().enumerate();
        let rules = rules.map(|(at, rule)| members(rule, &format!("{path}.{RULES}.{at}"), &known));
        Ok(Self { verb, category, rules: rules.collect::<Result<_, _>>()?, properties, path })
    }

    /// The ids in one of the [`PREVENTED_LISTS`].
    fn prevented(&self, name: &str) -> &[Value] {
        self.properties.get(name).and_then(Value::as_array).map_or(&[], Vec::as_slice)
    }
}

fn text<'a>(json: &'a Value, path: &str) -> Result<&'a str, Finding> {
    json.as_str().ok_or_else(|| messages::update_text_expected().at_field(path))
}
