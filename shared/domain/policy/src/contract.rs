//! What an access contract opens, as filters for the index and as tests on records.

use chartrier_core::logbook::{Logbook, Process};
use chartrier_holdings::referential::AccessContract;
use chartrier_holdings::unit::{Unit, UnitKind, Usage};
use chartrier_ports::UnitId;
use chartrier_query::Filter;

/// The key of an ingest's logbook that names its producer.
const PRODUCER: &str = "originatingAgency";

/// The units of `ids` with their descendants, or the groups of all those.
pub(crate) fn subtrees(ids: &[String]) -> Filter {
    Filter::any([Filter::keywords("#id", ids), Filter::keywords("#allunitups", ids)])
}

/// A holding scheme belongs to no agency and has no rule: all fonds are filed in it.
pub(crate) fn holding_units() -> Filter {
    Filter::keyword("#unitType", "HOLDING_UNIT")
}

pub(crate) fn is_under(unit: &Unit, roots: &[String]) -> bool {
    let mut roots = roots.iter().filter_map(|id| id.parse::<UnitId>().ok());
    roots.any(|root| root == unit.id || unit.lineage.ancestors.contains_key(&root))
}

/// Whether it opens whole fonds, and not just parts of them.
fn opens_whole_fonds(contract: &AccessContract) -> bool {
    contract.root_units.is_empty() && !may_hide_descendants(contract)
}

/// Whether a unit that it opens may have a descendant that it does not.
pub(crate) fn may_hide_descendants(contract: &AccessContract) -> bool {
    !contract.excluded_root_units.is_empty() || !contract.rule_category_to_filter.is_empty()
}

pub fn opens_every_unit(contract: &AccessContract) -> bool {
    contract.every_originating_agency && opens_whole_fonds(contract)
}

/// Whether it hides nothing of the fonds of its agencies: no branch, and no usage.
pub fn opens_all_of_its_fonds(contract: &AccessContract) -> bool {
    opens_whole_fonds(contract) && opens_every_usage(contract)
}

pub(crate) fn opens_usage(contract: &AccessContract, usage: Usage) -> bool {
    contract.every_data_object_version || contract.data_object_version.contains(&usage)
}

pub(crate) fn opens_every_usage(contract: &AccessContract) -> bool {
    Usage::ALL.into_iter().all(|usage| opens_usage(contract, usage))
}

pub(crate) fn agencies(contract: &AccessContract, field: &str) -> Filter {
    match contract.every_originating_agency {
        true => Filter::everything(),
        false => Filter::keywords(field, &contract.originating_agencies),
    }
}

/// A logbook or an accession speaks of a whole package, so a part of a fonds opens neither.
pub(crate) fn whole_fonds(contract: &AccessContract, field: &str) -> Filter {
    if opens_whole_fonds(contract) { agencies(contract, field) } else { Filter::nothing() }
}

/// The units and groups that it opens, rules aside.
pub(crate) fn holdings(contract: &AccessContract) -> Filter {
    let mut agencies = agencies(contract, "#originating_agencies");
    if !contract.every_originating_agency && !contract.originating_agencies.is_empty() {
        agencies = Filter::any([agencies, holding_units()]);
    }
    let roots = Some(&contract.root_units).filter(|ids| !ids.is_empty()).map(|ids| subtrees(ids));
    Filter::all([agencies, roots.unwrap_or_default(), !subtrees(&contract.excluded_root_units)])
}

/// The same test as [`holdings`], on a record.
pub(crate) fn opens_unit(contract: &AccessContract, unit: &Unit) -> bool {
    let shares =
        |agency| unit.kind == UnitKind::HoldingUnit || unit.lineage.agencies.contains(agency);
    (contract.every_originating_agency || contract.originating_agencies.iter().any(shares))
        && (contract.root_units.is_empty() || is_under(unit, &contract.root_units))
        && !is_under(unit, &contract.excluded_root_units)
}

/// The logbooks that it opens, whoever started their operation.
pub(crate) fn logbooks(contract: &AccessContract) -> Filter {
    if opens_every_unit(contract) {
        return Filter::everything();
    }
    let ingests = Filter::keyword("evTypeProc", Process::Ingest.to_string());
    Filter::all([ingests, whole_fonds(contract, &format!("evDetData.{PRODUCER}"))])
}

/// The same test as [`logbooks`], on a record.
pub(crate) fn opens_logbook(contract: &AccessContract, logbook: &Logbook) -> bool {
    let producer = logbook.opening.detail.get(PRODUCER);
    let is_listed = |agency: &String| producer.is_some_and(|producer| producer == agency);
    opens_every_unit(contract)
        || logbook.process == Process::Ingest
            && opens_whole_fonds(contract)
            && contract.originating_agencies.iter().any(is_listed)
}
