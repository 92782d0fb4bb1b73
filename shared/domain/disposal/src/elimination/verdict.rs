//! Whether a unit's rules allow its destruction at a date. Each producer has its say.

use std::collections::{BTreeMap, BTreeSet};

use chartrier_holdings::inheritance::{Inherited, InheritedRules};
use chartrier_holdings::unit::{Unit, UnitKind};
use chartrier_ports::UnitId;
use chartrier_seda::{FinalAction, RuleCategory};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::holds::{has_ended, running_holds};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum GlobalStatus {
    #[default]
    Keep,
    Destroy,
    Conflict,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(super) struct Verdict {
    pub(super) global_status: GlobalStatus,
    #[serde(flatten)]
    sides: Sides,
    extended_info: Vec<Reason>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Sides {
    #[serde(rename = "DestroyableOriginatingAgencies")]
    destroying: BTreeSet<String>,
    #[serde(rename = "NonDestroyableOriginatingAgencies")]
    keeping: BTreeSet<String>,
}

/// Why there is a conflict.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "ExtendedInfoType", content = "ExtendedInfoDetails")]
#[serde(rename_all = "SCREAMING_SNAKE_CASE", rename_all_fields = "PascalCase")]
enum Reason {
    /// The unit's own producer would destroy it, and another would keep it.
    KeepAccessSp,
    /// Producers of both minds reach the unit through one parent, so no detachment parts them.
    AccessLinkInconsistency {
        parent_unit_id: UnitId,
        #[serde(flatten)]
        sides: Sides,
    },
    /// One producer says both `Keep` and `Destroy`.
    FinalActionInconsistency {
        originating_agencies_in_conflict: BTreeSet<String>,
    },
    BlockedByHoldRule {
        hold_rule_ids: BTreeSet<String>,
    },
    /// The unit's description scheme forbids its removal.
    BlockedByDescriptionScheme {
        codes: BTreeSet<String>,
    },
    /// The caller may see the unit, and not alter it.
    BlockedByAccessContract,
    /// It has gained objects since its elimination was requested.
    EnlargedSinceRequest,
}

/// What one producer's appraisal says of a unit.
#[derive(Default)]
struct Appraisal {
    actions: BTreeSet<FinalAction>,
    has_rule: bool,
    has_running_rule: bool,
    /// The unit's parents through which it comes.
    through: BTreeSet<UnitId>,
}

impl Appraisal {
    fn is_due(&self) -> bool {
        self.has_rule && !self.has_running_rule
    }

    fn destroys(&self) -> bool {
        self.is_due() && self.actions == [FinalAction::Destroy].into()
    }

    /// Until the rules end, the unit is kept whichever action is meant.
    fn is_torn(&self) -> bool {
        self.is_due() && self.actions.len() > 1
    }
}

type Appraisals<'a> = BTreeMap<&'a str, Appraisal>;

fn appraisals(rules: &InheritedRules, date: Date) -> Appraisals<'_> {
    let mut appraisals = Appraisals::new();
    let Some(inherited) = rules.categories.get(&RuleCategory::Appraisal) else { return appraisals };
    for rule in &inherited.rules {
        let appraisal = source_of(rule, &mut appraisals);
        appraisal.has_rule = true;
        appraisal.has_running_rule |= !has_ended(&rule.value, date);
    }
    for property in inherited.properties.iter().filter(|it| it.value.name == "FinalAction") {
        let action = property.value.value.as_str().and_then(FinalAction::parse);
        source_of(property, &mut appraisals).actions.insert(action.unwrap_or(FinalAction::Keep));
    }
    appraisals
}

/// The appraisal that a rule or a property belongs to, told which way it came.
fn source_of<'a, 'b, T>(
    entry: &'a Inherited<T>,
    appraisals: &'b mut Appraisals<'a>,
) -> &'b mut Appraisal {
    let appraisal = appraisals.entry(entry.agency.as_deref().unwrap_or_default()).or_default();
    appraisal.through.extend(entry.paths.iter().filter_map(|path| path.units().nth(1)));
    appraisal
}

/// Whether there is more to a unit's appraisal than the `Keep` that any unit gets by default.
fn is_appraised(unit: &Unit, appraisals: &Appraisals) -> bool {
    unit.management.categories.contains_key(&RuleCategory::Appraisal)
        || appraisals.values().any(|appraisal| appraisal.has_rule)
}

impl Sides {
    fn of<'a>(appraisals: impl Iterator<Item = (&'a &'a str, &'a Appraisal)>) -> Self {
        let mut sides = Self::default();
        for (agency, appraisal) in appraisals {
            let side =
                if appraisal.destroys() { &mut sides.destroying } else { &mut sides.keeping };
            side.insert((*agency).into());
        }
        sides
    }

    fn disagree(&self) -> bool {
        !self.destroying.is_empty() && !self.keeping.is_empty()
    }
}

impl Verdict {
    /// `vetoes` are the codes of the findings by which the unit's scheme refuses its removal.
    pub(super) fn of(
        unit: &Unit,
        rules: &InheritedRules,
        vetoes: BTreeSet<String>,
        date: Date,
    ) -> Self {
        let mut verdict = Self::by_appraisal(unit, &appraisals(rules, date));
        if verdict.global_status == GlobalStatus::Keep {
            return verdict;
        }
        let hold_rule_ids: BTreeSet<_> =
            running_holds(rules, date).map(|hold| hold.rule.clone()).collect();
        if !hold_rule_ids.is_empty() {
            // A hold is lifted one day, so each agency stays on the side that its appraisal gives it.
            verdict.global_status = GlobalStatus::Conflict;
            verdict.block(Reason::BlockedByHoldRule { hold_rule_ids });
        }
        verdict.unless_vetoed(vetoes)
    }

    /// For a unit that another archive has taken over.
    pub(super) fn whatever_the_rules(vetoes: BTreeSet<String>) -> Self {
        Self { global_status: GlobalStatus::Destroy, ..Self::default() }.unless_vetoed(vetoes)
    }

    fn unless_vetoed(mut self, vetoes: BTreeSet<String>) -> Self {
        if !vetoes.is_empty() {
            self.block(Reason::BlockedByDescriptionScheme { codes: vetoes });
        }
        self
    }

    pub(super) fn block_as_read_only(&mut self) {
        if self.global_status != GlobalStatus::Keep {
            self.block(Reason::BlockedByAccessContract);
        }
    }

    pub(super) fn block_as_enlarged(&mut self) {
        self.block(Reason::EnlargedSinceRequest);
    }

    /// The code of the first reason for a conflict.
    pub(super) fn first_reason(&self) -> Option<String> {
        Some(serde_json::json!(self.extended_info.first()?)["ExtendedInfoType"].as_str()?.into())
    }

    /// Whether an analysis notes it on its unit.
    pub(super) fn is_noted(&self) -> bool {
        let is_read_only = |reason| matches!(reason, &Reason::BlockedByAccessContract);
        self.global_status != GlobalStatus::Keep && !self.extended_info.iter().any(is_read_only)
    }

    fn block(&mut self, reason: Reason) {
        if self.global_status == GlobalStatus::Destroy {
            self.sides.keeping = std::mem::take(&mut self.sides.destroying);
        }
        self.global_status = GlobalStatus::Conflict;
        self.extended_info.push(reason);
    }

    fn by_appraisal(unit: &Unit, appraisals: &Appraisals) -> Self {
        let verdict =
            |global_status, sides, extended_info| Self { global_status, sides, extended_info };
        // A holding unit only serves to order others. It needs no rule to go, but obeys any it has.
        if unit.kind == UnitKind::HoldingUnit && !is_appraised(unit, appraisals) {
            return verdict(GlobalStatus::Destroy, Sides::default(), Vec::new());
        }
        let torn = appraisals.iter().filter(|(_, appraisal)| appraisal.is_torn());
        let torn: BTreeSet<_> = torn.map(|(agency, _)| (*agency).to_owned()).collect();
        if !torn.is_empty() {
            let reason =
                Reason::FinalActionInconsistency { originating_agencies_in_conflict: torn };
            return verdict(GlobalStatus::Conflict, Sides::default(), vec![reason]);
        }
        let sides = Sides::of(appraisals.iter());
        if !sides.disagree() {
            let keep = sides.destroying.is_empty();
            let status = if keep { GlobalStatus::Keep } else { GlobalStatus::Destroy };
            return verdict(status, sides, Vec::new());
        }
        let own_producer_destroys = unit.agency.iter().any(|own| sides.destroying.contains(own));
        let mut reasons = Vec::from_iter(own_producer_destroys.then_some(Reason::KeepAccessSp));
        for &parent_unit_id in &unit.lineage.parents {
            let reaching = appraisals.iter().filter(|(_, it)| it.through.contains(&parent_unit_id));
            let sides = Sides::of(reaching);
            if sides.disagree() {
                reasons.push(Reason::AccessLinkInconsistency { parent_unit_id, sides });
            }
        }
        verdict(GlobalStatus::Conflict, sides, reasons)
    }
}
