//! One edit of one unit, whichever kind of update asks for it.

use chartrier_core::commit::Change;
use chartrier_finding::Finding;
use chartrier_holdings::description::UnitChecker;
use chartrier_holdings::unit::{LifeStep, Unit};
use chartrier_policy::Alteration;
use chartrier_query::Actions;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::difference::{self, Difference};
use crate::revert::Revert;
use crate::rules::RuleActions;
use crate::{document, messages};

/// An edit as the stages of a job pass it on.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Instruction {
    /// The value of `$action`.
    Actions(Value),
    /// The value of `ruleActions`.
    Rules(Value),
    Revert(Revert),
}

pub(crate) enum Edit {
    Actions(Actions),
    Rules(RuleActions),
    Revert(Revert),
}

impl Instruction {
    pub(crate) fn read(&self) -> Result<Edit, Finding> {
        Ok(match self {
            Self::Actions(list) => Edit::Actions(Actions::parse(list)?),
            Self::Rules(actions) => Edit::Rules(RuleActions::parse(actions)?),
            Self::Revert(revert) => Edit::Revert(revert.clone()),
        })
    }
}

/// Refuses an update that has nothing to do, or that reaches for a field of the archive's own.
pub(crate) fn check_fields(actions: &Actions) -> Result<(), Finding> {
    match actions.fields().into_iter().find(|field| document::is_internal(field)) {
        Some(field) => Err(messages::update_internal_field(field).at_field(field)),
        None if actions.is_empty() => Err(messages::update_without_action().at_field("$action")),
        None => Ok(()),
    }
}

fn alteration(is_management: bool) -> Alteration {
    if is_management { Alteration::Management } else { Alteration::Description }
}

pub(crate) fn alteration_of(actions: &Actions) -> Alteration {
    alteration(actions.fields().into_iter().any(document::is_management))
}

impl Edit {
    pub(crate) fn alteration_of(&self, unit: &Unit) -> Alteration {
        match self {
            Self::Actions(actions) => alteration_of(actions),
            Self::Rules(_) => Alteration::Management,
            Self::Revert(revert) => {
                alteration(revert.differences(unit).any(|it| document::is_management(&it.field)))
            }
        }
    }

    /// Edits the unit if the result is valid, and tells what changed.
    pub(crate) fn apply(
        &self,
        unit: &mut Unit,
        checker: &UnitChecker,
    ) -> Result<Vec<Difference>, Vec<Finding>> {
        let original = document::of(unit);
        let mut edited = original.clone();
        match self {
            Self::Actions(actions) => actions.apply(&mut edited).map_err(|fault| vec![fault])?,
            Self::Rules(actions) => actions.apply(&mut edited),
            Self::Revert(revert) => revert.apply(unit, &mut edited).map_err(|fault| vec![fault])?,
        }
        let mut revised = document::revised(unit, &original, edited)?;
        if revised == *unit {
            return Ok(Vec::new());
        }
        let objections = checker.check_update(unit, &mut revised);
        if !objections.is_empty() {
            return Err(objections.into_iter().map(|objection| objection.finding).collect());
        }
        *unit = revised;
        Ok(difference::between(&original, &document::of(unit)))
    }
}

/// Makes an edited unit the next version of itself.
pub(crate) fn log_update(change: &Change, unit: &mut Unit, differences: &[Difference]) {
    unit.version += 1;
    unit.lifecycle.steps.push(LifeStep::of(change, difference::as_events(differences)));
}
