//! The link scope: the existing groups that an ingest may use, and may add objects to.

use chartrier_core::commit::BATCH;
use chartrier_core::logbook::Origin;
use chartrier_core::{Core, Result};
use chartrier_holdings::referential::{AccessContract, CheckParentLink, IngestContract};
use chartrier_holdings::unit::{Group, Unit};
use chartrier_ports::{Collection, OperationId, UnitId};
use chartrier_query::Filter;

use crate::{Alteration, ReadScope, Rights, WriteScope, contract};

/// What an ingest wants of an existing group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GroupLink {
    /// A new unit refers to it.
    Use,
    /// It gains objects, which every unit that uses it then shows.
    Extend,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkDecision {
    Allowed,
    Denied,
    /// The context cannot even read the target, so it must be told what a missing one gives.
    Hidden,
}

pub struct LinkScope<'a> {
    core: &'a Core,
    origin: &'a Origin,
    ingest_contract: &'a IngestContract,
    /// Those that the ingest's context may use. A package from the inbox has no context.
    access_contracts: Vec<AccessContract>,
}

impl<'a> LinkScope<'a> {
    pub async fn of(
        core: &'a Core,
        origin: &'a Origin,
        ingest_contract: &'a IngestContract,
    ) -> Result<Self> {
        let access_contracts = match Rights::of_origin(core, origin).await? {
            Some(rights) => rights.access_contracts(core, origin.tenant).await?,
            None => Vec::new(),
        };
        Ok(Self { core, origin, ingest_contract, access_contracts })
    }

    fn read_scopes(&self) -> impl Iterator<Item = ReadScope<'_>> {
        let (core, origin) = (self.core, self.origin);
        self.access_contracts.iter().map(move |it| ReadScope { core, origin, contract: Some(it) })
    }

    /// The units that the sender knows of: a search for a parent counts these alone.
    pub async fn known_units(&self) -> Result<Filter> {
        if self.read_scopes().any(ReadScope::has_every_unit) {
            return Ok(Filter::everything());
        }
        let mut filters = vec![contract::subtrees(&self.ingest_contract.check_parent_id)];
        for scope in self.read_scopes() {
            filters.push(scope.filter(Collection::Units).await?);
        }
        Ok(Filter::any(filters))
    }

    /// Whether the ingest may add objects to this unit. Its group must allow it too.
    pub async fn unit(&self, unit: &Unit) -> Result<LinkDecision> {
        let is_covered = contract::is_under(unit, &self.ingest_contract.check_parent_id);
        self.decide(is_covered, unit.id.origin(), &[unit.id], GroupLink::Extend).await
    }

    pub async fn group(&self, group: &Group, link: GroupLink) -> Result<LinkDecision> {
        let mut roots =
            self.ingest_contract.check_parent_id.iter().filter_map(|id| id.parse().ok());
        let is_covered = roots.any(|root| group.ancestors.contains(&root));
        let units = Vec::from_iter(group.units.iter().copied());
        self.decide(is_covered, group.id.origin(), &units, link).await
    }

    /// `created_by` is the ingest of the target, and `units` are those that show it.
    async fn decide(
        &self,
        is_covered: bool,
        created_by: OperationId,
        units: &[UnitId],
        link: GroupLink,
    ) -> Result<LinkDecision> {
        let is_forbidden = self.ingest_contract.check_parent_link == CheckParentLink::Unauthorized;
        let granted = if is_forbidden { LinkDecision::Denied } else { LinkDecision::Allowed };
        if is_covered || self.was_sent_by_context(created_by).await? {
            return Ok(granted);
        }
        let needed = if link == GroupLink::Extend { units.len().max(1) } else { 1 };
        let mut decision = LinkDecision::Hidden;
        for read in self.read_scopes() {
            let (write, mut writable) = (WriteScope::of(read, Alteration::Content).ok(), 0);
            for ids in units.chunks(BATCH) {
                for unit in read.units(ids).await? {
                    decision = LinkDecision::Denied;
                    writable += usize::from(write.is_some_and(|it| !it.is_read_only(&unit)));
                }
            }
            if writable >= needed {
                return Ok(granted);
            }
        }
        Ok(decision)
    }

    async fn was_sent_by_context(&self, ingest: OperationId) -> Result<bool> {
        let ingest = self.core.operation(self.origin.tenant, ingest).await?;
        let sender = ingest.and_then(|ingest| ingest.logbook.origin.context);
        Ok(sender.is_some() && sender == self.origin.context)
    }
}
