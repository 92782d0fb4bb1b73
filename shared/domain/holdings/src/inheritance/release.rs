//! When the rules of a unit have all ended, in a form that the index can test quickly.
//!
//! A category releases a unit on the last day of its rules there. It never does if the unit has
//! no rule in it, or one without an end date.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use chartrier_core::capability::Derived;
use chartrier_core::commit::BATCH;
use chartrier_core::store::blocking;
use chartrier_core::{Core, Moment};
use chartrier_ports::{Fault, GroupId, Tenant, UnitId};
use chartrier_query::Filter;
use chartrier_seda::RuleCategory;
use jiff::civil::Date;
use serde_json::{Map, Value, json};

use super::summary::summary_fields;
use super::{Family, Heir, InheritedRules};
use crate::unit::{Unit, UnitKind};

/// The rules that apply to a unit, or to any unit of a group.
pub(crate) const RULE_IDS: &str = "#ruleIds";
/// For each category, when it releases a unit, or the first unit of a group.
const RELEASES: &str = "#releases";
/// For each set of categories, when they have all released one same other unit of a group.
const SHARED_RELEASES: &str = "#sharedReleases";

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Release {
    days: BTreeMap<RuleCategory, Date>,
    rules: BTreeSet<String>,
}

impl Release {
    fn of(rules: Option<&InheritedRules>) -> Self {
        let mut release = Self::default();
        for (category, found) in rules.iter().flat_map(|rules| &rules.categories) {
            let ends = found.rules.iter().map(|rule| rule.value.end_date.as_ref()?.parse().ok());
            let last = ends.collect::<Option<Vec<Date>>>().into_iter().flatten().max();
            release.days.extend(last.map(|day| (*category, day)));
            release.rules.extend(found.rules.iter().map(|rule| rule.value.rule.clone()));
        }
        release
    }

    /// The day on which each set of its categories has ended.
    fn of_each_set(&self) -> Vec<(String, Date)> {
        let mut sets: Vec<(String, Date)> = Vec::new();
        for (category, &day) in &self.days {
            let wider =
                sets.iter().map(|(name, last)| (format!("{name}+{category}"), day.max(*last)));
            sets.extend(wider.collect::<Vec<_>>());
            sets.push((category.to_string(), day));
        }
        sets
    }
}

/// The days of past years share one term, so that a filter reads one list and not thousands.
/// That term is true whatever the clock said when it was written.
fn term(name: &str, day: Date, year: i16) -> String {
    if day.year() < year { format!("{name}<{year:04}") } else { format!("{name}:{day}") }
}

fn ended(field: &str, name: &str, today: Date) -> Filter {
    let this_year = format!("{name}<{:04}", today.year());
    Filter::any([
        Filter::keyword(field, &this_year),
        Filter::keyword_range(field, &*format!("{name}<")..&*this_year),
        Filter::keyword_range(field, &*format!("{name}:")..&*format!("{name}:{today}")),
    ])
}

/// The units that all these categories released before today, and the groups of those units.
pub fn released(categories: &[RuleCategory]) -> Filter {
    let today = Moment::now().civil().date();
    let sorted = BTreeSet::from_iter(categories);
    let names: Vec<&str> = sorted.iter().map(|category| category.as_str()).collect();
    Filter::any([
        Filter::all(names.iter().map(|name| ended(RELEASES, name, today))),
        ended(SHARED_RELEASES, &names.join("+"), today),
    ])
}

/// The same test on records, which never lag. Holding units have no rules, and stay.
pub async fn keep_released(
    core: &Core,
    tenant: Tenant,
    units: &mut Vec<Unit>,
    categories: &[RuleCategory],
) -> Result<(), Fault> {
    let today = Moment::now().civil().date();
    let is_released = Family::of_units(core, tenant, units).await?.map(|_, rules| {
        let days = Release::of(rules.as_ref()).days;
        categories.iter().all(|category| days.get(category).is_some_and(|day| *day < today))
    });
    units.retain(|unit| unit.kind == UnitKind::HoldingUnit || is_released[&unit.id]);
    Ok(())
}

/// `releases` are those of a unit, or the distinct ones of the units of a group.
fn release_fields(releases: &[&Release], year: i16) -> Map<String, Value> {
    let mut fields = Map::new();
    let rules: BTreeSet<_> = releases.iter().flat_map(|release| &release.rules).collect();
    let Some((first, others)) = releases.split_first().filter(|_| !rules.is_empty()) else {
        return fields;
    };
    let days = first.days.iter().map(|(category, day)| term(category.as_str(), *day, year));
    fields.insert(RULE_IDS.into(), json!(rules));
    fields.insert(RELEASES.into(), days.collect());
    let mut earliest = BTreeMap::new();
    for (name, day) in others.iter().flat_map(|release| release.of_each_set()) {
        let known = earliest.entry(name).or_insert(day);
        *known = day.min(*known);
    }
    if !earliest.is_empty() {
        let days = earliest.iter().map(|(name, day)| term(name, *day, year));
        fields.insert(SHARED_RELEASES.into(), days.collect());
    }
    fields
}

/// The indexed fields that units owe to their ancestors.
pub(crate) async fn indexed_for_units(family: Family) -> Result<Derived, Fault> {
    let year = Moment::now().civil().year();
    blocking(move || {
        let fields = family.map(|id, rules| {
            let mut fields = summary_fields(id, rules.as_ref());
            fields.extend(release_fields(&[&Release::of(rules.as_ref())], year));
            Arc::new(fields)
        });
        Ok(fields.into_iter().map(|(id, fields)| (id.to_string(), fields)).collect())
    })
    .await
}

/// The indexed fields that groups owe to their units.
pub(crate) async fn indexed_for_groups(
    core: &Core,
    tenant: Tenant,
    groups: Vec<(GroupId, BTreeSet<UnitId>)>,
) -> Result<Derived, Fault> {
    let users: BTreeSet<UnitId> = groups.iter().flat_map(|(_, units)| units).copied().collect();
    let mut releases = HashMap::new();

    for ids in Vec::from_iter(users).chunks(BATCH) {
        let family = Family::of(core, tenant, Heir::load(core, tenant, ids).await?).await?;
        releases.extend(family.map(|_, rules| Arc::new(Release::of(rules.as_ref()))));
    }
    let year = Moment::now().civil().year();
    let fields = groups.into_iter().map(|(id, units)| {
        let distinct: BTreeSet<&Release> =
            units.iter().filter_map(|id| Some(&**releases.get(id)?)).collect();
        (id.to_string(), Arc::new(release_fields(&Vec::from_iter(distinct), year)))
    });
    Ok(fields.collect())
}
