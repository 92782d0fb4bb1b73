//! End dates: a rule's start plus its duration, kept true when the duration changes.

use std::collections::{BTreeSet, HashMap};

use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::{Label, Outcome};
use chartrier_ports::{Collection, Fault, UnitId};
use chartrier_query::{Filter, Search};
use chartrier_seda::Management;
use serde::Serialize;

use super::rules;
use crate::description::end_of;
use crate::referential::ManagementRule;
use crate::referential::review::Review;
use crate::referential::revision::Revision;
use crate::reindexing::Outdated;
use crate::unit::{LifeEvent, LifeStep, LifeTask, Unit};

const RECOMPUTATION: Label = Label::new(
    "UPDATE_UNIT_RULES",
    "Computation of the new end dates",
    "Calcul des nouvelles échéances",
);

/// Rewrites the units that bear a rule whose duration changes, if they fit in one batch.
/// Otherwise the job that indexes them again does.
pub(super) async fn recompute(
    change: &mut Change,
    review: &Review,
    revision: &Revision,
) -> Result<(), Fault> {
    let (core, tenant) = (&review.core, review.tenant());
    let changed = rules::with_new_duration(review, revision);
    let mut ids = BTreeSet::<UnitId>::new();
    for some in changed.chunks(BATCH) {
        let names: Vec<String> = some.iter().map(|rule| rule.identifier.clone()).collect();
        let fields = rules::fields(&["Rules.Rule"]);
        let bears = Filter::any(fields.iter().map(|field| Filter::keywords(field, &names)));
        let search = Search { limit: BATCH + 1, ..Search::new(bears) };
        let hits = core.search(tenant, Collection::Units, search).await?.hits;
        if !hits.is_empty() {
            ids.extend(hits.iter().filter_map(|hit| hit.id.parse::<UnitId>().ok()));
            Outdated::Rules(names).note(core, &review.origin).await?;
        }
    }
    if ids.len() > BATCH {
        return Ok(());
    }
    let changed: HashMap<_, _> =
        changed.iter().map(|rule| (rule.identifier.as_str(), rule)).collect();
    rewrite_end_dates(change, &Vec::from_iter(ids), &|id| changed.get(id).copied()).await
}

/// Gives units the end dates that follow from the durations of the rules that `find` knows.
pub(crate) async fn rewrite_end_dates<'a>(
    change: &mut Change,
    ids: &[UnitId],
    find: &(dyn Fn(&str) -> Option<&'a ManagementRule> + Sync),
) -> Result<(), Fault> {
    let mut rewritten = 0;
    for ids in ids.chunks(BATCH) {
        let mut units: Vec<Unit> = change.core().load(change.tenant(), ids).await?;
        units.retain_mut(|unit| {
            let moved = move_end_dates(&mut unit.management, find);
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
pub(crate) fn move_end_dates<'a>(
    management: &mut Management,
    find: impl Fn(&str) -> Option<&'a ManagementRule>,
) -> Vec<MovedEndDate> {
    let mut moved = Vec::new();
    for rule in management.categories.values_mut().flat_map(|category| &mut category.rules) {
        let Some(new) = find(&rule.rule) else { continue };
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
pub(crate) struct MovedEndDate {
    #[serde(rename = "Rule")]
    rule: String,
    from: Option<String>,
    to: Option<String>,
}
