//! The write scope: the units of the read scope that a caller may also alter.

use std::collections::{BTreeSet, HashSet};

use chartrier_core::commit::BATCH;
use chartrier_core::{Refusal, Result};
use chartrier_finding::Finding;
use chartrier_holdings::referential::AccessContract;
use chartrier_holdings::unit::{Group, Unit, UnitKind};
use chartrier_ports::{Collection, GroupId, UnitId};
use chartrier_query::{Filter, Search};

use crate::{ReadScope, contract, messages};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alteration {
    Description,
    /// Destroying a unit or adding to its objects, which leaves its descendants as they are.
    Content,
    /// Changing a unit's rules or its parents, which its descendants inherit.
    Management,
}

#[derive(Clone, Copy)]
pub struct WriteScope<'a> {
    read: ReadScope<'a>,
    contract: &'a AccessContract,
    alteration: Alteration,
}

/// Which of some units may not be altered.
pub struct Restrictions {
    contract: String,
    read_only: HashSet<UnitId>,
    above_hidden: HashSet<UnitId>,
}

impl Restrictions {
    /// Why this unit may not be altered in this way.
    pub fn refusal(&self, unit: UnitId, alteration: Alteration) -> Option<Finding> {
        if self.read_only.contains(&unit) {
            Some(messages::unit_read_only(unit, &self.contract))
        } else if alteration == Alteration::Management && self.above_hidden.contains(&unit) {
            Some(messages::unit_above_hidden_units(unit, &self.contract))
        } else {
            None
        }
    }
}

impl<'a> WriteScope<'a> {
    pub(crate) fn of(read: ReadScope<'a>, alteration: Alteration) -> Result<Self> {
        let finding = match read.contract {
            None => messages::access_contract_missing(),
            Some(contract) if !contract.writing_permission => {
                messages::writing_denied(&contract.identifier)
            }
            Some(it) if it.writing_restricted_desc && alteration != Alteration::Description => {
                messages::writing_restricted(&it.identifier)
            }
            Some(contract) => return Ok(Self { read, contract, alteration }),
        };
        Err(Refusal::Denied.with(finding))
    }

    /// A unit that may be altered. A hidden one is not found, and a read-only one is denied.
    pub async fn unit(self, id: &str) -> Result<Unit> {
        let unit = self.read.unit(id).await?;
        let restrictions = self.restrictions(std::slice::from_ref(&unit)).await?;
        match restrictions.refusal(unit.id, self.alteration) {
            Some(finding) => Err(Refusal::Denied.with(finding)),
            None => Ok(unit),
        }
    }

    /// The visible units among `ids`, and which of them may not be altered. A job calls this
    /// again under the tenant's lock, as the contract or the tree may have changed.
    pub async fn units(self, ids: &[UnitId]) -> Result<(Vec<Unit>, Restrictions)> {
        let units = self.read.units(ids).await?;
        let restrictions = self.restrictions(&units).await?;
        Ok((units, restrictions))
    }

    /// The groups among `ids` of which every unit may be altered, with all their objects.
    pub async fn groups(self, ids: &[GroupId]) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = self.read.core.load(self.read.tenant(), ids).await?;
        let users: BTreeSet<UnitId> = groups.iter().flat_map(|it| &it.units).copied().collect();
        let mut writable = HashSet::new();
        for ids in Vec::from_iter(users).chunks(BATCH) {
            let units = self.read.units(ids).await?;
            writable.extend(units.iter().filter(|it| !self.is_read_only(it)).map(|it| it.id));
        }
        groups.retain(|group| group.units.iter().all(|unit| writable.contains(unit)));
        Ok(groups)
    }

    async fn restrictions(self, units: &[Unit]) -> Result<Restrictions> {
        let read_only = units.iter().filter(|unit| self.is_read_only(unit));
        Ok(Restrictions {
            contract: self.contract.identifier.clone(),
            read_only: read_only.map(|unit| unit.id).collect(),
            above_hidden: self.above_hidden(units).await?,
        })
    }

    /// Contracts that are limited by agency or by rule see the holding scheme only because their
    /// own units are filed in it.
    pub(crate) fn is_read_only(self, unit: &Unit) -> bool {
        unit.kind == UnitKind::HoldingUnit
            && !(self.contract.every_originating_agency
                && self.contract.rule_category_to_filter.is_empty())
    }

    /// Those of `units` that have a hidden descendant.
    async fn above_hidden(self, units: &[Unit]) -> Result<HashSet<UnitId>> {
        let mut found = HashSet::new();
        if !contract::may_hide_descendants(self.contract) {
            return Ok(found);
        }
        let (core, tenant) = (self.read.core, self.read.tenant());
        let hidden = !self.read.filter(Collection::Units).await?;
        let mut left: BTreeSet<UnitId> = units.iter().map(|unit| unit.id).collect();
        loop {
            let below = Filter::keywords("#allunitups", left.iter().map(UnitId::as_str));
            let search =
                Search { limit: BATCH, ..Search::new(Filter::all([below, hidden.clone()])) };
            let hits = core.search(tenant, Collection::Units, search).await?.hits;
            let ids: Vec<String> = hits.into_iter().map(|hit| hit.id).collect();
            let before = left.len();
            for descendant in core.load::<Unit>(tenant, &ids).await? {
                found.extend(descendant.lineage.ancestors.into_keys().filter(|id| left.remove(id)));
            }
            if left.len() == before {
                return Ok(found);
            }
        }
    }
}
