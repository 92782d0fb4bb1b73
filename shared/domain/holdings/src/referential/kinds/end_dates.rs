//! End dates: a rule's start plus its duration, kept true when the duration changes.

use std::collections::{BTreeSet, HashMap};

use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::{Label, Outcome};
use chartrier_ports::{Collection, Fault};
use chartrier_query::Filter;
use serde::Serialize;

use super::{VALUES_AT_ONCE, rules};
use crate::description::end_of;
use crate::referential::ManagementRule;
use crate::referential::review::Review;
use crate::referential::revision::Revision;
use crate::unit::{LifeEvent, LifeStep, LifeTask, Unit};

const RECOMPUTATION: Label = Label::new(
    "UPDATE_UNIT_RULES",
    "Computation of the new end dates",
    "Calcul des nouvelles échéances",
);

/// Rewrites, batch by batch, the units that bear a rule whose duration changes.
pub(super) async fn recompute(
    change: &mut Change,
    review: &Review,
    revision: &Revision,
) -> Result<(), Fault> {
    let (core, tenant) = (&review.core, review.tenant());
    let changed = rules::with_new_duration(review, revision);
    let mut ids = BTreeSet::new();
    for some in changed.chunks(VALUES_AT_ONCE) {
        let names = || some.iter().map(|rule| &rule.identifier);
        let bears = rules::fields(&["Rules.Rule"])
            .into_iter()
            .map(|field| Filter::keywords(&field, names()));
        ids.extend(core.search_ids(tenant, Collection::Units, Filter::any(bears)).await?);
    }
    let changed: HashMap<_, _> =
        changed.iter().map(|rule| (rule.identifier.as_str(), rule)).collect();
    let mut rewritten = 0;
    for ids in Vec::from_iter(ids).chunks(BATCH) {
        let mut units: Vec<Unit> = core.load(tenant, ids).await?;
        units.retain_mut(|unit| {
            let moved = move_end_dates(unit, &changed);
            if moved.is_empty() {
                return false;
            }
            let event = LifeEvent::ok(LifeTask::RulesUpdate)
                .with_detail(EndDatesDetail { end_dates: moved });
            unit.lifecycle.steps.push(LifeStep::of(change, vec![event]));
            unit.version += 1;
            true
        });
        rewritten += units.len();
        change.write(&units).await?;
    }
    if rewritten > 0 {
        let step =
            RECOMPUTATION.event(Outcome::Ok).with_detail(RecomputationDetail { units: rewritten });
        change.logbook.log_step_as(step, Vec::new());
    }
    Ok(())
}

/// Returns each end date that it has changed, before and after.
fn move_end_dates(unit: &mut Unit, changed: &HashMap<&str, &ManagementRule>) -> Vec<MovedEndDate> {
    let mut moved = Vec::new();
    for rule in unit.management.categories.values_mut().flat_map(|category| &mut category.rules) {
        let Some(new) = changed.get(rule.rule.as_str()) else { continue };
        let Ok(end) = end_of(rule, new.duration) else { continue };
        if end != rule.end_date {
            moved.push(MovedEndDate {
                rule: rule.rule.clone(),
                from: rule.end_date.clone(),
                to: end.clone(),
            });
            rule.end_date = end;
        }
    }
    moved
}

#[derive(Serialize)]
struct RecomputationDetail {
    units: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct EndDatesDetail {
    end_dates: Vec<MovedEndDate>,
}

#[derive(Serialize)]
struct MovedEndDate {
    #[serde(rename = "Rule")]
    rule: String,
    from: Option<String>,
    to: Option<String>,
}
