//! The part of a tenant that an access contract opens. Every read passes through here.

use std::collections::BTreeSet;

use chartrier_core::logbook::Process;
use chartrier_core::{Refusal, Result};
use chartrier_holdings::referential::AccessContract;
use chartrier_holdings::unit::{Group, Unit, UnitKind};
use chartrier_ports::{Collection, UnitId};
use chartrier_query::Filter;

use crate::{Caller, messages};

/// The units of `ids` with their descendants, or the groups of all those.
pub(crate) fn subtrees(ids: &[String]) -> Filter {
    Filter::any([Filter::keywords("#id", ids), Filter::keywords("#allunitups", ids)])
}

/// A holding scheme belongs to no agency and has no rule: it is the frame that all fonds hang in.
pub(crate) fn holding_units() -> Filter {
    Filter::keyword("#unitType", "HOLDING_UNIT")
}

/// Whether it opens whole fonds, and not just parts of them.
fn opens_whole_fonds(contract: &AccessContract) -> bool {
    contract.root_units.is_empty()
        && contract.excluded_root_units.is_empty()
        && contract.rule_category_to_filter.is_empty()
}

fn agency_filter(contract: &AccessContract, field: &str) -> Filter {
    match contract.every_originating_agency {
        true => Filter::everything(),
        false => Filter::keywords(field, &contract.originating_agencies),
    }
}

fn holdings_filter(contract: &AccessContract) -> Filter {
    let mut agencies = agency_filter(contract, "#originating_agencies");
    if !contract.every_originating_agency && !contract.originating_agencies.is_empty() {
        agencies = Filter::any([agencies, holding_units()]);
    }
    let roots = Some(&contract.root_units).filter(|ids| !ids.is_empty()).map(|ids| subtrees(ids));
    Filter::all([agencies, roots.unwrap_or_default(), !subtrees(&contract.excluded_root_units)])
}

/// The same test as [`Self::holdings`], on a record. `agencies` is `None` for a holding unit.
fn opens(
    contract: &AccessContract,
    agencies: Option<&BTreeSet<String>>,
    under: impl Fn(UnitId) -> bool,
) -> bool {
    let within = |ids: &[String]| ids.iter().filter_map(|id| id.parse().ok()).any(&under);
    let shares = |agency| agencies.is_none_or(|agencies| agencies.contains(agency));
    (contract.every_originating_agency || contract.originating_agencies.iter().any(shares))
        && (contract.root_units.is_empty() || within(&contract.root_units))
        && !within(&contract.excluded_root_units)
}

impl Caller {
    /// Whether the contract hides no unit.
    pub fn sees_everything(&self) -> bool {
        let whole = |c: &AccessContract| c.every_originating_agency && opens_whole_fonds(c);
        self.contract.as_ref().is_some_and(whole)
    }

    /// What the contract allows of a collection.
    pub async fn perimeter(&self, collection: Collection) -> Result<Filter> {
        let Some(contract) = &self.contract else { return Ok(Filter::nothing()) };
        if self.sees_everything() {
            return Ok(Filter::everything());
        }
        // A logbook or an accession speaks of a whole package, so a part of a fonds opens neither.
        let fonds = |field| match opens_whole_fonds(contract) {
            true => agency_filter(contract, field),
            false => Filter::nothing(),
        };
        let own = |field| Filter::keyword(field, self.context_id());
        Ok(match collection {
            Collection::Units | Collection::Groups => Filter::all([
                holdings_filter(contract),
                self.rule_filter(contract, Filter::everything()).await?,
            ]),
            Collection::Operations => {
                let ingests = Filter::keyword("evTypeProc", Process::Ingest.to_string());
                let of_fonds = Filter::all([ingests, fonds("evDetData.originatingAgency")]);
                Filter::any([of_fonds, own("agIdApp")])
            }
            Collection::Accessions => {
                let sent =
                    Filter::all([own("Context"), agency_filter(contract, "OriginatingAgency")]);
                Filter::any([fonds("OriginatingAgency"), sent])
            }
        })
    }

    /// Those of `ids` that the index finds within the perimeter. `lineage` is all that they may
    /// inherit rules from, themselves included.
    async fn allowed_among(
        &self,
        contract: &AccessContract,
        ids: &BTreeSet<UnitId>,
        lineage: &BTreeSet<UnitId>,
    ) -> Result<BTreeSet<UnitId>> {
        let among =
            |ids: &BTreeSet<UnitId>| Filter::keywords("#id", ids.iter().map(UnitId::as_str));
        let rules = self.rule_filter(contract, among(lineage)).await?;
        let filter = Filter::all([among(ids), holdings_filter(contract), rules]);
        let found = self.core.search_ids(self.tenant(), Collection::Units, filter).await?;
        Ok(found.iter().filter_map(|id| id.parse().ok()).collect())
    }

    /// The units among `ids` that exist and that the contract allows, in order.
    pub async fn visible_units(&self, ids: &[impl ToString + Sync]) -> Result<Vec<Unit>> {
        let Some(contract) = &self.contract else { return Ok(Vec::new()) };
        let mut units: Vec<Unit> = self.core.load(self.tenant(), ids).await?;
        units.retain(|Unit { id: own, kind, lineage, .. }| {
            let agencies = Some(&lineage.agencies).filter(|_| *kind != UnitKind::HoldingUnit);
            opens(contract, agencies, |id| id == *own || lineage.ancestors.contains_key(&id))
        });
        if !contract.rule_category_to_filter.is_empty() {
            let ids: BTreeSet<UnitId> = units.iter().map(|unit| unit.id).collect();
            let ancestors = units.iter().flat_map(|unit| unit.lineage.ancestors.keys());
            let lineage = ancestors.chain(&ids).copied().collect();
            let allowed = self.allowed_among(contract, &ids, &lineage).await?;
            units.retain(|unit| allowed.contains(&unit.id));
        }
        Ok(units)
    }

    /// A unit that the contract hides is not found.
    pub async fn visible_unit(&self, id: &str) -> Result<Unit> {
        let unit = self.visible_units(&[id]).await?.pop();
        unit.ok_or_else(|| Refusal::NotFound.with(messages::unit_not_found(id)))
    }

    /// A group can be read whenever one of its units can.
    pub async fn visible_group(&self, id: &str) -> Result<Group> {
        if let Some(group) = self.core.load_one::<Group>(self.tenant(), id).await?
            && self.unit_showing(&group).await?.is_some()
        {
            return Ok(group);
        }
        Err(Refusal::NotFound.with(messages::group_not_found(id)))
    }

    /// One of the group's units that the caller may see.
    pub async fn unit_showing(&self, group: &Group) -> Result<Option<UnitId>> {
        Ok(match &self.contract {
            None => None,
            Some(_) if self.sees_everything() => group.units.first().copied(),
            Some(contract) => {
                self.allowed_among(contract, &group.units, &group.ancestors).await?.pop_first()
            }
        })
    }
}
