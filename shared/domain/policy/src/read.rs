//! The read scope: the units, groups and accessions that an access contract opens.

use std::collections::{BTreeSet, HashMap};

use chartrier_core::commit::BATCH;
use chartrier_core::logbook::Origin;
use chartrier_core::{Core, Refusal, Result};
use chartrier_holdings::inheritance;
use chartrier_holdings::referential::AccessContract;
use chartrier_holdings::unit::{Group, Unit, Usage};
use chartrier_ports::{Collection, Tenant};
use chartrier_query::Filter;

use crate::{contract, messages};

/// What it hides is not found, exactly as if it did not exist.
#[derive(Clone, Copy)]
pub struct ReadScope<'a> {
    pub(crate) core: &'a Core,
    pub(crate) origin: &'a Origin,
    pub(crate) contract: Option<&'a AccessContract>,
}

impl ReadScope<'_> {
    pub(crate) fn tenant(self) -> Tenant {
        self.origin.tenant
    }

    pub fn has_every_unit(self) -> bool {
        self.contract.is_some_and(contract::opens_every_unit)
    }

    /// Whether it holds all the units and all the objects of an agency.
    pub fn has_fonds(self, agency: &str) -> bool {
        self.contract.filter(|it| contract::opens_all_of_its_fonds(it)).is_some_and(|it| {
            it.every_originating_agency
                || it.originating_agencies.iter().any(|listed| listed == agency)
        })
    }

    pub fn has_usage(self, usage: Usage) -> bool {
        self.contract.is_some_and(|contract| contract::opens_usage(contract, usage))
    }

    pub fn require_usage(self, usage: Usage) -> Result<()> {
        let denied = || Refusal::Denied.with(messages::usage_withheld(usage));
        self.has_usage(usage).then_some(()).ok_or_else(denied)
    }

    /// What it holds of a collection. Every search is narrowed by this.
    pub async fn filter(self, collection: Collection) -> Result<Filter> {
        let Some(contract) = self.contract else { return Ok(Filter::nothing()) };
        if self.has_every_unit() {
            return Ok(Filter::everything());
        }
        let own = |field| Filter::keywords(field, &self.origin.context);
        Ok(match collection {
            Collection::Units | Collection::Groups => {
                Filter::all([contract::holdings(contract), self.rule_filter(contract).await?])
            }
            Collection::Operations => Filter::any([contract::logbooks(contract), own("agIdApp")]),
            Collection::Accessions => {
                let agency = "OriginatingAgency";
                let sent = Filter::all([own("Context"), contract::agencies(contract, agency)]);
                Filter::any([contract::whole_fonds(contract, agency), sent])
            }
        })
    }

    /// The visible units among `ids`, in order.
    pub async fn units(self, ids: &[impl ToString + Sync]) -> Result<Vec<Unit>> {
        let mut units = self.core.load(self.tenant(), ids).await?;
        self.keep_visible(&mut units).await.map(|()| units)
    }

    pub(crate) async fn keep_visible(self, units: &mut Vec<Unit>) -> Result<()> {
        units.retain(|unit| self.contract.is_some_and(|it| contract::opens_unit(it, unit)));
        let Some(contract) = self.contract.filter(|it| !it.rule_category_to_filter.is_empty())
        else {
            return Ok(());
        };
        let categories = &contract.rule_category_to_filter;
        Ok(inheritance::keep_released(self.core, self.tenant(), units, categories).await?)
    }

    pub async fn unit(self, id: &str) -> Result<Unit> {
        let unit = self.units(&[id]).await?.pop();
        unit.ok_or_else(|| Refusal::NotFound.with(messages::unit_not_found(id)))
    }

    /// The groups among `ids` that a visible unit uses, in order. Each is without its hidden
    /// units and its objects of withheld usages.
    pub async fn groups(self, ids: &[impl ToString + Sync]) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = self.core.load(self.tenant(), ids).await?;
        if !self.has_every_unit() {
            self.drop_hidden_units(&mut groups).await?;
        }
        for group in &mut groups {
            self.drop_withheld_objects(group);
        }
        Ok(groups)
    }

    pub async fn group(self, id: &str) -> Result<Group> {
        let group = self.groups(&[id]).await?.pop();
        group.ok_or_else(|| Refusal::NotFound.with(messages::group_not_found(id)))
    }

    async fn drop_hidden_units(self, groups: &mut Vec<Group>) -> Result<()> {
        let users = groups.iter().flat_map(|group| group.units.iter().copied());
        let mut lineages = HashMap::new();
        for ids in Vec::from_iter(users.collect::<BTreeSet<_>>()).chunks(BATCH) {
            lineages.extend(self.units(ids).await?.into_iter().map(|unit| (unit.id, unit.lineage)));
        }
        groups.retain_mut(|group| {
            let users = std::mem::take(&mut group.units);
            group.ancestors.clear();
            group.agencies = BTreeSet::from_iter(group.agency.clone());
            for (id, lineage) in users.iter().filter_map(|id| lineages.get_key_value(id)) {
                group.attach(*id, lineage);
            }
            !group.units.is_empty()
        });
        Ok(())
    }

    /// Takes them out of the life cycle too.
    pub fn drop_withheld_objects(self, group: &mut Group) {
        let withheld = group.objects.extract_if(.., |object| !self.has_usage(object.usage));
        let withheld: BTreeSet<_> = withheld.map(|object| object.id).collect();
        for step in group.lifecycle.steps.iter_mut().filter(|_| !withheld.is_empty()) {
            step.events.retain(|event| event.object.is_none_or(|id| !withheld.contains(&id)));
        }
    }
}
